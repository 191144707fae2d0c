#pragma once

// Markings for formulas outside the paper's regime, where its fractions leave giant components.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/component/component_finder.hpp"
#include "lllsat/formula/hypergraph.hpp"
#include "lllsat/marking/marking.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat {
namespace detail {

/// A variable of one clause cannot join components together, so marking it gains nothing.
inline bool is_worth_marking(const Graph& graph, Variable variable) {
  return graph.markable[variable] != 0 && graph.degree(variable) > 1;
}

/// A clause with u of its k variables unmarked stays unsatisfied with chance 2^(u - k), and then
/// leads on to (u - 1)(d - 1) more clauses. Its quota keeps their product within `branching`.
[[gnu::noinline, gnu::cold]] inline std::vector<Quota> fit_quotas(const Graph& graph,
                                                                  double branching) {
  std::vector<Quota> quotas;
  for (std::size_t clause = 0; clause < graph.problem.clauses.size(); ++clause) {
    double width = 0;
    double onward = 0;
    for (const Literal literal : graph.problem.clauses[clause]) {
      if (!is_worth_marking(graph, literal.variable())) continue;
      width += 1;
      onward += static_cast<double>(graph.degree(literal.variable()) - 1);
    }
    double unmarked = std::min(width, 1.0);
    while (unmarked + 1 < width &&
           std::exp2(unmarked + 1 - width) * unmarked * onward / width <= branching) {
      unmarked += 1;
    }
    quotas.push_back({static_cast<std::size_t>(width - unmarked),
                      static_cast<std::size_t>(unmarked >= 2 ? width - 1 : width)});
  }
  return quotas;
}

[[gnu::noinline, gnu::cold]] inline Marking fit_marking(const Graph& graph, double branching,
                                                        RandomBits& bits, const Watch& watch) {
  const std::vector<Quota> quotas = fit_quotas(graph, branching);
  std::vector<double> chance(graph.problem.variables);
  for (Variable variable = 0; variable < chance.size(); ++variable) {
    if (!is_worth_marking(graph, variable)) continue;
    for (const std::uint32_t clause : graph.clauses_of(variable)) {
      const auto middle = static_cast<double>(quotas[clause].least + quotas[clause].most) / 2;
      chance[variable] =
          std::max(chance[variable], middle / static_cast<double>(quotas[clause].most + 1));
    }
  }
  // Two-sided quotas are often too tight to meet at small k. The lower ones keep components small,
  // so they are then repaired, and the upper ones are approached by unmarking all that can be.
  Marks marks{graph};
  marks.resample(quotas, chance, 4 * quotas.size(), bits, watch);
  std::vector<std::size_t> counts(quotas.size());
  for (std::size_t clause = 0; clause < quotas.size(); ++clause) counts[clause] = marks.in(clause);
  const auto change = [&](Variable variable, bool marked) {
    marks.flags[variable] = marked ? 1 : 0;
    for (const std::uint32_t clause : graph.clauses_of(variable))
      marked ? ++counts[clause] : --counts[clause];
  };
  for (std::size_t clause = 0; clause < quotas.size(); ++clause) {
    for (const Literal literal : graph.problem.clauses[clause]) {
      const Variable variable = literal.variable();
      if (counts[clause] < quotas[clause].least && marks.flags[variable] == 0 &&
          is_worth_marking(graph, variable)) {
        change(variable, true);
      }
    }
  }
  for (Variable variable = 0; variable < chance.size(); ++variable) {
    const auto clauses = graph.clauses_of(variable);
    const auto has_spare = [&](std::uint32_t clause) {
      return counts[clause] > quotas[clause].least;
    };
    if (marks.flags[variable] != 0 && std::all_of(clauses.begin(), clauses.end(), has_spare))
      change(variable, false);
  }
  return marks.list();
}

/// Whether the components stay small when the marked variables get free draws.
[[gnu::noinline, gnu::cold]] inline bool has_small_components(const Hypergraph& hypergraph,
                                                              const Marking& marking,
                                                              RandomBits& bits,
                                                              const Watch& watch) {
  const Graph& graph = hypergraph.internals();
  // Clauses. Below the point where components join up, the largest grows like the logarithm.
  const double limit = 32 * std::log2(static_cast<double>(graph.problem.variables) + 2);
  constexpr int trials = 4;
  ComponentFinder finder{hypergraph};
  Assignment state{graph.problem.variables};
  for (int trial = 0; trial < trials; ++trial) {
    for (const int variable : marking) {
      const Literal literal = Literal::from_dimacs(variable);
      state.set(bits.coin(graph.problem.probability(literal)) ? literal : ~literal);
    }
    for (Variable variable = 0; variable < state.size(); ++variable) {
      if (variable % 256 == 0) watch.poll();
      const Literal literal = Literal::of(variable, !state.value(Literal::of(variable)));
      const bool is_marked = state.is_set(literal);
      state.unset(literal);
      if (finder.find(state, literal.to_dimacs(), static_cast<std::size_t>(limit)) == nullptr)
        return false;
      if (is_marked) state.set(literal);
    }
  }
  return true;
}

/// The fitted marking with the fewest marks, of those tried, that keeps components small.
inline Marking fit_small_components(const Hypergraph& hypergraph, RandomBits& bits,
                                    const Watch& watch) {
  Marking marking;
  for (const double branching : {0.5, 0.125, 0.0}) {
    marking = fit_marking(hypergraph.internals(), branching, bits, watch);
    if (has_small_components(hypergraph, marking, bits, watch)) break;
  }
  return marking;
}

}  // namespace detail

/// A marking for any formula, with thresholds for each clause, that leaves unmarked as many
/// variables as keeps components small: each unsatisfied clause leads on to about `branching` more.
inline Marking fitted_marking(const Hypergraph& hypergraph, RandomBits& bits,
                              double branching = 0.5) {
  if (!(branching >= 0))
    detail::fail<std::invalid_argument>({"branching must be at least 0, not ", branching});
  return detail::fit_marking(hypergraph.internals(), branching, bits, {});
}

}  // namespace lllsat
