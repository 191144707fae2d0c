#pragma once

// The least that routes need, for a list that leaves simplification out.

#include <cstddef>
#include <cstdint>
#include <utility>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/history.hpp"
#include "lllsat/detail/sat/simplify/partition.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

/// Sets `true_literals`, by code, for all that unit clauses and weights of 0 force, and notes each
/// in `history`. False on a contradiction.
[[gnu::cold]] inline bool propagate_units(const Problem& problem,
                                          Array<std::uint8_t>& true_literals, History& history,
                                          const Watch& watch) {
  const FlatLists<std::uint32_t> occurs = occurrences(problem, watch);
  Array<std::size_t> open(problem.clauses.size());
  bool consistent = true;
  const auto fix = [&](Literal literal) {
    consistent = consistent && true_literals[(~literal).code] == 0;
    if (std::exchange(true_literals[literal.code], 1) == 0)
      history.add(History::Step::fix, literal);
  };
  const auto fix_last = [&](std::size_t index) {
    for (const Literal literal : problem.clauses[index]) {
      if (true_literals[(~literal).code] == 0) return fix(literal);
    }
    consistent = false;
  };
  for (std::uint32_t code = 0; code < problem.weights.size(); ++code) {
    if (problem.weights[code].is_zero()) fix(~Literal{code});
  }
  for (std::size_t index = 0; index < open.size(); ++index) {
    open[index] = problem.clauses[index].size();
    if (open[index] <= 1) fix_last(index);
  }
  for (std::size_t next = 0; next < history.steps.size() && consistent; ++next) {
    watch.poll_at(next);
    for (const std::uint32_t index : occurs[(~history.literals[next][0]).code]) {
      if (--open[index] == 1) fix_last(index);
    }
  }
  return consistent;
}

/// Propagates units, and splits the rest into parts. Hidden variables weigh 1.
[[gnu::noinline, gnu::cold]] inline Reduction split(Problem&& problem, bool /*eliminate*/,
                                                    const Watch& watch) {
  History history;
  Array<std::uint8_t> true_literals(2 * std::size_t{problem.variables});
  if (!propagate_units(problem, true_literals, history, watch)) return Partition::unsatisfiable();

  Clauses kept;
  Array<std::uint8_t> is_used(problem.variables);
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    watch.poll_at(index);
    bool satisfied = false;
    for (const Literal literal : problem.clauses[index])
      satisfied = satisfied || true_literals[literal.code] != 0;
    if (satisfied) continue;
    for (const Literal literal : problem.clauses[index]) {
      is_used[literal.variable()] = 1;
      if (true_literals[(~literal).code] == 0) kept.push(literal);
    }
    kept.close();
  }
  for (Variable variable = 0; variable < problem.variables; ++variable) {
    const Literal literal = Literal::of(variable);
    const bool is_set = (true_literals[literal.code] | true_literals[(~literal).code]) != 0;
    if (problem.is_hidden(variable) && !is_set && is_used[variable] == 0)
      history.add(History::Step::presume, literal);
  }
  problem.clauses = std::move(kept);
  return Partition::of(std::move(problem), std::move(history), watch);
}

}  // namespace lllsat::detail
