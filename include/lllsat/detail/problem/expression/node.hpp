#pragma once

// The graph behind a Model's expressions. Every node is an integer, and a condition is one that is
// 0 or 1. A node never changes, and knows bounds on its value.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/detail/support/big_int.hpp"
#include "lllsat/detail/support/text.hpp"
#include "lllsat/result/sample_set.hpp"

namespace lllsat::detail {

/// A variable of a Model, as Boolean variables of its formula.
struct Unknown {
  std::string name;
  std::size_t number;  ///< in its model
  BigInt low;
  BigInt high;
  /// If it is listed, the literal of each value. Otherwise the bits of its excess over `low`.
  std::vector<int> literals;
  bool is_listed;

  [[nodiscard]] BigInt value_in(SampleView sample) const {
    if (!is_listed) return literals.empty() ? low : low + excess_in(sample);
    for (std::size_t i = 0; i < literals.size(); ++i) {
      if (sample.value(literals[i])) return low + i;
    }
    fail<std::invalid_argument>({"the sample is not of the model that has ", name});
  }

 private:
  // The bits are consecutive variables, so they lie in at most two words.
  [[nodiscard]] std::uint64_t excess_in(SampleView sample) const {
    const std::span<const int> all = sample.variables();
    const auto first = static_cast<std::size_t>(
        std::lower_bound(all.begin(), all.end(), literals[0]) - all.begin());
    const std::size_t last = first + literals.size() - 1;
    if (last >= all.size() || all[last] != literals.back())
      fail<std::out_of_range>({"the sample does not assign ", name});
    std::uint64_t bits = sample.words()[first / 64] >> (first % 64);
    if (last / 64 != first / 64) bits |= sample.words()[last / 64] << (64 - first % 64);
    return bits & (~std::uint64_t{0} >> (64 - literals.size()));
  }
};

struct ExprNode;
using NodeRef = std::shared_ptr<const ExprNode>;

struct ExprNode {
  enum class Kind : std::uint8_t {
    constant,
    variable,
    sum,
    product,
    quotient,  ///< rounded down, by a constant above 0
    bit_and,
    bit_or,
    bit_xor,
    select,   ///< the first operand numbers one of the others
    larger,   ///< a `select` of two, which takes the larger
    smaller,  ///< and one which takes the smaller
    // The rest are conditions.
    at_least_zero,
    zero,
    negation,
    conjunction,
    all_different,
  };

  Kind kind;
  std::vector<NodeRef> operands;
  BigInt low;
  BigInt high;
  std::shared_ptr<const Unknown> variable{};
  std::size_t depth = 0;
  /// Its variables, if they are at most two and are listed. A table then says all about it.
  std::vector<const Unknown*> listed{};

  [[nodiscard]] bool is_constant() const { return kind == Kind::constant; }
};

inline NodeRef constant_node(const BigInt& value) {
  return std::make_shared<const ExprNode>(ExprNode{ExprNode::Kind::constant, {}, value, value});
}

inline NodeRef variable_node(const std::shared_ptr<const Unknown>& variable) {
  ExprNode node{ExprNode::Kind::variable, {}, variable->low, variable->high, variable};
  if (variable->is_listed) node.listed.push_back(variable.get());
  return node.low == node.high ? constant_node(node.low)
                               : std::make_shared<const ExprNode>(std::move(node));
}

[[gnu::noinline]] inline NodeRef make_node(ExprNode::Kind kind, std::vector<NodeRef> operands,
                                           BigInt low = 0, BigInt high = 1) {
  // Lowering is recursive, and a product takes a gate for each pair of bits.
  constexpr std::size_t deepest = 1000;
  constexpr std::size_t widest = 4096;
  if (low == high) return constant_node(low);
  if (std::max(low.width(), high.width()) > widest)
    fail<std::invalid_argument>({"an expression may have at most ", widest, " bits"});
  ExprNode node{kind, std::move(operands), std::move(low), std::move(high)};
  bool is_listed = true;
  for (const NodeRef& operand : node.operands) {
    node.depth = std::max(node.depth, operand->depth + 1);
    is_listed = is_listed && (operand->is_constant() || !operand->listed.empty());
    for (const Unknown* variable : operand->listed) {
      if (is_listed &&
          std::find(node.listed.begin(), node.listed.end(), variable) == node.listed.end())
        node.listed.push_back(variable);
    }
    is_listed = is_listed && node.listed.size() <= 2;
  }
  if (!is_listed) node.listed.clear();
  if (node.depth > deepest)
    fail<std::invalid_argument>({"an expression may be nested at most ", deepest, " deep"});
  return std::make_shared<const ExprNode>(std::move(node));
}

}  // namespace lllsat::detail
