#pragma once

// A soft clause is a hard one with a switch: a variable that is in no other clause. An assignment
// that needs no switch at all is the heaviest there is. It can outweigh all the others together and
// still leave no trace that a chain could follow, so the checks ask a solver for one.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/detail/problem/bounds.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/switches.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/detail/sat/solver/xors.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

/// The work that a check gives a solver for a solution that is only of use if it comes at once: a
/// twentieth of a second, and a few passes over the formula.
inline std::uint64_t quick_search(const Problem& problem, const Context& context) {
  return as_work(context.budget(0.05) + 20 * static_cast<double>(problem.clauses.items().size()));
}

/// The xors that the clauses of `problem` spell out, or none if they are too many to eliminate.
[[gnu::cold]] inline Equations spelt_out_xors(const Problem& problem, Propagator& state) {
  constexpr double most_bits = 1e8;
  const Xors xors{problem.clauses, state};
  Equations equations;
  if (static_cast<double>(xors.found().size()) * problem.variables > most_bits) return equations;
  equations.rows = static_cast<std::uint32_t>(xors.found().size());
  Array<std::uint32_t> columns(problem.variables);  // from 1
  for (const std::uint32_t index : xors.found()) {
    for (const Literal literal : problem.clauses[index]) {
      if (columns[literal.variable()] != 0) continue;
      equations.variables.push_back(literal.variable());
      columns[literal.variable()] = static_cast<std::uint32_t>(equations.variables.size());
    }
  }
  equations.bits.resize((equations.variables.size() + 1) * equations.words());
  for (std::size_t row = 0; row < equations.rows; ++row) {
    equations.flip(row, equations.variables.size());
    for (const Literal literal : problem.clauses[xors.found()[row]]) {
      equations.flip(row, columns[literal.variable()] - 1);
      if (literal.negated()) equations.flip(row, equations.variables.size());
    }
  }
  return equations;
}

/// Values for all variables but the switches, with which no switch is needed. Empty if the problem
/// has few switches, or a solver finds none soon.
[[gnu::noinline, gnu::cold]] inline std::vector<Literal> strict_solution(const Problem& problem,
                                                                         const Context& context) {
  // Fewer switches cannot hide much: chains turn them all off by chance.
  constexpr std::size_t few = 8;
  // A solver for more literals would take more memory than the chains do.
  constexpr std::size_t most_literals = 4'000'000;
  if (problem.clauses.items().size() > most_literals) return {};
  const Switches switches{problem, context.watch};
  // At theta = ln 2 a switch has no weights.
  if (switches.size() < few ||
      (problem.weights.empty() && 4 * switches.size() < problem.clauses.size()))
    return {};

  Problem strict{problem.variables + 1, {}, {}, {}};
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    context.watch.poll_at(index);
    for (const Literal literal : problem.clauses[index]) {
      if (literal != switches[index]) strict.clauses.push(literal);
    }
    strict.clauses.close();
  }
  Solver solver{strict, context.watch};
  Propagator& state = solver.propagator();
  solver.confine_below(problem.variables);
  if (!solver.return_to_root() ||
      !state.impose_xors(Literal::of(problem.variables), XorMatrix{strict.variables},
                         spelt_out_xors(strict, state)))
    return {};
  if (solver.search(1, state.meter().after(quick_search(problem, context))) != Verdict::satisfiable)
    return {};
  std::vector<Literal> solution;
  for (Variable variable = 0; variable < problem.variables; ++variable) {
    if (!switches.is_switch(variable))
      solution.push_back(Literal::of(variable, !solver.value(variable)));
  }
  return solution;
}

/// ln of the weight of that solution with all values of the switches, or of 0 if there is none.
[[gnu::cold]] inline double log_strict_weight(const Problem& problem, const Context& context) {
  const std::vector<Literal> solution = strict_solution(problem, context);
  if (solution.empty() || !problem.hidden.empty()) return log_of_zero;
  WideFloat weight = free_weight(problem);
  for (const Literal literal : solution)
    weight *= problem.weight(literal) / (problem.weight(literal) + problem.weight(~literal));
  return weight.log();
}

}  // namespace lllsat::detail
