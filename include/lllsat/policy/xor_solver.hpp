#pragma once

// The solver policy of hashing.

#include <concepts>
#include <optional>
#include <span>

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

}  // namespace lllsat
