#pragma once

#include <cstddef>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/variable_heap.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

/// At most `most` shown variables, those in the most clauses first.
[[gnu::noinline, gnu::cold]] inline std::vector<Variable> busiest(const Problem& problem,
                                                                  std::size_t most,
                                                                  const Watch& watch) {
  Array<double> uses(problem.variables);
  for (const Literal literal : problem.clauses.items()) uses[literal.variable()] += 1;
  VariableHeap heap{problem.variables};
  for (Variable variable = 0; variable < problem.variables; ++variable) {
    watch.poll_at(variable);
    heap.set_score(variable, uses[variable]);
    if (!problem.is_hidden(variable)) heap.insert(variable);
  }
  std::vector<Variable> found;
  for (; !heap.empty() && found.size() < most; heap.pop()) {
    watch.poll_at(found.size());
    found.push_back(heap.top());
  }
  return found;
}

}  // namespace lllsat::detail
