#pragma once

// The solver policy of hashing, and how a cell is listed with one.

#include <concepts>
#include <cstddef>
#include <optional>
#include <span>

#include "lllsat/core/array.hpp"
#include "lllsat/core/watch.hpp"
#include "lllsat/hashing/cell.hpp"
#include "lllsat/hashing/check_member.hpp"
#include "lllsat/hashing/kernel.hpp"

namespace lllsat {

/// Names the library's own solver, which keeps what it learns from one cell to the next.
struct BuiltInSolver {};

/// A SAT solver that also takes xors. One is made for each cell, from the number of variables, and
/// is used on one thread. Literals are DIMACS numbers, and no list is empty.
///
/// `add_xor` requires an odd number of the literals to be true. `solve` says whether there is a
/// solution, which `value` then reads; clauses are added between calls. It should come back within
/// a few tenths of a second, with nothing if it does not know yet, and is then called again.
/// Every model is checked, and a wrong one ends the route. A verdict of no solution is trusted.
template <class Solver>
concept XorSolver = std::constructible_from<Solver, int> &&
                    requires(Solver& solver, std::span<const int> literals, int variable) {
                      solver.add_clause(literals);
                      solver.add_xor(literals);
                      { solver.solve() } -> std::same_as<std::optional<bool>>;
                      { solver.value(variable) } -> std::convertible_to<bool>;
                    };

namespace detail {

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

}  // namespace detail
}  // namespace lllsat
