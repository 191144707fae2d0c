#pragma once

// Finds hidden variables that the shown ones determine. Showing such a variable changes no count,
// lets a search branch on it, and lets a chain run on a part that has no other hidden ones.
//
// The output of a gate over determined inputs is determined. The rest go to Padoa's test: take two
// copies of the formula that share the determined variables, and ask whether the copies of a
// variable can differ.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "lllsat/core/array.hpp"
#include "lllsat/formula/problem.hpp"
#include "lllsat/simplify/gates.hpp"
#include "lllsat/simplify/workspace.hpp"
#include "lllsat/solver/solver.hpp"

namespace lllsat::detail {

/// The variables that are in some clause and not known to be determined.
inline Array<Variable> hidden_variables(Workspace& formula) {
  Array<Variable> hidden;
  for (Variable variable = 0; variable < formula.variables(); ++variable) {
    if (formula.role(variable) == Role::hidden && formula.degree(variable) > 0) {
      hidden.push_back(variable);
    }
  }
  formula.meter().charge(formula.variables());
  return hidden;
}

[[gnu::noinline, gnu::cold]] inline void determine_by_gates(Workspace& formula,
                                                            std::uint64_t limit) {
  Array<Variable> queue = hidden_variables(formula);
  if (queue.empty()) return;
  GateFinder gates{formula};
  Array<std::uint8_t> is_queued(formula.variables(), 1);
  for (std::size_t next = 0; next < queue.size() && formula.meter().work() < limit; ++next) {
    const Variable output = queue[next];
    is_queued[output] = 0;
    if (!gates.find(output, Role::determined)) continue;
    formula.set_role(output, Role::determined);
    for (const bool negated : {false, true}) {
      for (const std::uint32_t index : formula.holding(Literal::of(output, negated))) {
        formula.meter().charge(3 * formula.clause(index).size());
        for (const Literal literal : formula.clause(index)) {
          const Variable user = literal.variable();
          if (formula.role(user) != Role::hidden || is_queued[user] != 0) continue;
          is_queued[user] = 1;
          queue.push_back(user);
        }
      }
    }
  }
}

/// The clauses twice, over the variables that are in one. `first` and `second` receive the numbers
/// of each variable's copies, which differ only for a hidden one.
[[gnu::noinline, gnu::cold]] inline Problem two_copies(Workspace& formula, Array<Variable>& first,
                                                       Array<Variable>& second) {
  Problem both;
  first.resize(formula.variables());
  second.resize(formula.variables());
  for (Variable variable = 0; variable < formula.variables(); ++variable) {
    if (formula.degree(variable) == 0) continue;
    first[variable] = second[variable] = both.variables++;
    if (formula.role(variable) == Role::hidden) second[variable] = both.variables++;
  }
  for (std::uint32_t index = 0; index < formula.clause_end(); ++index) {
    if (formula.is_removed(index)) continue;
    formula.meter().charge(10 * formula.clause(index).size());
    bool differs = false;
    for (const Literal literal : formula.clause(index)) {
      both.clauses.push(Literal::of(first[literal.variable()], literal.negated()));
      differs = differs || formula.role(literal.variable()) == Role::hidden;
    }
    both.clauses.close();
    if (!differs) continue;
    for (const Literal literal : formula.clause(index)) {
      both.clauses.push(Literal::of(second[literal.variable()], literal.negated()));
    }
    both.clauses.close();
  }
  return both;
}

/// Each proof makes later ones easier, so the open questions are asked in rounds of growing effort.
[[gnu::noinline, gnu::cold]] inline void determine_by_search(Workspace& formula,
                                                             std::uint64_t work) {
  Array<Variable> open = hidden_variables(formula);
  if (open.empty()) return;
  Array<Variable> first;
  Array<Variable> second;
  const Problem both = two_copies(formula, first, second);
  Solver solver{both, formula.meter().watch()};
  Array<std::uint8_t> can_differ(formula.variables());
  for (std::uint64_t effort = 1000 + 10 * both.variables; !open.empty(); effort *= 4) {
    Array<Variable> undecided;
    for (const Variable variable : open) {
      if (solver.work_done() >= work) return;
      if (can_differ[variable] != 0) continue;
      const Literal a = Literal::of(first[variable]);
      const Literal b = Literal::of(second[variable]);
      const Verdict verdict =
          solver.solve(std::array{a, ~b}, std::min(effort, work - solver.work_done()));
      if (verdict == Verdict::undecided) undecided.push_back(variable);
      if (verdict == Verdict::unsatisfiable) {
        formula.set_role(variable, Role::determined);
        solver.add_clause(std::array{~a, b});
        solver.add_clause(std::array{a, ~b});
      }
      if (verdict != Verdict::satisfiable) continue;
      for (const Variable other : open) {
        if (solver.value(first[other]) != solver.value(second[other])) can_differ[other] = 1;
        // Copies that are pulled apart settle many questions with one solution.
        solver.set_phase(second[other], !solver.value(first[other]));
      }
    }
    open = std::move(undecided);
  }
}

}  // namespace lllsat::detail
