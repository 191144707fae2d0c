#pragma once

// Takes `max_of`, `min_of` and `abs_of` out of a comparison: max(x, y) + r is at least 0 just where
// x + r or y + r is. What remains is linear, where the larger number itself would take a gate for
// each bit.

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/expression/operations.hpp"

namespace lllsat::detail {

// NOLINTBEGIN(misc-no-recursion): each call takes one of a bounded number of steps
class ExtremeSplitter {
 public:
  /// A condition that says the same as `node`, with one extreme fewer in each comparison. Null
  /// unless `node` is a comparison with a few extremes.
  [[gnu::noinline]] static NodeRef split(const ExprNode& node) {
    if (node.kind != Kind::at_least_zero && node.kind != Kind::zero) return {};
    const NodeRef& gap = node.operands[0];
    ExtremeSplitter splitter;
    const double cases = gap->depth < deepest ? splitter.cases_of(*gap) : 1;
    if (cases == 1 || cases > most_cases) return {};
    std::vector<Piece> pieces;
    flatten(gap, 1, pieces);
    const auto has_cases = [](const Piece& piece) { return is_extreme(*piece.node); };
    if (std::count_if(pieces.begin(), pieces.end(), has_cases) > most_extremes) return {};
    const NodeRef zero = constant_node(0);
    if (node.kind == Kind::zero)
      return nodes::both(nodes::at_most(zero, gap), nodes::at_most(gap, zero));

    Piece& piece = *std::find_if(pieces.begin(), pieces.end(), has_cases);
    const NodeRef extreme = piece.node;
    const auto holds_with = [&](const NodeRef& entry) {
      piece.node = entry;
      std::vector<NodeRef> terms;
      terms.reserve(pieces.size());
      for (const Piece& each : pieces)
        terms.push_back(nodes::multiply(each.node, constant_node(each.factor)));
      return nodes::at_most(zero, nodes::gather(Kind::sum, std::move(terms)));
    };
    const NodeRef first = holds_with(extreme->operands[1]);
    const NodeRef second = holds_with(extreme->operands[2]);
    return (extreme->kind == Kind::larger) == (piece.factor > 0) ? nodes::either(first, second)
                                                                 : nodes::both(first, second);
  }

 private:
  using Kind = ExprNode::Kind;
  // The cases of a sum multiply. These allow a distance in three dimensions, and the spread of 64
  // numbers.
  static constexpr std::ptrdiff_t most_extremes = 3;
  static constexpr double most_cases = 4096;
  // The cases are a few levels deeper, and must stay within the limit on nesting.
  static constexpr std::size_t deepest = 900;

  struct Piece {
    NodeRef node;
    BigInt factor;
  };

  // One of listed variables is left to its table.
  static bool is_extreme(const ExprNode& node) {
    return (node.kind == Kind::larger || node.kind == Kind::smaller) && node.listed.empty();
  }
  // The place of a product's constant factor, or 2.
  static std::size_t constant_in(const ExprNode& node) {
    if (node.kind != Kind::product) return 2;
    return node.operands[0]->is_constant() ? 0 : node.operands[1]->is_constant() ? 1 : 2;
  }

  static void flatten(const NodeRef& node, const BigInt& factor, std::vector<Piece>& pieces) {
    if (node->kind == Kind::sum) {
      for (const NodeRef& operand : node->operands) flatten(operand, factor, pieces);
    } else if (const std::size_t place = constant_in(*node); place < 2) {
      flatten(node->operands[1 - place], factor * node->operands[place]->low, pieces);
    } else {
      pieces.push_back({node, factor});
    }
  }

  // The linear comparisons that it would end in. A node that is shared counts each time, so the
  // steps are bounded too.
  double cases_of(const ExprNode& node) {
    if (++steps_ > 8 * most_cases) return most_cases + 1;
    if (is_extreme(node)) return cases_of(*node.operands[1]) + cases_of(*node.operands[2]);
    if (node.kind != Kind::sum && constant_in(node) == 2) return 1;
    double cases = 1;
    for (const NodeRef& operand : node.operands) cases *= cases_of(*operand);
    return cases;
  }

  double steps_ = 0;
};
// NOLINTEND(misc-no-recursion)

}  // namespace lllsat::detail
