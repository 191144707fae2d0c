#pragma once

// What one pass over the clauses tells of the kind of a formula.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "lllsat/detail/problem/problem.hpp"

namespace lllsat::detail {

/// The share of the clauses that have at most two literals.
inline double share_of_pairs(const Problem& problem) {
  double pairs = 0;
  for (std::size_t index = 0; index < problem.clauses.size(); ++index)
    pairs += problem.clauses[index].size() <= 2 ? 1 : 0;
  return pairs / std::max(1.0, static_cast<double>(problem.clauses.size()));
}

/// Whether those are enough for propagation to prune a search, and to freeze a chain.
inline bool has_many_pairs(const Problem& problem) { return share_of_pairs(problem) >= 0.05; }

/// Whether some shown variable has one sign in far more clauses than the other, as the parent of
/// many features has.
inline bool has_one_sided_hub(const Problem& problem) {
  // In clauses, as a multiple of the mean degree. Large feature models have from 20 to 500, and
  // circuits, plans and puzzles nearly all under 9.
  constexpr double least_excess = 10;
  std::vector<double> excess(problem.variables);
  for (const Literal literal : problem.clauses.items()) {
    if (!problem.is_hidden(literal.variable()))
      excess[literal.variable()] += literal.negated() ? -1 : 1;
  }
  const double mean = static_cast<double>(problem.clauses.items().size()) / problem.variables;
  return std::any_of(excess.begin(), excess.end(),
                     [&](double each) { return std::abs(each) >= least_excess * mean; });
}

}  // namespace lllsat::detail
