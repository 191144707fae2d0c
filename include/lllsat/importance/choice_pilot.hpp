#pragma once

// Earns `empirical` for importance/choices.hpp. Its coins know nothing of the formula, so they are
// trusted only where every solution that it or a solver finds has a weight of much the same size.
// A weight far below the rest counts against them too: it may stand for a region in which most
// weights are tiny and a few are huge.

#include <cstddef>
#include <memory>
#include <optional>

#include "lllsat/importance/choices.hpp"
#include "lllsat/importance/outposts.hpp"
#include "lllsat/importance/proposal.hpp"

namespace lllsat::detail {

class ChoicePilot {
 public:
  /// All references must outlive this. `helpers` is 1 for each variable that only serves the
  /// encoding, and all hidden ones do. It gives up once it foresees more than `budget`.
  [[gnu::noinline, gnu::cold]] ChoicePilot(const Problem& problem,
                                           std::vector<std::uint8_t> helpers, double budget,
                                           Bounds& bounds, const Context& context)
      : problem_(problem),
        budget_(budget),
        bounds_(bounds),
        context_(context),
        values_(problem.variables),
        batch_{values_, context.streams.open(), context.watch} {
    GroupFinder finder{problem, as_work(budget * share_for_trial), context.watch};
    const FlatLists<Literal> groups = finder.clauses();
    if (try_out({groups, true}) < good_yield && try_out({widest_first(groups), false}) < good_yield)
      try_out(
          {connected_order(finder.cliques(std::move(helpers)), problem, finder.meter()), false});
    set_up_ += static_cast<double>(finder.meter().work());
    draws_.emplace(problem, agenda_, context.watch);
  }

  [[nodiscard]] double spent() { return set_up_ + static_cast<double>(draws_->work_done()); }

  /// One draw, or the last checks. Throws GaveUp if the draws cannot be trusted.
  [[gnu::noinline]] std::optional<Proposal> step() {
    const double log_weight = draws_->next(batch_.bits);
    pool_.add(log_weight);
    if (log_weight != -infinity) {
      lowest_ = std::min(lowest_, log_weight);
      if (kept_ < lane_count) draws_->write(values_, kept_++, batch_.bits);
      require_near_the_mean(lowest_);
    }
    const Weights& weights = pool_.weights();
    if (weights.runs() < due_) return {};
    due_ *= 1.25;
    if (!cost_ && pool_.failure().empty()) visit_outposts();
    const std::string failure = pool_.failure();
    if (failure.empty()) return conclude();
    const double foreseen = cost_.value_or(cost_so_far()) * pool_.draws_wanted();
    if (foreseen < 2 * budget_ && spent() < budget_) return {};
    offer_bound();
    throw GaveUp{.reason = failure, .more_effort = std::max(foreseen / budget_, 2.0)};
  }

 private:
  // Of the budget, for each step of choosing an agenda.
  static constexpr double share_for_trial = 1.0 / 32;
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
      pool.add(draws.next(batch_.bits));
    } while (draws.work_done() < as_work(budget_ * share_for_trial) &&
             pool.weights().effective_size() < enough);
    const auto work = static_cast<double>(draws.work_done() + 1);
    set_up_ += work;
    const double rate = pool.weights().effective_size() / work;
    if (rate > best_rate_) agenda_ = shared;
    best_rate_ = std::max(best_rate_, rate);
    return pool.yield();
  }

  double cost_so_far() { return (spent() - set_up_) / pool_.weights().runs(); }

  void offer_bound() {
    if (kept_ > 0) bounds_.offer_unbiased(pool_.weights().log_mean());
  }

  void require_near_the_mean(double log_weight) {
    if (log_weight >= pool_.weights().log_mean() - widest_range) return;
    offer_bound();
    throw GaveUp{"the weights of its draws range too widely"};
  }

  void visit_outposts() {
    cost_ = cost_so_far();
    DoorProbe probe = outposts(problem_, batch_, budget_, context_);
    while (probe.fill(batch_)) {
      for (std::size_t lane = 0; lane < probe_lanes; ++lane) {
        const double log_weight = draws_->weigh(values_, lane);
        pool_.add_outpost(log_weight);
        require_near_the_mean(log_weight);
      }
    }
  }

  Proposal conclude() {
    offer_bound();
    const auto open = [&problem = problem_, agenda = agenda_](const Streams& /*streams*/,
                                                              const Watch& watch) {
      return std::make_unique<ChoiceDraws>(problem, agenda, watch);
    };
    return {open, pool_.profile(), cost_.value_or(cost_so_far()), solver_bytes(problem_),
            lane_count};
  }

  const Problem& problem_;
  double budget_;
  Bounds& bounds_;
  const Context& context_;
  std::vector<Word> values_;  // the first draws that were solutions
  Batch batch_;
  std::shared_ptr<const Agenda> agenda_;
  double best_rate_ = -1;
  std::optional<ChoiceDraws> draws_;
  double set_up_ = 0;
  std::optional<double> cost_;  // of a draw, once the outposts have been visited
  Pool pool_;
  std::size_t kept_ = 0;
  double lowest_ = infinity;
  double due_ = 16;  // the draws at which the pool is next judged
};

}  // namespace lllsat::detail
