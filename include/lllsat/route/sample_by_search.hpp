#pragma once

#include "lllsat/component/sample.hpp"
#include "lllsat/route/budgets.hpp"
#include "lllsat/route/task.hpp"

namespace lllsat::routes {

/// For MarkedChains: a component that rejection does not draw soon is drawn by exact search.
struct SampleBySearch {
  static SampleLimits limits(const Task& task) {
    return {.max_search = detail::as_work(detail::budgets::component_search * task.effort())};
  }
  static constexpr detail::ComponentSearch search = detail::SearchedComponents::draw;
};

}  // namespace lllsat::routes
