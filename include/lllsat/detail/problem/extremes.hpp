#pragma once

// Assignments at which an ordered phase tends to lie, out of reach of random starts. Apart from the
// first two, they do not depend on which sign a file gave each variable.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"

namespace lllsat::detail {

inline constexpr unsigned extreme_count = 5;

/// By variable, a bit for its value in each extreme: false, true, its rarer sign in the clauses,
/// its commoner sign, and its heavier value.
[[gnu::noinline, gnu::cold]] inline std::vector<std::uint8_t> extremes(const Problem& problem,
                                                                       const Watch& watch) {
  std::vector<std::int32_t> negations(problem.variables);  // less the other occurrences
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    watch.poll_at(index);
    for (const Literal literal : problem.clauses[index])
      negations[literal.variable()] += literal.negated() ? 1 : -1;
  }
  std::vector<std::uint8_t> values(problem.variables);
  for (Variable v = 0; v < problem.variables; ++v) {
    const WideFloat up = problem.weight(Literal::of(v));
    const WideFloat down = problem.weight(Literal::of(v, true));
    const bool is_rarer = negations[v] >= 0;
    const bool is_heavier = up == down ? is_rarer : down < up;
    values[v] = static_cast<std::uint8_t>(2 + (is_rarer ? 4 : 8) + (is_heavier ? 16 : 0));
  }
  return values;
}

}  // namespace lllsat::detail
