#pragma once

// Picks an agenda for detail/estimate/importance/choices.hpp. Its coins know nothing of the
// formula, so they are trusted only where every solution that it or a solver finds has a weight of
// much the same size. A weight far below the rest counts against them too: it may stand for a
// region in which most weights are tiny and a few are huge.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/detail/estimate/importance/choices.hpp"
#include "lllsat/detail/estimate/importance/proposer.hpp"

namespace lllsat::detail {

class ChoiceProposer final : public Proposer {
 public:
  /// All references must outlive this. `helpers` is 1 for each variable that only serves the
  /// encoding, and all hidden ones do. It gives up once it foresees far more than `budget`.
  [[gnu::noinline, gnu::cold]] ChoiceProposer(const Problem& problem,
                                              std::vector<std::uint8_t> helpers, double budget,
                                              const Context& context)
      : problem_(problem),
        budget_(budget),
        context_(context),
        bits_(context.streams[Purpose::samples].open()),
        helpers_(std::move(helpers)),
        finder_(problem, as_work(budget * share_for_trial), context.watch) {
    add_trial({finder_.clauses(), true});
  }

  double spent() override { return set_up() + (draws_ ? drawing() : 0); }
  [[nodiscard]] double foreseen() const override {
    return draws_ ? 0 : Pool::enough / leader([](const Trial& each) { return each.hope(); }).hope();
  }
  [[nodiscard]] std::size_t round_size() const override { return 1; }

  std::optional<double> draw(Scout& /*scout*/) override {
    if (draws_) return noted(draws_->next(bits_));
    try_agendas();
    return {};
  }
  void write(std::span<Word> values, std::size_t lane) override {
    draws_->write(values, lane, bits_);
  }

  bool improve(const Pool& pool, const std::string& failure) override {
    require_narrow_range(pool);
    const double whole = drawing() / weighed_ * pool.draws_wanted();
    if (whole < 2 * budget_ || drawing() < share_for_forecast * budget_) return false;
    throw GaveUp{.reason = failure, .more_effort = whole / budget_};
  }

  Findings test(Scout& scout, const Pool& pool, std::span<const Word> /*draws*/) override {
    const bool is_blind = !scout.enter(bits_);
    if (is_blind) scout.roam(bits_);
    const double log_weight = noted(draws_->weigh([&](Variable v) { return scout.value(v); }));
    require_narrow_range(pool);
    return {log_weight, is_blind ? 1U : 0U};
  }

  Proposal freeze() override {
    const auto open = [&problem = problem_, agenda = agenda_](const Streams& /*streams*/,
                                                              const Watch& watch) {
      return std::make_unique<ChoiceDraws>(problem, agenda, watch);
    };
    return {.open = open, .bytes = solver_bytes(problem_), .run = lane_count};
  }

 private:
  // Of the budget, for each step of choosing an agenda.
  static constexpr double share_for_trial = 1.0 / 32;
  // Before so much of it, one heavy draw can make a good agenda look hopeless.
  static constexpr double share_for_forecast = 1.0 / 8;
  // An agenda with this much effective size for each draw leaves little to gain.
  static constexpr double good_yield = 0.5;
  // Effective draws that tell a good agenda from a poor one, and that a forecast gives as a grace.
  static constexpr double telling_size = 32;
  static constexpr double lucky_draws = 8;
  // Log-normal weights that typically lie further below their mean could not be averaged anyway.
  static constexpr double widest_range = 24;

  struct Trial {
    std::shared_ptr<const Agenda> agenda;
    std::unique_ptr<ChoiceDraws> draws;
    Pool pool{};

    [[nodiscard]] double work() const { return static_cast<double>(draws->work_done() + 1); }
    [[nodiscard]] double rate() const { return pool.weights().effective_size() / work(); }
    /// The same if the next draws were lucky.
    [[nodiscard]] double hope() const { return rate() + lucky_draws / work(); }
  };

  [[nodiscard]] double drawing() { return static_cast<double>(draws_->work_done()); }
  double set_up() { return tried_ + static_cast<double>(finder_.meter().work()); }

  [[nodiscard]] const Trial& leader(double (*merit)(const Trial&)) const {
    return *std::max_element(trials_.begin(), trials_.end(),
                             [&](const Trial& a, const Trial& b) { return merit(a) < merit(b); });
  }

  void add_trial(Agenda agenda) {
    const auto shared = std::make_shared<const Agenda>(std::move(agenda));
    trials_.push_back({shared, std::make_unique<ChoiceDraws>(problem_, shared, context_.watch)});
  }

  // One draw, on the agenda that has had the least work. The next agenda joins once the last has
  // shown that it leaves something to gain.
  void try_agendas() {
    Trial* next = nullptr;
    for (Trial& each : trials_) {
      const bool is_open = each.work() < budget_ * share_for_trial &&
                           each.pool.weights().effective_size() < telling_size;
      if (is_open && (next == nullptr || each.work() < next->work())) next = &each;
    }
    const Pool& last = trials_.back().pool;
    if (trials_.size() < 3 && (next == nullptr || last.weights().runs() >= telling_size) &&
        !(last.yield() >= good_yield)) {
      add_trial({trials_.size() == 1 ? widest_first(trials_[0].agenda->groups)
                                     : connected_order(finder_.cliques(std::move(helpers_)),
                                                       problem_, finder_.meter()),
                 false});
    } else if (next != nullptr) {
      tried_ -= next->work();
      next->pool.add(next->draws->next(bits_));
      tried_ += next->work();
    } else {
      agenda_ = leader([](const Trial& each) { return each.rate(); }).agenda;
      draws_.emplace(problem_, agenda_, context_.watch);
      trials_.clear();
    }
  }

  double noted(double log_weight) {
    weighed_ += 1;
    if (log_weight != -infinity) lowest_ = std::min(lowest_, log_weight);
    return log_weight;
  }

  void require_narrow_range(const Pool& pool) const {
    if (lowest_ < pool.weights().log_mean() - widest_range)
      throw GaveUp{"the weights of its draws range too widely"};
  }

  const Problem& problem_;
  double budget_;
  const Context& context_;
  RandomBits bits_;
  std::vector<std::uint8_t> helpers_;
  GroupFinder finder_;
  std::vector<Trial> trials_;
  double tried_ = 0;  // their work
  std::shared_ptr<const Agenda> agenda_;
  std::optional<ChoiceDraws> draws_;  // once that is chosen
  double weighed_ = 0;
  double lowest_ = infinity;
};

}  // namespace lllsat::detail
