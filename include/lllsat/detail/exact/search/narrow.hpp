#pragma once

// A search takes a very long clause apart one literal at a time, which is quadratic. Replacing the
// clause by a balanced tree of or-gates lets the search halve it instead. Each new variable is
// determined by the old ones, so no count changes; it is hidden if any of its inputs is.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

inline constexpr std::size_t longest_searched_clause = 200;

/// The problem, less its weights, with no longer clause than that. Nothing if it has none already.
[[gnu::noinline, gnu::cold]] inline std::optional<Problem> narrow(const Problem& problem,
                                                                  const Watch& watch) {
  std::size_t index = 0;
  const std::size_t clauses = problem.clauses.size();
  while (index < clauses && problem.clauses[index].size() <= longest_searched_clause) ++index;
  if (index == clauses) return {};

  Problem result{problem.variables, {}, {}, problem.hidden};
  const auto add_gate = [&](Literal a, Literal b) {
    const Literal output = Literal::of(result.variables++);
    if (!result.hidden.empty()) {
      result.hidden.push_back(result.hidden[a.variable()] | result.hidden[b.variable()]);
    }
    for (const Literal input : {a, b}) {
      result.clauses.push(~input);
      result.clauses.push(output);
      result.clauses.close();
    }
    for (const Literal literal : {a, b, ~output}) result.clauses.push(literal);
    result.clauses.close();
    watch.poll_at(result.variables);
    return output;
  };
  Array<Literal> layer;
  for (index = 0; index < clauses; ++index) {
    watch.poll_at(index);
    const std::span<const Literal> clause = problem.clauses[index];
    if (clause.size() <= longest_searched_clause) {
      result.clauses.add(clause);
      continue;
    }
    // Shown literals come first, so that gates over them can be branched on.
    layer.clear();
    for (const bool hidden : {false, true}) {
      for (const Literal literal : clause) {
        if (problem.is_hidden(literal.variable()) == hidden) layer.push_back(literal);
      }
    }
    std::size_t next = 0;
    for (; next + 2 < layer.size(); next += 2)
      layer.push_back(add_gate(layer[next], layer[next + 1]));
    result.clauses.add(std::span{layer}.subspan(next));
  }
  return result;
}

}  // namespace lllsat::detail
