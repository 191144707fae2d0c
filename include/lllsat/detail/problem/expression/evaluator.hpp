#pragma once

// Works out an expression for given values of its variables, each shared node once.

#include <algorithm>
#include <cstddef>
#include <map>
#include <span>
#include <vector>

#include "lllsat/detail/problem/expression/operations.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/function_ref.hpp"

namespace lllsat::detail {

class Evaluator {
 public:
  /// `root` must outlive this.
  [[gnu::noinline]] explicit Evaluator(const ExprNode& root) {
    std::map<const ExprNode*, std::size_t> places;
    place_of(root, places);
  }

  [[nodiscard]] const std::vector<const Unknown*>& variables() const { return variables_; }

  [[gnu::noinline]] const BigInt& operator()(FunctionRef<BigInt(const Unknown&)> value_of) {
    for (std::size_t i = 0; i < nodes_.size(); ++i) {
      const ExprNode& node = *nodes_[i];
      if (!node.is_constant())
        values_[i] = node.variable ? value_of(*node.variable) : apply(node.kind, operands_[i]);
    }
    return values_.back();
  }

  /// For an expression of one listed variable: its value for each of that variable's.
  [[nodiscard, gnu::noinline]] std::vector<BigInt> table() {
    std::vector<BigInt> values;
    values.reserve(variables_[0]->literals.size());
    for (std::size_t i = 0; i < variables_[0]->literals.size(); ++i)
      values.push_back((*this)([&](const Unknown& variable) { return variable.low + i; }));
    return values;
  }

 private:
  using Kind = ExprNode::Kind;

  // NOLINTNEXTLINE(misc-no-recursion): an expression is nested at most 1,000 deep
  std::size_t place_of(const ExprNode& node, std::map<const ExprNode*, std::size_t>& places) {
    if (const auto found = places.find(&node); found != places.end()) return found->second;
    std::vector<std::size_t> own;
    own.reserve(node.operands.size());
    for (const NodeRef& operand : node.operands) own.push_back(place_of(*operand, places));
    if (node.variable) variables_.push_back(node.variable.get());
    operands_.add(own);
    nodes_.push_back(&node);
    values_.push_back(node.low);
    return places[&node] = nodes_.size() - 1;
  }

  [[nodiscard]] BigInt apply(Kind kind, std::span<const std::size_t> places) const {
    const BigInt& first = values_[places[0]];
    const BigInt& last = values_[places.back()];
    switch (kind) {
      case Kind::product:
        return first * last;
      case Kind::quotient:
        return first.floor_over(last);
      case Kind::select:
      case Kind::larger:
      case Kind::smaller:
        return values_[places[1 + first.to_size()]];
      case Kind::at_least_zero:
        return first >= 0;
      case Kind::zero:
      case Kind::negation:
        return first == 0;
      case Kind::sum:
      case Kind::conjunction: {
        BigInt sum;
        for (const std::size_t place : places) sum = sum + values_[place];
        return kind == Kind::sum ? sum : BigInt{sum == places.size()};
      }
      case Kind::all_different: {
        std::vector<BigInt> all;
        for (const std::size_t place : places) all.push_back(values_[place]);
        std::sort(all.begin(), all.end());
        return std::adjacent_find(all.begin(), all.end()) == all.end();
      }
      default:
        return nodes::apply_bitwise(kind, first, last);
    }
  }

  std::vector<const ExprNode*> nodes_;  // operands first
  FlatLists<std::size_t> operands_;
  std::vector<BigInt> values_;
  std::vector<const Unknown*> variables_;
};

}  // namespace lllsat::detail
