#pragma once

#include "lllsat/component/sample.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/route/task.hpp"

namespace lllsat::routes {

/// For MarkedChains: a component that rejection does not draw soon is drawn by exact search.
struct SampleBySearch {
  /// The caps on one call.
  static SampleLimits limits(const Task& task) {
    return {.max_search = detail::as_work(detail::budgets::component_search * task.effort())};
  }
  /// What follows rejection.
  static constexpr detail::ComponentSearch search = &detail::search_component;
};

}  // namespace lllsat::routes
