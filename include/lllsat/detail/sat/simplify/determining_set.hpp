#pragma once

// Shrinks the shown variables to a few that determine the rest of them. Hiding the rest changes no
// count, and lets resolution eliminate them. Biased variables stay shown.
//
// Gates do most of it: take variables one by one, and pass over each that a gate defines from those
// before. Padoa's test then tries each that was taken against all the others that are left.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/definability.hpp"
#include "lllsat/detail/sat/simplify/gates.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

/// Leaves shown only the variables that no gate defines from others that stay shown.
[[gnu::noinline, gnu::cold]] inline void hide_gate_outputs(Workspace& formula, std::uint64_t work) {
  const std::uint64_t limit = formula.meter().after(work);
  // Those that are sure to be taken go first.
  Array<Variable> order;
  Array<Variable> outputs;
  GateFinder gates{formula};
  for (Variable variable = 0; variable < formula.variables(); ++variable) {
    if (formula.role(variable) != Role::shown) continue;
    const bool is_output = formula.is_unbiased(variable) && gates.find(variable, Role::hidden);
    (is_output ? outputs : order).push_back(variable);
    if (is_output) formula.set_role(variable, Role::hidden);
  }
  GateClosure closure{formula};
  for (const Variable variable : order) closure.wake_neighbours(variable);
  for (const Variable variable : outputs) {
    closure.run(limit);
    if (formula.role(variable) != Role::hidden) continue;
    formula.set_role(variable, Role::shown);
    closure.wake_neighbours(variable);
  }
  for (Variable variable = 0; variable < formula.variables(); ++variable) {
    if (formula.role(variable) == Role::determined) formula.set_role(variable, Role::hidden);
  }
}

/// Padoa's test. Two copies of the formula are tied by a switch for each shown variable, and the
/// question is whether one can differ while all the others are tied. True if each was answered.
[[gnu::noinline, gnu::cold]] inline bool hide_determined(Workspace& formula, std::uint64_t work) {
  // A few hard questions must not use up the work of all the rest.
  const std::uint64_t work_for_one = work / 64;
  // Busy variables are tried last and so tend to stay: setting them propagates furthest.
  Array<std::uint64_t> open;
  for (Variable variable = 0; variable < formula.variables(); ++variable) {
    if (formula.role(variable) == Role::shown && formula.degree(variable) > 0)
      open.push_back((~std::uint64_t{formula.degree(variable)} << 32U) | variable);
  }
  std::sort(open.begin(), open.end());
  Array<Variable> first;
  Array<Variable> second;
  Problem both = two_copies(formula, Role::shown, first, second);
  Array<Literal> ties;
  for (const std::uint64_t key : open) {
    const auto variable = static_cast<Variable>(key);
    const Literal tie = Literal::of(both.variables++);
    const bool stays = !formula.is_unbiased(variable);
    for (const bool negated : {false, true}) {
      both.clauses.add(std::array{Literal::of(first[variable], negated),
                                  Literal::of(second[variable], !negated), ~tie});
    }
    if (stays) both.clauses.add({&tie, 1});
    ties.push_back(tie);
  }
  Solver solver{both, formula.meter().watch()};
  bool answered = true;
  for (; !open.empty() && solver.work_done() < work; open.pop_back()) {
    const auto variable = static_cast<Variable>(open.back());
    Literal tie = ties.back();
    ties.back() = Literal::of(first[variable]);
    ties.push_back(Literal::of(second[variable], true));
    const Verdict verdict =
        formula.is_unbiased(variable) ? solver.solve(ties, work_for_one) : Verdict::satisfiable;
    ties.truncate(open.size() - 1);
    answered = answered && verdict != Verdict::undecided;
    if (verdict == Verdict::unsatisfiable) {
      formula.set_role(variable, Role::hidden);
      tie = ~tie;
    }
    solver.add_clause({&tie, 1});
  }
  formula.meter().add(solver.work_done());
  return answered && open.empty();
}

}  // namespace lllsat::detail
