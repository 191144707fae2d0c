#pragma once

// The layout of a Circuit's nodes. A node is one or two branches, end to end in an array of words,
// so that every pass over a circuit reads memory in order.

#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/problem/problem.hpp"

namespace lllsat::detail {

/// A branch is stored as the lengths of its three lists, followed by the lists.
struct Branch {
  static constexpr std::size_t header = 3;

  explicit Branch(const std::uint32_t* words)
      : literals(words + header, words[0]),
        free(literals.data() + words[0], words[1]),
        children(free.data() + words[1], words[2]) {}

  /// Where the node's second branch starts, if it has one.
  [[nodiscard]] const std::uint32_t* end() const { return children.data() + children.size(); }

  std::span<const std::uint32_t> literals;  ///< codes
  std::span<const Variable> free;
  std::span<const std::uint32_t> children;
};

/// Children come before their parents, and the last is the root. With none, there is no solution.
using CircuitNodes = FlatLists<std::uint32_t>;

inline bool is_fork(std::span<const std::uint32_t> node) {
  return Branch{node.data()}.end() != node.data() + node.size();
}

template <class Visit>
void for_each_branch(std::span<const std::uint32_t> node, Visit&& visit) {
  for (const std::uint32_t* at = node.data(); at != node.data() + node.size();) {
    const Branch branch{at};
    visit(branch);
    at = branch.end();
  }
}

}  // namespace lllsat::detail
