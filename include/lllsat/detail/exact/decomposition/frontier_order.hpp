#pragma once

// Orders variables so that few constraints are open at a time: begun, and not yet ended. Next comes
// always the variable that brings open constraints nearest to their end, and opens the fewest.
// Among the terms of one sum, that is the heaviest.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/variable_heap.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/meter.hpp"
#include "lllsat/policy/default_rng.hpp"

namespace lllsat::detail {

/// The terms of some constraints, which can also be looked up by variable.
struct Incidence {
  struct Use {
    std::uint32_t constraint;
    Term term;
  };

  [[gnu::noinline, gnu::cold]] Incidence(Variable count, FlatLists<Term> lists)
      : variables(count), terms(std::move(lists)) {
    std::vector<std::uint32_t> ends(std::size_t{count} + 2);
    for (const Term& term : terms.items()) ++ends[term.literal.variable() + 2];
    for (std::size_t i = 2; i < ends.size(); ++i) ends[i] += ends[i - 1];
    std::vector<Use> items(terms.items().size());
    totals.resize(terms.size());
    for (std::uint32_t index = 0; index < terms.size(); ++index) {
      for (const Term& term : terms[index]) {
        items[ends[term.literal.variable() + 1]++] = {index, term};
        totals[index] += term.coefficient;
      }
    }
    ends.pop_back();
    uses = {std::move(items), std::move(ends)};
  }

  Variable variables;
  FlatLists<Term> terms;             ///< by constraint
  FlatLists<Use> uses;               ///< by variable
  std::vector<std::int64_t> totals;  ///< by constraint: of its coefficients
};

/// Attempt 0 is the order of the variables' numbers. In the others ties go to what was touched last
/// or first, in turn, which on a grid makes rows or diagonals. Later ones weigh an opening at
/// random.
[[gnu::noinline]] inline Array<Variable> frontier_order(const Incidence& graph,
                                                        std::uint64_t attempt, Meter& meter) {
  Array<Variable> order;
  for (Variable v = 0; attempt == 0 && v < graph.variables; ++v) order.push_back(v);
  if (attempt == 0) return order;

  const auto noise = [&](std::uint64_t key) {
    return static_cast<double>(scramble((attempt << 32U) + key) >> 11U) * 0x1p-53;
  };
  const double opening = attempt <= 2 ? 1 : 2 * noise(graph.variables);
  const double recency = (attempt % 2 == 1 ? 1e-6 : -1e-6) / graph.variables;
  std::vector<std::int64_t> left = graph.totals;
  std::vector<std::int64_t> scored(left.size());  // `left` when the scores last heard of it, or 0
  const auto gain = [&](std::size_t index, const Term& term) {
    const bool is_open = scored[index] != 0;
    const double share = static_cast<double>(term.coefficient) /
                         static_cast<double>(is_open ? scored[index] : graph.totals[index]);
    return is_open ? share : share / 16 - opening;
  };
  VariableHeap heap{graph.variables};
  Array<double> scores(graph.variables);
  for (Variable v = 0; v < graph.variables; ++v) {
    for (const Incidence::Use& use : graph.uses[v]) scores[v] += gain(use.constraint, use.term);
    scores[v] += 1e-7 * noise(v) / graph.variables;
    heap.set_score(v, scores[v]);
    heap.insert(v);
  }
  while (!heap.empty()) {
    order.push_back(heap.top());
    heap.pop();
    meter.charge(50 + 10 * graph.uses[order.back()].size());
    for (const auto& [index, own] : graph.uses[order.back()]) {
      left[index] -= own.coefficient;
      // Scores follow a long constraint only in steps, or else it would take quadratic time.
      if (left[index] == 0 ||
          (scored[index] != 0 && left[index] > scored[index] - scored[index] / 8))
        continue;
      for (const Term& term : graph.terms[index])
        scores[term.literal.variable()] -= gain(index, term);
      scored[index] = left[index];
      for (const Term& term : graph.terms[index]) {
        const Variable v = term.literal.variable();
        scores[v] += gain(index, term);
        heap.set_score(v, scores[v] + recency * static_cast<double>(order.size()));
      }
      meter.charge(25 * graph.terms[index].size());
    }
  }
  return order;
}

/// `order`, with the variables that have larger coefficients first. That takes binary numbers side
/// by side, from their highest places down.
[[gnu::noinline]] inline Array<Variable> by_places(const Incidence& graph,
                                                   const Array<Variable>& order) {
  std::vector<std::uint64_t> keys;
  for (std::size_t place = 0; place < order.size(); ++place) {
    std::uint64_t bits = 0;
    for (const Incidence::Use& use : graph.uses[order[place]])
      bits |= static_cast<std::uint64_t>(use.term.coefficient);
    keys.push_back((static_cast<std::uint64_t>(std::countl_zero(bits)) << 32U) + place);
  }
  std::sort(keys.begin(), keys.end());
  Array<Variable> sorted;
  for (const std::uint64_t key : keys) sorted.push_back(order[static_cast<std::uint32_t>(key)]);
  return sorted;
}

}  // namespace lllsat::detail
