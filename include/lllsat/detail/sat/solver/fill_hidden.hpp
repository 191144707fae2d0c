#pragma once

#include <cstddef>
#include <span>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/word.hpp"

namespace lllsat::detail {

/// Sets the hidden variables of the first `lanes` lanes so that each is a solution. A lane's values
/// depend only on the shown values of the lanes up to it. False if some lane has none.
[[gnu::noinline]] inline bool fill_hidden(const Problem& problem, std::span<Word> values,
                                          std::size_t lanes, const Watch& watch) {
  Solver solver{problem, watch};
  Array<Literal> shown;
  for (std::size_t lane = 0; lane < lanes; ++lane) {
    shown.clear();
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      if (!problem.is_hidden(variable))
        shown.push_back(Literal::of(variable, !values[variable].get(lane)));
    }
    if (solver.solve(shown, unlimited_work) != Verdict::satisfiable) return false;
    for (Variable variable = 0; variable < problem.variables; ++variable)
      values[variable].set(lane, solver.value(variable));
  }
  return true;
}

}  // namespace lllsat::detail
