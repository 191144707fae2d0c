#pragma once

// A formula may say that its projection determines some other variables, whose weights then count.
// A proof of that can be out of reach, so the word is taken, unless two solutions refute it.

#include <array>
#include <cstddef>
#include <cstdint>
#include <stdexcept>

#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/problem/job.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/detail/support/text.hpp"

namespace lllsat::detail {

/// Looks for two solutions of `problem` that agree on the projection and differ on such a variable.
/// Throws std::invalid_argument if it finds them.
[[gnu::noinline, gnu::cold]] inline void check_determined(const Cnf& formula, const Problem& stated,
                                                          const Watch& watch) {
  if (!formula.projection() || formula.determined().empty()) return;
  Problem problem = stated;
  encode_sums(problem, watch);
  // The second copy shares the projected variables. A third stands for "the copies differ".
  const Variable size = problem.variables;
  Array<Variable> second(size);
  for (Variable variable = 0; variable < size; ++variable) second[variable] = size + variable;
  for (const int shown : *formula.projection())
    second[Literal::from_dimacs(shown).variable()] -= size;
  Array<Literal> differences;
  Problem both{2 * size, {}, {}, {}};
  for (const int determined : formula.determined()) {
    const Variable variable = Literal::from_dimacs(determined).variable();
    if (problem.is_hidden(variable) || second[variable] == variable) continue;
    differences.push_back(Literal::of(both.variables++));
    both.clauses.add(std::array{Literal::of(variable), ~differences.back()});
    both.clauses.add(std::array{Literal::of(second[variable], true), ~differences.back()});
  }
  if (differences.empty()) return;
  both.clauses.add(differences);
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    watch.poll_at(index);
    both.clauses.add(problem.clauses[index]);
    for (const Literal literal : problem.clauses[index])
      both.clauses.push(Literal::of(second[literal.variable()], literal.negated()));
    both.clauses.close();
  }

  Solver solver{both, watch};
  if (solver.solve({}, as_work(budgets::checking_determined)) != Verdict::satisfiable) return;
  for (const int determined : formula.determined()) {
    const Variable variable = Literal::from_dimacs(determined).variable();
    if (problem.is_hidden(variable) || solver.value(variable) == solver.value(second[variable]))
      continue;
    fail<std::invalid_argument>({"variable ", variable + 1, " has a weight outside the projection ",
                                 "('c p optshow'), but the projection does not determine it"});
  }
}

}  // namespace lllsat::detail
