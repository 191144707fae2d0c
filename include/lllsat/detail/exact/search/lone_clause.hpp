#pragma once

// The circuit of a problem that is one clause, written down without search. Either the first half
// of the clause is satisfied and the second is free, or the first is all false and the second is
// satisfied.

#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

/// Adds the nodes of `clause`, which is not empty, and returns the number of the last.
// NOLINTNEXTLINE(misc-no-recursion): at most 32 deep
[[gnu::noinline, gnu::cold]] inline std::uint32_t add_clause_nodes(std::span<const Literal> clause,
                                                                   FlatLists<std::uint32_t>& nodes,
                                                                   Meter& meter) {
  const auto open_branch = [&](std::size_t literals, std::size_t free, std::size_t children) {
    for (const std::size_t length : {literals, free, children})
      nodes.push(static_cast<std::uint32_t>(length));
  };
  if (clause.size() == 1) {
    open_branch(1, 0, 0);
    nodes.push(clause[0].code);
  } else {
    const std::span<const Literal> first = clause.first(clause.size() / 2);
    const std::span<const Literal> second = clause.subspan(first.size());
    const std::uint32_t first_node = add_clause_nodes(first, nodes, meter);
    const std::uint32_t second_node = add_clause_nodes(second, nodes, meter);
    open_branch(0, second.size(), 1);
    for (const Literal literal : second) nodes.push(literal.variable());
    nodes.push(first_node);
    open_branch(first.size(), 0, 1);
    for (const Literal literal : first) nodes.push((~literal).code);
    nodes.push(second_node);
  }
  nodes.close();
  meter.charge(100 + 15 * clause.size());
  return static_cast<std::uint32_t>(nodes.size() - 1);
}

}  // namespace lllsat::detail
