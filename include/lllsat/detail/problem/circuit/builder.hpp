#pragma once

// Makes the nodes of a circuit from sums of products, and copies circuits into one another.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/circuit/branch.hpp"

namespace lllsat::detail {

/// A branch in the making.
struct Product {
  std::vector<std::uint32_t> literals;
  std::vector<Variable> free;
  std::vector<std::uint32_t> children;
  bool is_false = false;

  void clear() {
    literals.clear();
    free.clear();
    children.clear();
    is_false = false;
  }
};

/// What each literal of one circuit becomes in another.
struct Renaming {
  FlatLists<std::uint32_t> literals;     ///< by code: those that all stand for it; perhaps none
  std::vector<std::uint8_t> is_false{};  ///< by code; empty if none is

  static Renaming identity(Variable variables) {
    Renaming same;
    for (std::uint32_t code = 0; code < 2 * variables; ++code) same.literals.add({&code, 1});
    return same;
  }
};

class CircuitBuilder {
 public:
  static constexpr std::uint32_t never = ~0U;

  /// Multiplies `product` by a node. One that says very little is spelt out.
  void include(std::uint32_t node, Product& product) const {
    if (node == never) {
      product.is_false = true;
    } else if (nodes_[node].size() > Branch::header + 1) {
      product.children.push_back(node);
    } else {
      const Branch branch{nodes_[node].data()};
      product.literals.insert(product.literals.end(), branch.literals.begin(),
                              branch.literals.end());
      product.free.insert(product.free.end(), branch.free.begin(), branch.free.end());
      product.children.insert(product.children.end(), branch.children.begin(),
                              branch.children.end());
    }
  }

  /// The node of a product.
  std::uint32_t add(const Product& product) {
    if (product.is_false) return never;
    push(product);
    return close();
  }

  /// The node of a sum of two products, which it may change.
  std::uint32_t add(Product& first, const Product& second) {
    if (first.is_false || second.is_false) return add(first.is_false ? second : first);
    if (first.literals.size() == 1 && second.literals.size() == 1 &&
        first.literals[0] == (second.literals[0] ^ 1U) && first.children == second.children &&
        first.free == second.free) {
      first.free.push_back(first.literals[0] / 2);
      first.literals.clear();
      return add(first);
    }
    push(first);
    push(second);
    return close();
  }

  /// Multiplies `product` by a variable that is free in the circuit that `renaming` is of.
  void include_free(Variable variable, const Renaming& renaming, Product& product) {
    const std::uint32_t code = 2 * variable;
    const bool is_open =
        renaming.is_false.empty() || renaming.is_false[code] + renaming.is_false[code + 1] == 0;
    if (is_open && renaming.literals[code].size() <= 1) {
      for (const std::uint32_t other : renaming.literals[code]) product.free.push_back(other / 2);
      return;
    }
    std::array<Product, 2> sides;
    include_literal(code, renaming, sides[0]);
    include_literal(code + 1, renaming, sides[1]);
    include(add(sides[0], sides[1]), product);
  }

  /// Adds a copy of a circuit, and returns its root.
  [[gnu::noinline]] std::uint32_t copy(const CircuitNodes& circuit, const Renaming& renaming,
                                       const Watch& watch) {
    std::vector<std::uint32_t> copies(circuit.size());
    std::array<Product, 2> sides;
    for (std::size_t node = 0; node < circuit.size(); ++node) {
      watch.poll_at(node);
      std::size_t made = 0;
      for_each_branch(circuit[node], [&](const Branch& branch) {
        Product& side = sides[made++];
        side.clear();
        for (const std::uint32_t code : branch.literals) include_literal(code, renaming, side);
        for (const Variable free : branch.free) include_free(free, renaming, side);
        for (const std::uint32_t child : branch.children) include(copies[child], side);
      });
      copies[node] = made == 1 ? add(sides[0]) : add(sides[0], sides[1]);
    }
    return copies.empty() ? never : copies.back();
  }

  /// The circuit of `top`, without the nodes that it does not reach.
  [[gnu::noinline]] CircuitNodes finish(const Product& top, const Watch& watch) && {
    if (add(top) == never) return {};
    std::vector<std::uint32_t> numbers(nodes_.size());  // first 1 for each that is reached
    numbers.back() = 1;
    for (std::size_t node = nodes_.size(); node-- > 0;) {
      watch.poll_at(node);
      if (numbers[node] == 0) continue;
      for_each_branch(nodes_[node], [&](const Branch& branch) {
        for (const std::uint32_t child : branch.children) numbers[child] = 1;
      });
    }
    CircuitNodes kept;
    kept.reserve(nodes_.size(), nodes_.items().size());
    for (std::size_t node = 0; node < nodes_.size(); ++node) {
      watch.poll_at(node);
      if (numbers[node] == 0) continue;
      numbers[node] = static_cast<std::uint32_t>(kept.size());
      for_each_branch(nodes_[node], [&](const Branch& branch) {
        for (const std::uint32_t word :
             std::span{branch.literals.data() - Branch::header, branch.children.data()})
          kept.push(word);
        for (const std::uint32_t child : branch.children) kept.push(numbers[child]);
      });
      kept.close();
    }
    return kept;
  }

 private:
  static void include_literal(std::uint32_t code, const Renaming& renaming, Product& product) {
    if (!renaming.is_false.empty() && renaming.is_false[code] != 0) product.is_false = true;
    for (const std::uint32_t other : renaming.literals[code]) product.literals.push_back(other);
  }

  void push(const Product& product) {
    const std::array lists{&product.literals, &product.free, &product.children};
    for (const auto* list : lists) nodes_.push(static_cast<std::uint32_t>(list->size()));
    for (const auto* list : lists) {
      for (const std::uint32_t word : *list) nodes_.push(word);
    }
  }

  std::uint32_t close() {
    nodes_.close();
    return static_cast<std::uint32_t>(nodes_.size() - 1);
  }

  CircuitNodes nodes_;
};

}  // namespace lllsat::detail
