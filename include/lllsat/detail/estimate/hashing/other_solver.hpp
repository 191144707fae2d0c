#pragma once

// Lists a cell with a solver of the user's.

#include <cstddef>
#include <optional>
#include <span>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/estimate/hashing/cell.hpp"
#include "lllsat/detail/estimate/hashing/check_member.hpp"
#include "lllsat/detail/estimate/hashing/kernel.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/policy/xor_solver.hpp"

namespace lllsat::detail {

/// False if one of them says that 0 is 1.
template <XorSolver Solver>
bool add_equations(Solver& solver, const Equations& equations) {
  Array<int> literals;
  for (std::size_t row = 0; row < equations.rows; ++row) {
    literals.clear();
    for (std::size_t column = 0; column < equations.variables.size(); ++column) {
      if (equations.has(row, column))
        literals.push_back(static_cast<int>(equations.variables[column]) + 1);
    }
    const bool is_odd = equations.has(row, equations.variables.size());
    if (literals.empty() && is_odd) return false;
    if (literals.empty()) continue;
    if (!is_odd) literals[0] = -literals[0];
    solver.add_xor(std::span<const int>{literals});
  }
  return true;
}

template <XorSolver Solver>
Cell list_cell_with(const Kernel& kernel, const Equations& hash, const Watch& watch) {
  const Problem& problem = kernel.problem;
  Solver solver(static_cast<int>(problem.variables));
  Cell cell{problem.variables};
  Array<int> clause;
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    watch.poll_at(index);
    clause.clear();
    for (const Literal literal : problem.clauses[index])
      clause.push_back((static_cast<int>(literal.variable()) + 1) * (literal.negated() ? -1 : 1));
    if (clause.empty()) return cell;
    solver.add_clause(std::span<const int>{clause});
  }
  if (!add_equations(solver, kernel.own_xors) || !add_equations(solver, hash)) return cell;
  while (true) {
    watch.poll();
    const std::optional<bool> found = solver.solve();
    if (!found) continue;
    if (!*found) return cell;
    cell.add();
    clause.clear();
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      const int number = static_cast<int>(variable) + 1;
      const bool value = solver.value(number);
      cell.set(variable, value);
      if (variable < kernel.hashed) clause.push_back(value ? -number : number);
    }
    check_last_member(cell, kernel, hash);
    if (clause.empty()) return cell;
    solver.add_clause(std::span<const int>{clause});
  }
}

}  // namespace lllsat::detail
