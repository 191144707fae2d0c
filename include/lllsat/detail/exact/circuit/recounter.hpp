#pragma once

// Counts one circuit again and again under assumptions. Most words of a circuit are literals and
// free variables, whose product a few assumptions leave as it was in most branches. So those
// products are kept, an index finds the ones that change, and a count reads only the children.

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/exact/circuit/circuit.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/ball.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

class Recounter {
 public:
  /// About how many times a circuit's memory it takes beside it, at most.
  static constexpr double size_factor = 4;

  /// `circuit` has a solution. It and `weights`, which are as Circuit::weigh takes them, must
  /// outlive this.
  [[gnu::noinline, gnu::cold]] Recounter(const Circuit& circuit, Variable variables,
                                         std::span<const Ball> weights, const Watch& watch)
      : circuit_(&circuit), weights_(weights), own_(2 * circuit.size()) {
    std::vector<std::uint32_t> ends(3 * std::size_t{variables} + 2);
    visit_mentions(watch, [&](std::size_t list, std::uint32_t /*branch*/) { ++ends[list + 2]; });
    for (std::size_t i = 2; i < ends.size(); ++i) ends[i] += ends[i - 1];
    std::vector<std::uint32_t> items(ends.back());
    visit_mentions(
        watch, [&](std::size_t list, std::uint32_t branch) { items[ends[list + 1]++] = branch; });
    ends.pop_back();
    mentions_ = {std::move(items), std::move(ends)};
    visit_branches(watch, [&](std::uint32_t number, const Branch& branch) {
      own_[number] = own_weight(branch, weights);
    });
    total_ = evaluate(own_, watch);
  }

  /// The count with `held` true. They are shown literals of distinct variables.
  [[nodiscard, gnu::noinline]] Ball count(std::span<const Literal> held, const Watch& watch) const {
    if (held.empty()) return total_;
    Array<Ball> own;
    own.append(own_);
    std::vector<Ball> weights(weights_.begin(), weights_.end());
    for (const Literal literal : held) {
      if (!weights.empty()) weights[(~literal).code] = Ball{};
    }
    for (const Literal literal : held) {
      watch.poll();
      for (const std::uint32_t number : mentions_[list_of(literal.variable())])
        own[number] =
            weights.empty() ? own[number] * Ball(0.5) : own_weight(branch_at(number), weights);
      for (const std::uint32_t number : mentions_[list_of(~literal)]) own[number] = Ball{};
    }
    return evaluate(own, watch);
  }

 private:
  // A variable has three lists of branches: where it is true, false and free.
  static std::size_t list_of(Literal literal) {
    return std::size_t{literal.code} + literal.variable();
  }
  static std::size_t list_of(Variable free) { return 3 * std::size_t{free} + 2; }

  // The branches of node i have the numbers 2 i and 2 i + 1.
  [[nodiscard]] Branch branch_at(std::uint32_t number) const {
    const Branch first{circuit_->node(number / 2).data()};
    return number % 2 == 0 ? first : Branch{first.end()};
  }

  static Ball own_weight(Branch branch, std::span<const Ball> weights) {
    branch.children = {};
    return Circuit::weigh<Ball>(branch, weights, {});
  }

  template <class Visit>
  void visit_branches(const Watch& watch, const Visit& visit) const {
    Meter meter{watch};
    for (std::uint32_t node = 0; node < circuit_->size(); ++node) {
      const std::span<const std::uint32_t> words = circuit_->node(node);
      meter.charge(4 * words.size());
      const Branch first{words.data()};
      visit(2 * node, first);
      if (is_fork(words)) visit(2 * node + 1, Branch{first.end()});
    }
  }

  template <class Visit>
  void visit_mentions(const Watch& watch, const Visit& visit) const {
    visit_branches(watch, [&](std::uint32_t number, const Branch& branch) {
      for (const std::uint32_t code : branch.literals) visit(list_of(Literal{code}), number);
      for (const Variable free : branch.free) visit(list_of(free), number);
    });
  }

  [[nodiscard]] Ball evaluate(std::span<const Ball> own, const Watch& watch) const {
    Array<Ball> values(circuit_->size());
    visit_branches(watch, [&](std::uint32_t number, const Branch& branch) {
      Ball product = own[number];
      if (product.is_zero()) return;
      for (const std::uint32_t child : branch.children) product *= values[child];
      values[number / 2] = values[number / 2] + product;
    });
    return values.back();
  }

  const Circuit* circuit_;
  std::span<const Ball> weights_;
  Array<Ball> own_;  // by branch: the product of all but its children
  FlatLists<std::uint32_t> mentions_;
  Ball total_;
};

}  // namespace lllsat::detail
