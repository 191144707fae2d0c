#pragma once

// Orders the variables of a diagram, which is small if variables that share clauses are close. A
// walk down an elimination tree keeps each subtree together. Then each variable is moved, again and
// again, to the mean of the centres of its clauses.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

/// The bags of a complete elimination, as a tree. A last, extra bag is the root.
struct EliminationTree {
  [[gnu::noinline, gnu::cold]] explicit EliminationTree(const FlatLists<Variable>& bags)
      : homes(bags.size()) {
    const auto root = static_cast<std::uint32_t>(bags.size());
    for (std::uint32_t bag = 0; bag < root; ++bag) {
      variables.push_back(bags[bag][0]);
      homes[bags[bag][0]] = bag;
    }
    parents.assign(root, root);
    for (std::uint32_t bag = 0; bag < root; ++bag) {
      for (const Variable later : bags[bag].subspan(1))
        parents[bag] = std::min(parents[bag], homes[later]);
    }
  }

  Array<Variable> variables;     ///< by bag: the one that it eliminates
  Array<std::uint32_t> homes;    ///< the inverse
  Array<std::uint32_t> parents;  ///< by bag: a later one
};

/// By variable: its level.
[[gnu::noinline, gnu::cold]] inline Array<std::uint32_t> diagram_levels(const Problem& problem,
                                                                        const EliminationTree& tree,
                                                                        unsigned moves,
                                                                        Meter& meter) {
  const Variable count = problem.variables;
  Array<std::uint32_t> sizes(count + 1, 1);
  Array<std::uint64_t> order;
  for (std::uint32_t bag = 0; bag < count; ++bag) {
    sizes[tree.parents[bag]] += sizes[bag];
    order.push_back((std::uint64_t{sizes[bag]} << 32U) | bag);
  }
  // Parents are larger than their children, and the largest child goes at the end of its parent's
  // span.
  std::sort(order.begin(), order.end());
  Array<std::uint32_t> ends(count + 1, count);
  Array<std::uint32_t> levels(count);
  for (std::size_t i = count; i-- > 0;) {
    const auto bag = static_cast<std::uint32_t>(order[i]);
    ends[bag] = ends[tree.parents[bag]];
    levels[tree.variables[bag]] = ends[tree.parents[bag]] -= sizes[bag];
  }

  constexpr std::uint64_t fineness = 256;  // positions are in such fractions of a level
  for (unsigned move = 0; move < moves; ++move) {
    Array<std::uint64_t> sums(count);
    Array<std::uint32_t> degrees(count);
    for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
      const std::span<const Literal> clause = problem.clauses[index];
      std::uint64_t sum = 0;
      for (const Literal literal : clause) sum += fineness * levels[literal.variable()];
      for (const Literal literal : clause) {
        sums[literal.variable()] += sum / clause.size();
        ++degrees[literal.variable()];
      }
    }
    for (Variable variable = 0; variable < count; ++variable)
      order[variable] = ((sums[variable] / std::max(degrees[variable], 1U)) << 32U) | variable;
    std::sort(order.begin(), order.end());
    for (std::uint32_t level = 0; level < count; ++level)
      levels[static_cast<Variable>(order[level])] = level;
    meter.charge(5 * problem.clauses.items().size() + 60 * std::uint64_t{count});
  }
  return levels;
}

}  // namespace lllsat::detail
