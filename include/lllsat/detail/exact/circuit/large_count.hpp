#pragma once

// Evaluates a circuit in a number type whose values may be very long, such as a big integer. Each
// value is dropped after its last use, free variables become one power of two, and products are
// balanced.

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/problem/circuit/branch.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/product.hpp"

namespace lllsat::detail {

template <class Number, class Weight>
Number weigh_large(const Branch& branch, std::span<const Weight> table,
                   const std::vector<Number>& values, std::vector<Number>& factors) {
  factors.clear();
  std::size_t doublings = table.empty() ? branch.free.size() : 0;
  if (!table.empty()) {
    for (const std::uint32_t code : branch.literals) {
      if constexpr (std::same_as<Weight, Number>) {
        factors.push_back(table[code]);
      } else if (table[code].is_zero()) {
        return Number(0);
      }
    }
    for (const std::size_t free : branch.free) {
      const Weight& positive = table[2 * free];
      const Weight& negative = table[2 * free + 1];
      if constexpr (std::same_as<Weight, Number>) {
        factors.push_back(positive + negative);
      } else {
        if (positive.is_zero() && negative.is_zero()) return Number(0);
        if (!positive.is_zero() && !negative.is_zero()) ++doublings;
      }
    }
  }
  for (const std::uint32_t child : branch.children) factors.push_back(values[child]);
  if (doublings > 0 || factors.empty()) factors.push_back(power_of_two<Number>(doublings));
  return balanced_product(factors);
}

/// The value of the last of `nodes`. `table` is by literal code, or empty for all 1. Its entries
/// are Numbers, or else floats that are 0 or 1.
template <class Number, class Weight>
[[gnu::noinline]] Number count_large(const FlatLists<std::uint32_t>& nodes,
                                     std::span<const Weight> table, const Watch& watch) {
  Array<std::uint32_t> uses(nodes.size());
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    watch.poll_at(node);
    for_each_branch(nodes[node], [&](const Branch& branch) {
      for (const std::uint32_t child : branch.children) ++uses[child];
    });
  }
  std::vector<Number> values;
  values.reserve(nodes.size());
  std::vector<Number> factors;
  for (std::size_t node = 0; node < nodes.size(); ++node) {
    if (node % 64 == 63) watch.poll();
    for_each_branch(nodes[node], [&](const Branch& branch) {
      Number term = weigh_large(branch, table, values, factors);
      if (values.size() == node) {
        values.push_back(std::move(term));
      } else {
        values[node] = values[node] + term;
      }
      for (const std::uint32_t child : branch.children) {
        if (--uses[child] != 0) continue;
        [[maybe_unused]] const Number dropped = std::move(values[child]);
      }
    });
  }
  return std::move(values.back());
}

}  // namespace lllsat::detail
