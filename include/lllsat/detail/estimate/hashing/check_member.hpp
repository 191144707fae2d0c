#pragma once

// No solver's model is taken on trust: one that is wrong would make a `proven` answer wrong.

#include <cstddef>
#include <cstdint>

#include "lllsat/detail/estimate/hashing/cell.hpp"
#include "lllsat/detail/estimate/hashing/kernel.hpp"
#include "lllsat/detail/problem/context.hpp"

namespace lllsat::detail {

inline bool satisfies(const Cell& cell, std::size_t member, const Equations& equations) {
  const std::size_t words = equations.words();
  const std::size_t constants = equations.variables.size();
  for (std::size_t word = 0; word < words; ++word) {
    std::uint64_t sums = equations.bits[constants * words + word];
    for (std::size_t column = 0; column < constants; ++column) {
      if (cell.value(member, equations.variables[column]))
        sums ^= equations.bits[column * words + word];
    }
    if (sums != 0) return false;
  }
  return true;
}

inline bool satisfies(const Cell& cell, std::size_t member, const Clauses& clauses) {
  for (std::size_t index = 0; index < clauses.size(); ++index) {
    bool holds = false;
    for (const Literal literal : clauses[index])
      holds |= cell.value(member, literal.variable()) != literal.negated();
    if (!holds) return false;
  }
  return true;
}

/// Throws GaveUp unless the last member of `cell` is a solution that satisfies `hash`.
[[gnu::noinline]] inline void check_last_solution(const Cell& cell, const Kernel& kernel,
                                                  const Equations& hash = {}) {
  const std::size_t last = cell.size() - 1;
  if (!satisfies(cell, last, kernel.problem.clauses) || !satisfies(cell, last, kernel.own_xors) ||
      !satisfies(cell, last, hash))
    throw GaveUp{"its solver returned a model that is no solution"};
}

/// The same, and unless it differs from each earlier member on the hashed variables.
[[gnu::noinline]] inline void check_last_member(const Cell& cell, const Kernel& kernel,
                                                const Equations& hash) {
  const std::size_t last = cell.size() - 1;
  check_last_solution(cell, kernel, hash);
  for (std::size_t earlier = 0; earlier < last; ++earlier) {
    if (cell.agree_below(earlier, last, kernel.hashed))
      throw GaveUp{"its solver returned a model that had been forbidden"};
  }
}

}  // namespace lllsat::detail
