#pragma once

#include <algorithm>
#include <optional>

#include "lllsat/annealing/annealer.hpp"
#include "lllsat/chain/sliced_glauber.hpp"
#include "lllsat/perfect/rejection.hpp"
#include "lllsat/route/budgets.hpp"
#include "lllsat/route/layout.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// A lower bound from ever longer annealing runs, which holds whether or not the chains mix.
class AnnealingBound {
 public:
  static constexpr Info info{
      .name = "annealing", .guarantee = Guarantee::none, .pools_parts = true};

  explicit AnnealingBound(const Task& task) : task_(task) {}

  static Budget budget() { return {.limit = detail::budgets::bounding}; }

  Standing advance(double work) {
    // Its shortest run cannot be divided, so it waits until the cheaper bounds have had as much.
    constexpr double least_sweeps = 100;
    granted_ += work;
    if (granted_ < spent_ + std::max(spent_, least_sweeps * trial_cost(task_.problem()))) return {};
    if (!annealer_) {
      chains_.emplace(detail::rows_of(task_), task_.context());
      annealer_.emplace(*chains_, task_.terms().bounds, task_.context());
    }
    spent_ += annealer_->bound_only(granted_ - spent_);
    return {.spent = spent_};
  }

 private:
  Task task_;
  std::optional<detail::SlicedGlauber> chains_;
  std::optional<detail::Annealer> annealer_;
  double granted_ = 0;
  double spent_ = 0;
};

}  // namespace lllsat::routes
