#pragma once

// Fixes the literals that are true in every solution, though propagation does not show it. From one
// solution, each variable is flipped in turn. A flip that works clears every variable it changed.

#include <algorithm>
#include <cstdint>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/detail/sat/solver/witness.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

/// True if `work` was enough to find them all.
[[gnu::noinline, gnu::cold]] inline bool fix_backbone(Workspace& formula, std::uint64_t work) {
  Array<Variable> used;
  for (Variable variable = 0; variable < formula.variables(); ++variable) {
    if (formula.degree(variable) > 0) used.push_back(variable);
  }
  if (used.empty()) return true;
  const Problem problem = formula.snapshot();
  Witness witness{problem, formula.meter().watch()};
  const Verdict verdict = witness.start(work / 2);
  if (verdict == Verdict::unsatisfiable) formula.add({});

  Array<std::uint8_t> varies(formula.variables());
  const Meter& meter = witness.propagator().meter();
  if (verdict != Verdict::satisfiable) {
    formula.meter().add(meter.work());
    return false;
  }
  bool complete = true;
  for (const Variable variable : used) {
    if (meter.work() >= work) break;
    if (varies[variable] != 0 || witness.propagator().is_set(variable)) continue;
    const Literal literal = witness.literal(variable);
    const Verdict flipped = witness.flip(variable, used, std::min(work, meter.after(work / 8)));
    if (flipped == Verdict::satisfiable) {
      for (const Variable changed : witness.flipped()) varies[changed] = 1;
    }
    witness.abandon();
    complete = complete && flipped != Verdict::undecided;
    if (flipped != Verdict::unsatisfiable) continue;
    witness.solver().add_clause({&literal, 1});
    witness.abandon();
  }
  for (const Literal literal : witness.propagator().trail()) formula.fix(literal);
  formula.propagate();
  formula.meter().add(meter.work());
  return complete && meter.work() < work;
}

}  // namespace lllsat::detail
