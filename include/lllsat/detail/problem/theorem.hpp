#pragma once

// Whether the paper's theorems cover a hypergraph.

#include <cstddef>
#include <string>

#include "lllsat/formula/hypergraph.hpp"
#include "lllsat/formula/regime.hpp"

namespace lllsat::detail {

/// Of the formula itself, without the switches.
[[gnu::noinline, gnu::cold]] inline Regime regime_of(const Graph& graph) {
  Problem bare{graph.own, {}, {}, {}};
  for (std::size_t clause = 0; clause < graph.problem.clauses.size(); ++clause) {
    for (const Literal literal : graph.problem.clauses[clause]) {
      if (literal.variable() < graph.own) bare.clauses.push(literal);
    }
    bare.clauses.close();
  }
  return regime_of(bare);
}

/// Why the theorem on sampling does not apply. Empty if it does.
[[gnu::cold]] inline std::string outside_theorem(const Graph& graph, const Regime& regime) {
  for (Variable v = 0; v < graph.problem.variables; ++v) {
    const Literal literal = Literal::of(v);
    if (v < graph.own ? graph.problem.weight(literal) != graph.problem.weight(~literal)
                      : !graph.is_switch(v))
      return "the paper's theorem covers no literal weights, xors or cardinalities";
  }
  for (std::size_t clause = 1; clause < graph.problem.clauses.size(); ++clause) {
    if (graph.softness(clause) != graph.softness(0))
      return "the paper's theorem needs one violation weight for all clauses";
  }
  const Condition* const condition = regime.failed();
  if (condition == nullptr) return {};
  return text({"outside the paper's regime: ", condition->inequality, " fails by ",
               -condition->slack, " with k = ", regime.min_width, ", d = ", regime.max_degree});
}

}  // namespace lllsat::detail
