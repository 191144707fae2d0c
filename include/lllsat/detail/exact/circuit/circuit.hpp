#pragma once

// The record of an exhaustive search. A node stands for the solutions of one component, and is the
// sum of one or two branches that share no shown assignment. A branch is the product of
// literals, free variables and earlier nodes, which share no variable and together cover the
// component. So sums and products of weights give the count, and a walk from the last node gives a
// sample.
//
// Hidden variables appear only as literals, of weight 1: one way to complete the shown values.

#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/exact/circuit/large_count.hpp"
#include "lllsat/detail/problem/circuit/branch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/meter.hpp"
#include "lllsat/detail/support/product.hpp"
#include "lllsat/detail/support/word.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

/// In every member, `weights` is by literal code, or empty for all 1. They need not be the weights
/// of the problem that was compiled: a weight of 0 on a shown literal assumes its negation.
class Circuit {
 public:
  /// A circuit with no solution.
  Circuit() = default;
  Circuit(Variable variables, std::vector<std::uint8_t> hidden, FlatLists<std::uint32_t> nodes)
      : variables_(variables), hidden_(std::move(hidden)), nodes_(std::move(nodes)) {}

  [[nodiscard]] bool unsatisfiable() const { return nodes_.empty(); }
  /// The number of nodes.
  [[nodiscard]] std::size_t size() const { return nodes_.size(); }
  [[nodiscard]] std::size_t bytes() const { return 4 * (nodes_.items().size() + size()); }

  /// Weights may be negative. A `Number` other than WideFloat is whole, and takes only 0 and 1.
  template <class Number>
  [[nodiscard]] Number count(std::span<const WideFloat> weights, const Watch& watch) const {
    if (unsatisfiable()) return Number(0);
    const Array<WideFloat> table = effective(weights);
    if constexpr (std::is_same_v<Number, WideFloat>) {
      return evaluate<WideFloat>(table, watch, nullptr).back();
    } else {
      return count_large<Number, WideFloat>(nodes_, table, watch);
    }
  }

  /// The count under weights of its own type, in which hidden variables weigh 1.
  template <class Number>
  [[nodiscard]] Number weigh(std::span<const Number> weights, const Watch& watch) const {
    if (unsatisfiable()) return Number(0);
    if constexpr (IsFloat<Number>) {
      return evaluate<Number>(weights, watch, nullptr).back();
    } else {
      return count_large<Number, Number>(nodes_, weights, watch);
    }
  }

  /// By literal code: the chance that it is true. Weights are not negative, and all chances are 0
  /// if the count is. Nothing is subtracted, so the smallest chance is as precise as the largest.
  [[nodiscard, gnu::noinline, gnu::cold]] std::vector<WideFloat> marginals(
      std::span<const WideFloat> weights, const Watch& watch) const {
    std::vector<WideFloat> result(2 * std::size_t{variables_});
    if (unsatisfiable()) return result;
    const Array<WideFloat> table = effective(weights);
    const Array<WideFloat> values = evaluate<WideFloat>(table, watch, nullptr);
    Array<WideFloat> free(variables_);
    Array<WideFloat> reached(size());
    reached.back() = values.back().is_zero() ? 0 : 1;
    Meter meter{watch};
    for (std::size_t node = size(); node-- > 0;) {
      const std::span<const std::uint32_t> words = nodes_[node];
      meter.charge(10 * words.size());
      if (reached[node].is_zero()) continue;
      for (const std::uint32_t* at = words.data(); at != words.data() + words.size();) {
        const Branch branch{at};
        const WideFloat chance =
            reached[node] * weigh<WideFloat>(branch, table, values) / values[node];
        for (const std::uint32_t code : branch.literals) result[code] += chance;
        for (const Variable variable : branch.free) free[variable] += chance;
        for (const std::uint32_t child : branch.children) reached[child] += chance;
        at = branch.end();
      }
    }
    for (std::size_t code = 0; code < result.size(); ++code) {
      if (free[code / 2].is_zero()) continue;
      result[code] +=
          free[code / 2] * (table.empty() ? 0.5 : table[code] / (table[code] + table[code ^ 1U]));
    }
    return result;
  }

  /// The words of a node, which are one Branch or two. Children come before their parents.
  [[nodiscard]] std::span<const std::uint32_t> node(std::size_t index) const {
    return nodes_[index];
  }

  [[nodiscard]] const CircuitNodes& nodes() const { return nodes_; }

  /// The count of each node. Hidden variables weigh 1 in `weights`.
  [[nodiscard]] Array<WideFloat> values(std::span<const WideFloat> weights,
                                        const Watch& watch) const {
    return evaluate<WideFloat>(weights, watch, nullptr);
  }

  /// The count of a branch, given those of the nodes.
  template <IsFloat Number>
  static Number weigh(const Branch& branch, std::span<const Number> table,
                      std::span<const Number> values) {
    auto product = power_of_two<Number>(table.empty() ? branch.free.size() : 0);
    if (!table.empty()) {
      for (const std::uint32_t code : branch.literals) product *= table[code];
      for (const std::size_t free : branch.free) product *= table[2 * free] + table[2 * free + 1];
    }
    for (const std::uint32_t child : branch.children) product *= values[child];
    return product;
  }

 private:
  friend class CircuitSampler;

  // The choice at a node. Its odds are the chance of the less likely branch, which a double holds
  // more precisely than the other. They are negated if that is the first branch, or -1 for never.
  struct Fork {
    Branch likely;
    const std::uint32_t* unlikely;
    double chance;
  };
  static Fork fork_at(const std::uint32_t* node, double odds) {
    const Branch first{node};
    if (odds < 0) return {Branch{first.end()}, node, odds == -1 ? 0 : -odds};
    return {first, first.end(), odds};
  }

  static double chance_of(std::span<const WideFloat> table, Literal literal) {
    if (table.empty()) return 0.5;
    const WideFloat both = table[literal.code] + table[(~literal).code];
    return both.is_zero() ? 0 : (table[literal.code] / both).to_double();
  }

  [[nodiscard, gnu::noinline, gnu::cold]] Array<WideFloat> effective(
      std::span<const WideFloat> weights) const {
    Array<WideFloat> table;
    table.append(weights);
    for (std::size_t code = 0; code < table.size() && !hidden_.empty(); ++code) {
      if (hidden_[code / 2] != 0) table[code] = WideFloat::power_of_two(0);
    }
    return table;
  }

  // The value of every node.
  template <IsFloat Number>
  [[gnu::noinline]] Array<Number> evaluate(std::span<const Number> table, const Watch& watch,
                                           Array<double>* odds) const {
    Array<Number> values(size());
    if (odds != nullptr) odds->assign(size(), 0);
    Meter meter{watch};
    for (std::size_t node = 0; node < size(); ++node) {
      const std::span<const std::uint32_t> words = nodes_[node];
      meter.charge(4 * words.size());
      const Branch branch{words.data()};
      const Number first = values[node] = weigh<Number>(branch, table, values);
      if (!is_fork(words)) continue;
      const auto second = weigh<Number>(Branch{branch.end()}, table, values);
      values[node] = first + second;
      if constexpr (std::is_same_v<Number, WideFloat>) {
        if (odds == nullptr || values[node].is_zero()) continue;
        const bool first_is_rare = first < second;
        const double chance = ((first_is_rare ? first : second) / values[node]).to_double();
        (*odds)[node] = !first_is_rare ? chance : (chance > 0 ? -chance : -1);
      }
    }
    return values;
  }

  Variable variables_ = 0;
  std::vector<std::uint8_t> hidden_;
  FlatLists<std::uint32_t> nodes_;  // children before parents
};

/// Exact samples from a Circuit, which may be moved but must outlive this. No weight is negative.
class CircuitSampler {
 public:
  [[gnu::noinline]] CircuitSampler(const Circuit& circuit, std::span<const WideFloat> weights,
                                   const Watch& watch)
      : words_(circuit.nodes_.items().data()), rare_(circuit.variables_), chances_(rare_.size()) {
    const Array<WideFloat> table = circuit.effective(weights);
    if (circuit.unsatisfiable() ||
        circuit.evaluate<WideFloat>(table, watch, &odds_).back().is_zero())
      return;
    starts_.resize(circuit.size());
    for (std::size_t node = 0; node < circuit.size(); ++node) {
      starts_[node] = static_cast<std::uint32_t>(circuit.nodes_[node].data() - words_);
    }
    for (Variable variable = 0; variable < rare_.size(); ++variable) {
      rare_[variable] =
          Literal::of(variable, Circuit::chance_of(table, Literal::of(variable)) > 0.5);
      chances_[variable] = Circuit::chance_of(table, rare_[variable]);
    }
  }

  /// Whether the total weight is 0, so that nothing can be drawn.
  [[nodiscard]] bool empty() const { return starts_.empty(); }

  /// Fills a Word per variable with independent samples. Each node is visited once, for all the
  /// lanes that reach it. Every variable starts as if it were free, and literals overwrite that.
  [[gnu::noinline]] void draw(std::span<Word> values, RandomBits& random,
                              const Watch& watch) const {
    const Word all = Word::filled(true);
    Meter meter{watch};
    for (Variable variable = 0; variable < rare_.size(); ++variable) {
      meter.charge(20);
      values[variable] =
          random.coins(chances_[variable], all) ^ Word::filled(rare_[variable].negated());
    }
    // Only nodes that are waiting for their turn hold a mask; slot 0 stands for none.
    Array<std::uint32_t> slots(starts_.size());
    std::vector<Word> masks(2, all);
    Array<std::uint32_t> spare;
    slots.back() = 1;
    const auto enter = [&](const Branch& branch, const Word& lanes) {
      if (!lanes.any()) return;
      meter.charge(50 + 5 * (branch.literals.size() + branch.children.size()));
      const Word others = ~lanes;
      for (const std::uint32_t code : branch.literals) {
        code % 2 == 0 ? values[code / 2] |= lanes : values[code / 2] &= others;
      }
      for (const std::uint32_t child : branch.children) {
        if (slots[child] != 0) {
          masks[slots[child]] |= lanes;
        } else if (spare.empty()) {
          slots[child] = static_cast<std::uint32_t>(masks.size());
          masks.push_back(lanes);
        } else {
          slots[child] = spare.back();
          spare.pop_back();
          masks[slots[child]] = lanes;
        }
      }
    };
    for (std::size_t node = slots.size(); node-- > 0;) {
      if (slots[node] == 0) continue;
      const Word lanes = masks[slots[node]];
      spare.push_back(slots[node]);
      const Circuit::Fork fork = Circuit::fork_at(words_ + starts_[node], odds_[node]);
      const Word unlikely = random.coins(fork.chance, lanes);
      enter(fork.likely, lanes ^ unlikely);
      if (fork.chance > 0) enter(Branch{fork.unlikely}, unlikely);
    }
  }

  /// One sample, a byte per variable.
  [[gnu::noinline]] void draw_one(std::span<std::uint8_t> values, RandomBits& random) const {
    Array<std::uint32_t> pending(1, static_cast<std::uint32_t>(starts_.size() - 1));
    while (!pending.empty()) {
      const std::uint32_t node = pending.back();
      pending.pop_back();
      const Circuit::Fork fork = Circuit::fork_at(words_ + starts_[node], odds_[node]);
      const Branch branch = random.coin(fork.chance) ? Branch{fork.unlikely} : fork.likely;
      for (const std::uint32_t code : branch.literals) values[code / 2] = code % 2 == 0 ? 1 : 0;
      for (const Variable free : branch.free) {
        values[free] = random.coin(chances_[free]) != rare_[free].negated() ? 1 : 0;
      }
      for (const std::uint32_t child : branch.children) pending.push_back(child);
    }
  }

 private:
  const std::uint32_t* words_;
  Array<std::uint32_t> starts_;  // by node
  Array<double> odds_;
  Array<Literal> rare_;  // by variable: its less likely literal when it is free
  Array<double> chances_;
};

}  // namespace lllsat::detail
