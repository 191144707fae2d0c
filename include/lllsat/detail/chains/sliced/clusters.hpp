#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "lllsat/marking/fitted_marking.hpp"

namespace lllsat::detail {

/// Leaves unmarked whole neighbourhoods of up to `limit` variables, no two of which share a clause.
/// Sample redraws each at once, which lets tightly tied variables move.
inline Marking mark_around_clusters(const Graph& graph, std::size_t limit, const Watch& watch) {
  Marks marks{graph};
  std::vector<std::uint8_t> reached(graph.problem.variables);
  std::vector<std::uint8_t> crossed(graph.problem.clauses.size());
  std::vector<Variable> queue;
  for (Variable seed = 0; seed < reached.size(); ++seed) {
    watch.poll_at(seed);
    if (std::exchange(reached[seed], 1) != 0) continue;
    queue.assign(1, seed);
    for (std::size_t next = 0; next < std::min(queue.size(), limit); ++next) {
      for (const std::uint32_t clause : graph.clauses_of(queue[next])) {
        if (std::exchange(crossed[clause], 1) != 0) continue;
        for (const Literal literal : graph.problem.clauses[clause]) {
          if (std::exchange(reached[literal.variable()], 1) == 0)
            queue.push_back(literal.variable());
        }
      }
    }
    for (std::size_t border = limit; border < queue.size(); ++border) {
      marks.flags[queue[border]] = is_worth_marking(graph, queue[border]) ? 1 : 0;
    }
  }
  return marks.list();
}

}  // namespace lllsat::detail
