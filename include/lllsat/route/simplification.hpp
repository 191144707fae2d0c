#pragma once

#include <utility>

#include "lllsat/detail/sat/simplify/simplify.hpp"
#include "lllsat/route/list.hpp"

namespace lllsat::routes {

/// An entry of a list that is no route: it has the formula simplified before the race. Without it,
/// unit clauses are propagated and the rest is only split into parts.
struct Simplification {
  /// For the library, which reads a list through this.
  template <Goal>
  static void add_to(detail::RouteTable& table) {
    table.simplify = [](detail::Problem&& problem, bool eliminate, const detail::Watch& watch) {
      return detail::simplify(std::move(problem), {.eliminate = eliminate}, watch);
    };
  }
};

}  // namespace lllsat::routes
