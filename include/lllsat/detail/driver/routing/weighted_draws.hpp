#pragma once

// What the routes of detail/estimate/importance/proposal.hpp share: a pilot that starts late and
// goes step by step, and answers from the proposal that it leaves.

#include <algorithm>
#include <memory>
#include <optional>
#include <utility>

#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/estimate/importance/draws_pilot.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::detail {

class WeightedDraws {
 public:
  using Start = std::unique_ptr<Proposer> (*)(const routes::Task&, double budget);

  /// `is_apt` says whether the part looks like those that the proposal is for.
  WeightedDraws(const routes::Task& task, double budget, Start start, budgets::Prospect prospect,
                bool is_apt)
      : task_(task), budget_(budget), start_(start), prospect_(prospect.on(is_apt)) {
    if (task.terms().job.options.method != Method::automatic) return;
    const auto literals = static_cast<double>(task.problem().clauses.items().size());
    delay_ = budgets::first_draws / (is_apt ? budgets::long_odds : 1) +
             budgets::first_draws_per_literal * literals;
  }

  /// The pilot ends by itself, within its own budget.
  [[nodiscard]] routes::Budget budget() const { return {.limit = 2 * budget_, .for_size = delay_}; }

  routes::Standing advance(double work) {
    granted_ += work;
    if (!pilot_ && granted_ < delay_)
      return {.next_step = delay_ - granted_, .remaining = prospect_.after(0)};
    if (!pilot_) {
      const double budget = budget_ * task_.effort();
      pilot_ = std::make_unique<DrawsPilot>(start_(task_, budget), task_.problem(), budget,
                                            task_.terms().bounds, task_.context());
    }
    while (!proposal_ && pilot_->spent() < granted_) proposal_ = pilot_->step();
    granted_ = pilot_->spent();
    if (!proposal_)
      return {.spent = granted_,
              .remaining = std::max(prospect_.after(granted_), pilot_->foreseen())};
    pilot_.reset();
    return {routes::Standing::State::ready};
  }

  [[nodiscard]] std::unique_ptr<Source> sampler(const routes::Task& task) const {
    Proposal proposal = *proposal_;
    proposal.profile.cut_at_most(task.terms().job.options.epsilon);
    return std::make_unique<WeightedSource>(std::move(proposal));
  }

  [[nodiscard]] Estimate count(const routes::Task& task) const {
    return count_by_weights(*proposal_, task.terms().accuracy, task.terms().bounds, task.context());
  }

 private:
  routes::Task task_;
  double budget_;
  Start start_;
  budgets::Prospect prospect_;
  double delay_ = 0;
  double granted_ = 0;
  std::unique_ptr<DrawsPilot> pilot_;
  std::optional<Proposal> proposal_;
};

}  // namespace lllsat::detail
