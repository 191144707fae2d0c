#pragma once

// Keeps plans between calls, and applies a call's assumptions to them. On a solved part an
// assumption is a weight of zero, so nothing is searched again, and a resumable route goes on from
// what it has kept. Another route's pilot says nothing about the formula under assumptions, so
// there the plan is made anew, and kept for the same assumptions.

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <new>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/restriction.hpp"
#include "lllsat/detail/driver/race/plan.hpp"
#include "lllsat/detail/driver/routing/runner.hpp"
#include "lllsat/detail/support/entry_point.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/detail/driver/race/planner.hpp"
#endif

namespace lllsat::detail {

class Recounts;

/// `plan` is set first, so that it is there to read if the planner is interrupted. It points into
/// `table`.
LLLSAT_ENTRY void make_plan(const Job& job, const RouteTable& table, const PlanOptions& options,
                            const Watch& watch, std::shared_ptr<Plan>& plan) LLLSAT_BODY({
  plan = std::make_shared<Plan>();
  try {
    Planner(job, table, options, watch, *plan).run();
  } catch (const std::bad_alloc&) {
    throw GaveUp{"the machine ran out of memory"};  // not kept: a later call may have more
  }
});

class PlanCache {
 public:
  struct Choice {
    const Plan& plan;
    Restriction restriction;
    /// If the plan serves other assumptions too: a place for what counts can keep of it.
    std::shared_ptr<const Recounts>* recounts = nullptr;
  };

  PlanCache(const RouteTable& table, routes::Goal goal) : table_(&table), goal_(goal) {}

  [[gnu::noinline, gnu::cold]] Choice choose(const Job& job, std::span<const int> assumptions,
                                             const Watch& watch) {
    job.check_assumptions(assumptions);
    if (assumptions.empty()) return whole(ensure(general_[0], job, {goal_}, watch));

    bool all_shown = true;
    for (const int literal : assumptions)
      all_shown = all_shown && job.formula->projects(literal < 0 ? -literal : literal);
    for (std::size_t level = 0; all_shown && level < general_.size(); ++level) {
      // A formula may be hard alone and easy under assumptions, so this gets one short try.
      if (!general_[level] && std::exchange(tried_[level], true)) break;
      const bool is_new = !general_[level];
      const Plan& plan = ensure(general_[level], job,
                                {.goal = goal_, .eliminate = level == 0, .patient = false}, watch);
      if (plan.failure) {
        if (is_new) general_[level].reset();
        break;
      }
      if (auto restriction = restriction_of(plan, assumptions)) {
        if (!resume(plan, *restriction, watch)) break;
        return {plan, std::move(*restriction), &recounts_[level]};
      }
      // Keeping the variables that were eliminated helps only where every part takes assumptions.
      if (!plan.takes_assumptions()) break;
    }
    if (!std::equal(assumptions.begin(), assumptions.end(), assumed_.begin(), assumed_.end())) {
      special_.reset();
      assumed_.assign(assumptions.begin(), assumptions.end());
    }
    return whole(ensure(special_, job, {goal_, assumptions}, watch));
  }

  /// From now on, every part that is solved is a circuit.
  void ask_for_circuits() {
    as_circuits_ = true;
    for (std::size_t level = 0; level < general_.size(); ++level) {
      if (!general_[level] || general_[level]->has_only_circuits()) continue;
      general_[level].reset();
      tried_[level] = false;
    }
    if (special_ && !special_->has_only_circuits()) special_.reset();
  }

  /// The half-made plan, if the call that has just ended was interrupted on one for its very
  /// assumptions. It is handed over, so that no later call can take it for its own.
  [[nodiscard]] std::shared_ptr<const Plan> take_interrupted() {
    std::shared_ptr<const Plan> plan = std::move(interrupted_);
    return std::exchange(is_own_, false) ? plan : nullptr;
  }

 private:
  static Choice whole(const Plan& plan) { return {plan, {.impossible = plan.unsatisfiable}}; }

  const Plan& ensure(std::shared_ptr<Plan>& slot, const Job& job, PlanOptions options,
                     const Watch& watch) {
    if (!slot) {
      options.as_circuits = as_circuits_;
      try {
        make_plan(job, *table_, options, watch, interrupted_);
      } catch (const Interrupted&) {
        is_own_ = options.patient;
        throw;
      }
      slot = std::move(interrupted_);
    }
    return *slot;
  }

  const RouteTable* table_;
  routes::Goal goal_;
  // Shared pointers carry their deleter, so destroying a Sampler does not compile a plan's code.
  std::array<std::shared_ptr<Plan>, 2> general_;             // with elimination, and without
  std::array<std::shared_ptr<const Recounts>, 2> recounts_;  // of those
  std::shared_ptr<Plan> special_;                            // for assumed_
  std::vector<int> assumed_;
  std::array<bool, 2> tried_{};
  std::shared_ptr<Plan> interrupted_;
  bool is_own_ = false;
  bool as_circuits_ = false;
};

}  // namespace lllsat::detail
