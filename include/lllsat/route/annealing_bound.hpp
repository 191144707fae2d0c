#pragma once

#include <algorithm>
#include <memory>
#include <optional>

#include "lllsat/detail/chains/annealing/annealer.hpp"
#include "lllsat/detail/chains/sets/choose_chains.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// A lower bound from ever longer annealing runs, which holds whether or not the chains mix.
class AnnealingBound {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{
      .name = "annealing", .guarantee = Guarantee::none, .pools_parts = true};

  explicit AnnealingBound(const Task& task) : task_(task) {}

  [[nodiscard]] Budget budget() const {
    return {.limit = detail::budgets::brief_limit, .for_size = chains_ ? 4 * shortest() : 0};
  }

  /// A run cannot be divided, so it waits until the other bounds have had as much work as it takes.
  Standing advance(double work) {
    granted_ += work;
    if (!chains_) chains_ = chains_for(task_.problem(), task_.context());
    if (granted_ < spent_ + std::max(spent_, shortest())) return {};
    if (!annealer_) annealer_.emplace(*chains_, task_.terms().bounds, task_.context());
    spent_ += annealer_->bound_only(granted_ - spent_);
    return {.spent = spent_};
  }
  ///@}

 private:
  // The schedule and a first run take a few hundred soft sweeps, each worth two plain ones.
  [[nodiscard]] double shortest() const { return 500 * chains_->cost(); }

  Task task_;
  std::shared_ptr<const detail::Dynamics> chains_;
  std::optional<detail::Annealer> annealer_;
  double granted_ = 0;
  double spent_ = 0;
};

}  // namespace lllsat::routes
