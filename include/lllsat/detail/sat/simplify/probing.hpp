#pragma once

// Propagates both values of each variable. A value that leads to a conflict is ruled out, a literal
// that both imply is fixed, and a variable that they set in opposite ways is equal to the first or
// to its negation. The solutions do not change.

#include <array>
#include <cstddef>
#include <cstdint>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

[[gnu::noinline, gnu::cold]] inline void probe(Workspace& formula, std::uint64_t work) {
  Solver solver{formula.snapshot(), formula.meter().watch()};
  Propagator& state = solver.propagator();
  // A conflict teaches a unit, which need not be the literal's own negation.
  const auto holds_up = [&](Literal literal) {
    while (solver.return_to_root() && !state.is_set(literal.variable())) {
      state.decide(literal);
      if (state.propagate()) return true;
      solver.learn(0);
    }
    return false;
  };
  Array<Variable> implied_by(2 * std::size_t{formula.variables()}, formula.variables());
  Array<std::uint8_t> is_tied(formula.variables());  // to one that was tried before
  Array<Literal> units;
  for (Variable variable = 0; variable < formula.variables(); ++variable) {
    if (solver.work_done() >= work) break;
    const Literal literal = Literal::of(variable);
    if (formula.degree(variable) == 0 || is_tied[variable] != 0 || !holds_up(literal)) continue;
    for (const Literal set : state.trail().subspan(state.end_of(0)))
      implied_by[set.code] = variable;
    if (!holds_up(~literal)) continue;
    units.clear();
    for (const Literal set : state.trail().subspan(state.end_of(0))) {
      if (implied_by[set.code] == variable) units.push_back(set);
      if (implied_by[(~set).code] != variable || set.variable() <= variable) continue;
      formula.add(std::array{literal, set});
      formula.add(std::array{~literal, ~set});
      is_tied[set.variable()] = 1;
    }
    for (const Literal unit : units) solver.add_clause({&unit, 1});
  }
  if (!solver.return_to_root()) formula.add({});
  for (const Literal literal : state.trail()) formula.fix(literal);
  formula.propagate();
  formula.meter().add(solver.work_done());
}

}  // namespace lllsat::detail
