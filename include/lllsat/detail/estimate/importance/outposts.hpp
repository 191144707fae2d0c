#pragma once

// Where to look for solutions that a proposal's own draws may never come near: behind each door of
// detail/chains/checks/doors.hpp, at the extremes, and on both sides of the busiest variables.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "lllsat/detail/chains/checks/doors.hpp"
#include "lllsat/detail/problem/extremes.hpp"
#include "lllsat/detail/sat/solver/busiest.hpp"

namespace lllsat::detail {

/// Adds a solver's solutions, as near as it comes to each extreme.
[[gnu::cold]] inline void add_extremes(const Problem& problem, FlatLists<Literal>& doors,
                                       const Context& context) {
  Solver solver{problem, context.watch};
  const std::vector<std::uint8_t> values = extremes(problem, context.watch);
  for (unsigned kind = 0; kind < extreme_count && solver.return_to_root(); ++kind) {
    for (Variable v = 0; v < problem.variables; ++v)
      solver.set_phase(v, ((values[v] >> kind) & 1U) != 0);
    if (solver.solve({}, quick_search(problem, context)) != Verdict::satisfiable) continue;
    for (Variable v = 0; v < problem.variables; ++v) doors.push(Literal::of(v, !solver.value(v)));
    doors.close();
  }
}

/// The doors of a batch of independent solutions, the extremes, and the busiest variables.
[[gnu::noinline, gnu::cold]] inline FlatLists<Literal> doors_of_draws(const Problem& problem,
                                                                      Batch& batch,
                                                                      const Context& context) {
  constexpr std::size_t hubs = 4;
  std::vector<Word> varied;
  for (const Word& value : batch.values) varied.push_back(value ^ Word::filled(value.get(0)));
  batch.moved = varied.data();
  FlatLists<Literal> doors = find_doors(problem, batch, context);
  batch.moved = nullptr;
  add_extremes(problem, doors, context);
  for (const Variable hub : busiest(problem, hubs, context.watch)) {
    for (const bool negated : {false, true}) {
      doors.push(Literal::of(hub, negated));
      doors.close();
    }
  }
  return doors;
}

}  // namespace lllsat::detail
