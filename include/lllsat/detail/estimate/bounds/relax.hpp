#pragma once

// Dropping clauses can only add solutions, so the count of what is left is an upper bound. Clauses
// are kept in their own order, which in most files keeps a constraint's clauses together.

#include <cstddef>
#include <cstdint>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

/// The clauses of `problem` that fit, one after another, into connected blocks of at most `block`
/// variables. Weights are left out.
[[gnu::noinline, gnu::cold]] inline Problem relax(const Problem& problem, std::size_t block,
                                                  const Watch& watch) {
  Array<Variable> roots(problem.variables);
  Array<std::uint32_t> sizes(problem.variables, 1);
  Array<std::size_t> last_seen(problem.variables);  // by root: a clause's number plus one
  for (Variable variable = 0; variable < problem.variables; ++variable) roots[variable] = variable;
  const auto root_of = [&](Literal literal) {
    Variable variable = literal.variable();
    while (roots[variable] != variable) variable = roots[variable] = roots[roots[variable]];
    return variable;
  };

  Problem kept{problem.variables, {}, {}, problem.hidden};
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    watch.poll_at(index);
    const auto clause = problem.clauses[index];
    std::uint32_t size = 0;
    for (const Literal literal : clause) {
      const Variable root = root_of(literal);
      if (last_seen[root] != index + 1) size += sizes[root];
      last_seen[root] = index + 1;
    }
    if (size > block || clause.empty()) continue;
    const Variable root = root_of(clause[0]);
    for (const Literal literal : clause) roots[root_of(literal)] = root;
    sizes[root] = size;
    kept.clauses.add(clause);
  }
  return kept;
}

}  // namespace lllsat::detail
