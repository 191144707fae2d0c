#pragma once

// The paper's Algorithm 1, with a bad event for each clause: while one occurs, redraw its
// variables. Under the local lemma's condition the expected number of redraws is linear.

#include <cstdint>
#include <numeric>
#include <optional>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/formula/assignment.hpp"
#include "lllsat/formula/hypergraph.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat {
namespace detail {

/// Whether it reached a state with no bad event within `max_resamplings`.
template <class Redraw, class IsBad>
bool moser_tardos(const Graph& graph, Redraw redraw, IsBad is_bad, std::uint64_t max_resamplings,
                  const Watch& watch) {
  for (Variable variable = 0; variable < graph.problem.variables; ++variable) redraw(variable);
  std::vector<std::uint32_t> suspects(graph.problem.clauses.size());
  std::iota(suspects.begin(), suspects.end(), 0U);
  std::vector<std::uint8_t> listed(suspects.size(), 1);
  for (std::uint64_t resamplings = 0, looks = 0; !suspects.empty(); watch.poll_at(looks++)) {
    const std::uint32_t clause = suspects.back();
    if (!is_bad(clause)) {
      listed[clause] = 0;
      suspects.pop_back();
      continue;
    }
    if (resamplings++ == max_resamplings) return false;
    for (const Literal literal : graph.problem.clauses[clause]) {
      redraw(literal.variable());
      for (const std::uint32_t neighbour : graph.clauses_of(literal.variable())) {
        if (std::exchange(listed[neighbour], 1) == 0) suspects.push_back(neighbour);
      }
    }
  }
  return true;
}

/// Each variable's first value is `first`, if that is given.
inline std::optional<Assignment> resampled_solution(const Graph& graph, std::optional<bool> first,
                                                    std::uint64_t max_resamplings,
                                                    RandomBits& bits) {
  Assignment assignment{graph.problem.variables};
  const auto redraw = [&](Variable variable) {
    const Literal literal = Literal::of(variable);
    const double chance = graph.problem.probability(literal);
    const bool is_given = first && !assignment.is_set(literal) && chance > 0 && chance < 1;
    assignment.set((is_given ? *first : bits.coin(chance)) ? literal : ~literal);
  };
  const auto is_bad = [&](std::uint32_t clause) { return !graph.satisfies(assignment, clause); };
  if (!moser_tardos(graph, redraw, is_bad, max_resamplings, {})) return {};
  return assignment;
}

}  // namespace detail

/// Some solution, or nothing after `max_resamplings`. It is not uniform: use it to start a chain.
inline std::optional<Assignment> moser_tardos_solution(const Hypergraph& hypergraph,
                                                       std::uint64_t max_resamplings,
                                                       RandomBits& bits) {
  return detail::resampled_solution(hypergraph.internals(), {}, max_resamplings, bits);
}

}  // namespace lllsat
