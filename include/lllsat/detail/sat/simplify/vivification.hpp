#pragma once

// Shortens clauses by propagation. Make the literals of a clause false one by one: if that leads to
// a conflict, or makes another of them true, the rest are not needed, and nor is one that was found
// false already. The solutions do not change. Xors are left whole, for Gaussian elimination.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/detail/sat/solver/xors.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

[[gnu::noinline, gnu::cold]] inline void vivify(Workspace& formula, std::uint64_t work) {
  const Problem problem = formula.snapshot();
  Solver solver{problem, formula.meter().watch()};
  Propagator& state = solver.propagator();
  if (!solver.return_to_root()) return formula.add({});
  const Xors xors{problem.clauses, state};
  Array<std::uint64_t> order;
  Array<Literal> kept;
  for (std::uint32_t index = 0, number = 0; number < problem.clauses.size(); ++index) {
    if (formula.is_removed(index) || xors.holding(number++) != Xors::none) continue;
    if (formula.clause(index).size() < 3) continue;
    if (solver.work_done() >= work || !solver.return_to_root()) break;
    // Common literals go first, so that the rare ones are those dropped.
    order.clear();
    for (const Literal literal : formula.clause(index))
      order.push_back((std::uint64_t{~formula.degree(literal)} << 32U) | literal.code);
    std::sort(order.begin(), order.end());
    state.meter().charge(20 * order.size());
    kept.clear();
    for (const std::uint64_t key : order) {
      const Literal literal{static_cast<std::uint32_t>(key)};
      if (state.is_false(literal)) continue;
      kept.push_back(literal);
      if (state.is_true(literal)) break;
      state.decide(~literal);
      if (!state.propagate()) break;
    }
    if (kept.size() == order.size()) continue;
    std::sort(kept.begin(), kept.end());
    solver.add_clause(kept);
    formula.remove(index);
    formula.add(kept);
  }
  formula.propagate();
  formula.meter().add(solver.work_done());
}

}  // namespace lllsat::detail
