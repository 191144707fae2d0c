#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <utility>

#include "lllsat/detail/chains/perfect/perfect_sampler.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/driver/routing/layout.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// Exact samples by coupling from the past, where a bounding chain coalesces.
class BoundingChain {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{.name = "bounding chain",
                             .guarantee = Guarantee::exact,
                             .why = "the bounding chain coalesces, which certifies each sample",
                             .method = Method::perfect,
                             .pools_parts = true};

  explicit BoundingChain(const Task& task) : task_(task) {}

  static Budget budget() { return {Budget::unlimited, Budget::unlimited}; }

  /// One step, since the pilot stops within a few sweeps where it makes no headway.
  Standing advance(double /*work*/) {
    namespace budgets = detail::budgets;
    constexpr double deepest = 1e6;  // the tape of coins would not fit in memory
    const bool required = task_.require() > Guarantee::empirical;
    const double depth =
        std::clamp(required ? budgets::bounding_depth_if_required * task_.effort() : 0,
                   budgets::bounding_depth, deepest);
    source_ =
        try_bounding(detail::rows_of(task_), static_cast<std::size_t>(depth), task_.context());
    if (source_) return {Standing::State::ready};
    throw GaveUp{.reason = "it does not coalesce",
                 .more_effort = required && depth < deepest ? budgets::effort_growth : 0};
  }

  std::unique_ptr<detail::Source> sampler(const Task& /*task*/) { return std::move(source_); }
  ///@}

 private:
  Task task_;
  std::unique_ptr<detail::Source> source_;
};

}  // namespace lllsat::routes
