#pragma once

// Solutions that a proposal's own draws may never come near: a solver's, from behind each door of
// checks/doors.hpp and on both sides of the busiest variables. A pilot works out the weight that
// each would have as a draw.

#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/checks/doors.hpp"
#include "lllsat/solver/busiest.hpp"

namespace lllsat::detail {

/// The doors of a batch of independent solutions.
[[gnu::noinline, gnu::cold]] inline FlatLists<Literal> doors_of_draws(const Problem& problem,
                                                                      Batch& batch,
                                                                      const Context& context) {
  std::vector<Word> varied;
  for (const Word& value : batch.values) varied.push_back(value ^ Word::filled(value.get(0)));
  batch.moved = varied.data();
  FlatLists<Literal> doors = find_doors(problem, batch, context);
  batch.moved = nullptr;
  return doors;
}

[[gnu::noinline, gnu::cold]] inline DoorProbe outposts(const Problem& problem, Batch& batch,
                                                       double work, const Context& context) {
  constexpr std::size_t hubs = 4;
  FlatLists<Literal> doors = doors_of_draws(problem, batch, context);
  for (const Variable hub : busiest(problem, hubs, context.watch)) {
    for (const bool negated : {false, true}) {
      doors.push(Literal::of(hub, negated));
      doors.close();
    }
  }
  return {problem, std::move(doors), work, context.watch};
}

}  // namespace lllsat::detail
