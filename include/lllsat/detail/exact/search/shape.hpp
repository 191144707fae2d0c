#pragma once

// What the shape of a part says about the chances of exact search on it.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "lllsat/detail/exact/decomposition/decomposition.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/traits.hpp"

namespace lllsat::detail {

struct Shape {
  double literals = 0;
  /// Binary clauses, or so many constraints that few solutions are left: propagation and learning
  /// then prune the search, however wide the formula is.
  bool tight = false;
  bool has_hubs = false;               ///< it is tight, and has one-sided ones
  std::optional<std::uint32_t> width;  ///< of an elimination order, if a narrow one was found

  /// Whether search is likely to take under a second.
  [[nodiscard]] bool is_narrow() const { return width && *width <= 22; }
  /// Whether it takes time in proportion to the size.
  [[nodiscard]] bool is_linear() const { return width && *width <= 16; }
  [[nodiscard]] bool is_hopeless() const { return !tight && !width && literals >= 5000; }
};

/// Whether each of a few variables, spread evenly, shares clauses with more than `limit` others.
inline bool is_crowded(const Problem& problem, std::size_t limit, const Watch& watch) {
  constexpr Variable probes = 8;
  std::vector<std::uint8_t> probe_bit(problem.variables);
  for (std::size_t i = 0; i < probes; ++i)
    probe_bit[problem.variables / probes * i] |= static_cast<std::uint8_t>(1U << i);
  std::vector<std::uint8_t> met(problem.variables);
  for (std::size_t c = 0; c < problem.clauses.size(); ++c) {
    watch.poll_at(c);
    std::uint8_t present = 0;
    for (const Literal literal : problem.clauses[c]) present |= probe_bit[literal.variable()];
    if (present == 0) continue;
    for (const Literal literal : problem.clauses[c]) met[literal.variable()] |= present;
  }
  for (Variable i = 0; i < probes; ++i) {
    std::size_t with_itself = 0;
    for (const unsigned bits : met) with_itself += (bits >> i) & 1U;
    if (with_itself <= limit + 1) return false;
  }
  return true;
}

/// Looking for a narrow order costs more than sampling a loose formula does, so on a large one it
/// is done only if `thorough`.
inline Shape shape_of(const Problem& problem, bool thorough, const Watch& watch) {
  Shape shape;
  shape.literals = static_cast<double>(problem.clauses.items().size());
  double violations = 0;  // of a fair draw
  for (std::size_t c = 0; c < problem.clauses.size(); ++c)
    violations +=
        1 / static_cast<double>(1ULL << std::min<std::size_t>(problem.clauses[c].size(), 63));
  shape.tight = has_many_pairs(problem) || violations >= 0.3 * problem.variables;
  shape.has_hubs = shape.tight && has_one_sided_hub(problem);
  // A part whose clauses and variables nearly form a tree is narrow however long its clauses are.
  const double cycles =
      shape.literals + 1 - problem.variables - static_cast<double>(problem.clauses.size());
  if (cycles <= 12) {
    shape.width = static_cast<std::uint32_t>(std::max(cycles, 0.0)) + 2;
    return shape;
  }
  constexpr std::uint32_t max_width = 32;
  if (is_crowded(problem, max_width, watch)) return shape;
  const double work = 5e4 + (shape.tight || thorough ? 10 * shape.literals : 0);
  shape.width = estimate_width(problem, max_width, static_cast<std::uint64_t>(work), watch);
  return shape;
}

}  // namespace lllsat::detail
