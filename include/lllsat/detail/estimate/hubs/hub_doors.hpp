#pragma once

// Given the marks, the rest is exact. So a door matters only where it needs values of the marks
// that no draw had.

#include <cstddef>
#include <cstdint>
#include <set>
#include <span>
#include <vector>

#include "lllsat/detail/estimate/hubs/hub_marking.hpp"
#include "lllsat/detail/problem/evaluate.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/sat/solver/descent.hpp"

namespace lllsat::detail {

/// What to hold a chain to, for each such door of the draws in `values`: the marks that it implies,
/// or, if a draw has those and still cannot pass it, its own shown literals. Those in
/// `known` are left out.
[[gnu::noinline, gnu::cold]] inline FlatLists<Literal> hub_doors(
    const Problem& problem, const FlatLists<Literal>& doors, std::span<const Word> values,
    HubMarking& marking, Descent& descent, std::set<std::vector<Literal>> known,
    std::uint64_t work) {
  FlatLists<Literal> held;
  for (std::size_t index = 0; index < doors.size(); ++index) {
    bool alive = descent.restart();
    for (const Literal literal : doors[index]) alive = alive && descent.attempt(literal);
    if (!alive) continue;
    std::vector<Literal> door;
    Word lanes = Word::filled(true);
    for (const Variable mark : marking.marks()) {
      if (!descent.state().is_set(mark)) continue;
      door.push_back(Literal::of(mark, descent.state().is_false(Literal::of(mark))));
      lanes &= truth(values, door.back());
    }
    if (lanes.any()) {
      const std::size_t lane = lanes.first();
      door.assign(doors[index].begin(), doors[index].end());
      for (const Variable mark : marking.marks())
        door.push_back(Literal::of(mark, !values[mark].get(lane)));
      if (marking.remainder().solve(door, work) == Verdict::satisfiable) continue;
      door.resize(doors[index].size());
      std::erase_if(door, [&](Literal literal) { return problem.is_hidden(literal.variable()); });
    }
    if (!door.empty() && known.insert(door).second) held.add(door);
  }
  return held;
}

}  // namespace lllsat::detail
