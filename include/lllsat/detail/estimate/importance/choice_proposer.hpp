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
        bits_(context.streams[Purpose::samples].open()) {
    GroupFinder finder{problem, as_work(budget * share_for_trial), context.watch};
    const FlatLists<Literal> groups = finder.clauses();
    if (try_out({groups, true}) < good_yield && try_out({widest_first(groups), false}) < good_yield)
      try_out(
          {connected_order(finder.cliques(std::move(helpers)), problem, finder.meter()), false});
    set_up_ += static_cast<double>(finder.meter().work());
    draws_.emplace(problem, agenda_, context.watch);
  }

  double spent() override { return set_up_ + static_cast<double>(draws_->work_done()); }
  [[nodiscard]] std::size_t round_size() const override { return 1; }

  std::optional<double> draw(Scout& /*scout*/) override { return noted(draws_->next(bits_)); }
  void write(std::span<Word> values, std::size_t lane) override {
    draws_->write(values, lane, bits_);
  }

  bool improve(const Pool& pool, const std::string& failure) override {
    require_narrow_range(pool);
    const double foreseen = (spent() - set_up_) / weighed_ * pool.draws_wanted();
    if (foreseen < 2 * budget_ || spent() - set_up_ < share_for_forecast * budget_) return false;
    throw GaveUp{.reason = failure, .more_effort = foreseen / budget_};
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
  // Log-normal weights that typically lie further below their mean could not be averaged anyway.
  static constexpr double widest_range = 24;

  // Keeps the agenda if it is the best so far, and returns its yield.
  double try_out(Agenda agenda) {
    constexpr double enough = 32;  // effective draws, to tell a good agenda from a poor one
    const auto shared = std::make_shared<const Agenda>(std::move(agenda));
    ChoiceDraws draws{problem_, shared, context_.watch};
    Pool pool;
    do {
      pool.add(draws.next(bits_));
    } while (draws.work_done() < as_work(budget_ * share_for_trial) &&
             pool.weights().effective_size() < enough);
    const auto work = static_cast<double>(draws.work_done() + 1);
    set_up_ += work;
    const double rate = pool.weights().effective_size() / work;
    if (rate > best_rate_) agenda_ = shared;
    best_rate_ = std::max(best_rate_, rate);
    return pool.yield();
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
  std::shared_ptr<const Agenda> agenda_;
  double best_rate_ = -1;
  std::optional<ChoiceDraws> draws_;
  double set_up_ = 0;
  double weighed_ = 0;
  double lowest_ = infinity;
};

}  // namespace lllsat::detail
