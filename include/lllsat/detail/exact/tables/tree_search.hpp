#pragma once

// Looks for a cheap ProductTree among the orders that search and the sweep use. Those know only
// Boolean variables, so an axis stands there as a variable for each of its bits.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "lllsat/detail/exact/decomposition/elimination.hpp"
#include "lllsat/detail/exact/decomposition/frontier_order.hpp"
#include "lllsat/detail/exact/decomposition/rotations.hpp"
#include "lllsat/detail/exact/tables/product_tree.hpp"

namespace lllsat::detail {

class TreeSearch {
 public:
  /// The first attempts are greedy, and the rest anneal.
  static constexpr std::uint64_t greedy_attempts = 4;

  /// Both arguments must outlive this.
  [[gnu::noinline, gnu::cold]] TreeSearch(const Network& network, Meter& meter)
      : network_(network),
        meter_(meter),
        graph_(static_cast<Variable>(network.axes().size()), scopes()) {
    Scope firsts;  // by axis
    for (std::uint32_t axis = 0; axis < network.axes().size(); ++axis) {
      firsts.push_back(bits_.variables);
      bits_.variables += static_cast<Variable>(std::lround(std::log2(network.axes()[axis].size())));
      owners_.resize(bits_.variables, axis);
    }
    firsts.push_back(bits_.variables);
    for (const Network::Factor& factor : network.factors()) {
      for (const std::uint32_t axis : factor.scope) {
        for (Variable bit = firsts[axis]; bit < firsts[axis + 1]; ++bit)
          bits_.clauses.push(Literal::of(bit));
      }
      bits_.clauses.close();
    }
  }

  [[nodiscard]] std::uint64_t attempts() const { return attempts_; }
  /// Of an infinite cost, until one is found.
  [[nodiscard]] ProductTree& best() { return best_; }

  /// An attempt that anneals takes about as much as all before it.
  [[gnu::noinline, gnu::cold]] void attempt() {
    const std::uint64_t number = attempts_++;
    if (number > 0 && number < greedy_attempts) {
      const Array<Variable> order = frontier_order(graph_, number - 1, meter_);
      return consider({order.begin(), order.end()});
    }
    const std::uint64_t limit = meter_.after(meter_.work());
    const EliminationRule rule{true, number, max_width,
                               work_per_literal * bits_.clauses.items().size()};
    FlatLists<Variable> bags = Elimination{bits_, rule, meter_}.run();
    if (bags.size() < bits_.variables) return;
    if (number > 0) bags = Rotations{bits_, bags, meter_}.run(limit, number);
    Scope order;
    Array<std::uint8_t> is_placed(graph_.variables);
    for (std::size_t bag = 0; bag < bags.size(); ++bag) {
      const std::uint32_t axis = owners_[bags[bag][0]];
      if (std::exchange(is_placed[axis], 1) == 0) order.push_back(axis);
    }
    consider(std::move(order));
  }

 private:
  // Of a greedy order. Annealing takes up to a third off.
  static constexpr std::uint32_t max_width = 44;
  // An order of that width takes about this.
  static constexpr std::uint64_t work_per_literal = 1000;

  [[nodiscard]] FlatLists<Term> scopes() const {
    FlatLists<Term> terms;
    for (const Network::Factor& factor : network_.factors()) {
      for (const std::uint32_t axis : factor.scope) terms.push({1, Literal::of(axis)});
      terms.close();
    }
    return terms;
  }

  void consider(Scope order) {
    ProductTree tree = ProductTreeBuilder::build(
        network_, std::move(order), std::min(best_.cost, std::exp2(max_width + 4)), meter_);
    if (tree.cost < best_.cost) best_ = std::move(tree);
  }

  const Network& network_;
  Meter& meter_;
  Incidence graph_;
  Problem bits_;
  Scope owners_;  // by bit: its axis
  std::uint64_t attempts_ = 0;
  ProductTree best_;
};

}  // namespace lllsat::detail
