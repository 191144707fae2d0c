#pragma once

// Answers for a network by variable elimination: puts the weights into its tables, contracts them,
// and reads the result back as literals.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/exact/tables/contraction.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/solved.hpp"

namespace lllsat::detail {

/// No weight is negative.
class SolvedTables final : public Solved {
 public:
  /// The entries that it holds at most: to count, or else to go down the tree too.
  static double entries_held(const ContractionPlan& plan, bool goes_down) {
    // Beside the tables there is a spare one, or those of the derivatives.
    const double peak = peak_entries(plan.tree);
    double leaves = 0;  // a wide float takes the room of two
    for (const ProductTree::Node& node : plan.tree.nodes)
      leaves += node.is_leaf() ? 2 * node.entries : 0;
    return leaves + (goes_down ? plan.stretches.kept + plan.stretches.local + peak : 1.5 * peak);
  }

  SolvedTables(std::unique_ptr<const Network> network, ContractionPlan plan, double memory_limit)
      : network_(std::move(network)), plan_(std::move(plan)), memory_limit_(memory_limit) {}

  [[nodiscard]] double size() const override { return plan_.tree.cost; }
  [[nodiscard]] double bytes_to_draw() const override {
    return 4.0 * lane_count * static_cast<double>(plan_.tree.sizes.size()) +
           (plan_.stretches.starts.size() > 2
                ? sizeof(double) * (plan_.stretches.local + plan_.stretches.kept)
                : 0);
  }

  [[nodiscard, gnu::noinline, gnu::cold]] Ball weigh(std::span<const Ball> weights,
                                                     const Watch& watch) const override {
    // Nothing is subtracted, so relative errors add up: those of the weights, and a rounding for
    // each operation on the way of one assignment. A switch enters by its sum, or else by the
    // weight that excuses its clause.
    std::vector<WideFloat> values;
    double error =
        8 * unit_roundoff * static_cast<double>(problem().variables + problem().clauses.size());
    const auto add_error = [&](const Ball& ball) {
      if (!ball.value().is_zero())
        error += ((ball.upper() - ball.lower()) / ball.value()).to_double();
    };
    for (std::uint32_t code = 0; code < weights.size(); ++code) {
      values.push_back(weights[code].value());
      if (code / 2 < problem().variables && !network_->switches().is_switch(code / 2))
        add_error(weights[code]);
    }
    for (std::size_t clause = 0; !weights.empty() && clause < problem().clauses.size(); ++clause) {
      if (!network_->switches().is_soft(clause)) continue;
      const Literal own = network_->switches()[clause];
      add_error(weights[own.code]);
      add_error(weights[own.code] + weights[(~own).code]);
    }
    for (const ProductTree::Node& node : plan_.tree.nodes)
      error += unit_roundoff * (1 + plan_.tree.entries(node.summed));
    WideFloat total;
    contract(values, false, watch,
             [&](auto&& contraction, const Leaves& /*leaves*/) { total = contraction.total(); });
    return Ball{total * excused_weight(values), std::expm1(error)};
  }

  [[nodiscard, gnu::noinline, gnu::cold]] std::vector<WideFloat> marginals(
      std::span<const WideFloat> weights, const Watch& watch) const override {
    std::vector<WideFloat> chances(2 * std::size_t{problem().variables});
    contract(weights, true, watch, [&](auto&& contraction, const Leaves& leaves) {
      const WideFloat total = contraction.total();
      if (total.is_zero()) return;
      std::fill(chances.begin(), chances.end(), WideFloat{});
      std::forward<decltype(contraction)>(contraction)
          .differentiate(
              [&](std::uint32_t index, const auto& slopes) {
                std::vector<WideFloat> law = leaves[index];
                for (std::size_t entry = 0; entry < law.size(); ++entry)
                  law[entry] *= slopes[entry] / total;
                read_chances(plan_.tree.nodes[index], law, weights, chances);
              },
              watch);
    });
    return chances;
  }

  [[nodiscard, gnu::noinline, gnu::cold]] ExactDraw sampler(std::span<const WideFloat> weights,
                                                            const Watch& watch) const override {
    ExactDraw draw;
    contract(weights, true, watch, [&](auto&& contraction, const Leaves& /*leaves*/) {
      if (contraction.total().is_zero()) return;
      draw = [this, contraction, kept = std::vector<WideFloat>(weights.begin(), weights.end())](
                 std::span<Word> values, RandomBits& bits, const Watch& own) {
        auto copy = contraction;
        write(std::move(copy).draw(bits, own), values);
        network_->switches().draw(problem().clauses, kept, values, bits, own);
      };
    });
    return draw;
  }

 private:
  using Leaves = Contraction<double>::Leaves;

  [[nodiscard]] const Problem& problem() const { return network_->problem(); }
  static WideFloat weight_of(std::span<const WideFloat> weights, Literal literal) {
    return weights.empty() ? 1 : weights[literal.code];
  }

  // The chance that a switch has this value, where its clause holds anyway.
  static WideFloat chance_of(std::span<const WideFloat> weights, Literal literal) {
    const WideFloat both = weight_of(weights, literal) + weight_of(weights, ~literal);
    return both.is_zero() ? 0 : weight_of(weights, literal) / both;
  }

  // The leaves leave out what the switches weigh where their clauses hold.
  [[nodiscard]] WideFloat excused_weight(std::span<const WideFloat> weights) const {
    WideFloat product = 1;
    for (Variable v = 0; v < problem().variables; ++v) {
      if (network_->switches().is_switch(v))
        product *= weight_of(weights, Literal::of(v)) + weight_of(weights, Literal::of(v, true));
    }
    return product;
  }

  [[nodiscard]] Scope axes_of(const ProductTree::Node& node) const {
    Scope axes = node.scope;
    for (std::uint32_t& axis : axes) axis = plan_.tree.axes[axis];
    return axes;
  }

  // Calls `visit` with each entry of a table over `axes`, and the value of `axis` there.
  void for_values(const Scope& axes, std::uint32_t axis, std::size_t entries,
                  FunctionRef<void(std::size_t, std::size_t)> visit) const {
    std::size_t stride = 1;
    for (std::size_t i = axes.size() - 1; axes[i] != axis; --i)
      stride *= network_->axes()[axes[i]].size();
    for (std::size_t entry = 0; entry < entries; ++entry)
      visit(entry, entry / stride % network_->axes()[axis].size());
  }

  // By value: `combine` of what `of` gives for the other values.
  template <class Of, class Combine>
  static std::vector<WideFloat> of_the_others(std::size_t size, WideFloat neutral, const Of& of,
                                              const Combine& combine) {
    std::vector<WideFloat> result(size, neutral);
    for (std::size_t i = 1; i < size; ++i) result[i] = combine(result[i - 1], of(i - 1));
    for (std::size_t i = size; i-- > 0; neutral = combine(neutral, of(i)))
      result[i] = combine(result[i], neutral);
    return result;
  }

  [[nodiscard, gnu::noinline]] std::vector<WideFloat> leaf(const ProductTree::Node& node,
                                                           std::span<const WideFloat> weights,
                                                           const Watch& watch) const {
    std::vector<WideFloat> entries(static_cast<std::size_t>(node.entries), 1);
    if (node.right == ProductTree::none) return entries;
    const Network::Factor& factor = network_->factors()[node.right];
    const Scope axes = axes_of(node);
    for (const std::uint32_t clause : factor.clauses) {
      watch.poll();
      const WideFloat broken = network_->switches().is_soft(clause)
                                   ? chance_of(weights, network_->switches()[clause])
                                   : 0;
      network_->for_broken(clause, axes, [&](std::size_t entry) { entries[entry] *= broken; });
    }
    for (const std::uint32_t axis : factor.weighed) {
      const std::span<const Literal> literals = network_->axes()[axis];
      const auto when_false = [&](std::size_t value) {
        return literals[0] == ~literals[1] ? 1 : weight_of(weights, ~literals[value]);
      };
      const std::vector<WideFloat> rest =
          of_the_others(literals.size(), 1, when_false, std::multiplies<>{});
      for_values(axes, axis, entries.size(), [&](std::size_t entry, std::size_t value) {
        entries[entry] *= weight_of(weights, literals[value]) * rest[value];
      });
    }
    return entries;
  }

  // Gives `use` a contraction in doubles, or if those run out of range, in wide floats.
  template <class Use>
  void contract(std::span<const WideFloat> weights, bool goes_down, const Watch& watch,
                const Use& use) const {
    watch.report("eliminating variables");
    const auto leaves = std::make_shared<Leaves>();
    for (const ProductTree::Node& node : plan_.tree.nodes)
      leaves->push_back(node.is_leaf() ? leaf(node, weights, watch) : Leaves::value_type{});
    try {
      use(Contraction<double>{plan_, leaves, goes_down, watch}, *leaves);
    } catch (const OutOfRange&) {
      if (sizeof(WideFloat) * entries_held(plan_, goes_down) > memory_limit_)
        throw GaveUp{"the weights range so widely that the tables pass the memory limit; raise it"};
      use(Contraction<WideFloat>{plan_, leaves, goes_down, watch}, *leaves);
    }
  }

  // `law` is that of a leaf's entries.
  [[gnu::noinline]] void read_chances(const ProductTree::Node& node, std::span<const WideFloat> law,
                                      std::span<const WideFloat> weights,
                                      std::span<WideFloat> chances) const {
    if (node.right == ProductTree::none) return;
    const Network::Factor& factor = network_->factors()[node.right];
    const Scope axes = axes_of(node);
    for (const std::uint32_t axis : factor.weighed) {
      const std::span<const Literal> literals = network_->axes()[axis];
      for_values(axes, axis, law.size(), [&](std::size_t entry, std::size_t value) {
        chances[literals[value].code] += law[entry];
      });
      const std::vector<WideFloat> rest = of_the_others(
          literals.size(), 0, [&](std::size_t value) { return chances[literals[value].code]; },
          std::plus<>{});
      for (std::size_t value = 0; value < literals.size(); ++value)
        chances[(~literals[value]).code] = rest[value];
    }
    for (const std::uint32_t clause : factor.clauses) {
      if (!network_->switches().is_soft(clause)) continue;
      WideFloat broken;
      network_->for_broken(clause, axes, [&](std::size_t entry) { broken += law[entry]; });
      WideFloat holds = 1 - broken;
      if (holds < broken) {  // that has lost digits
        std::vector<WideFloat> rest(law.begin(), law.end());
        network_->for_broken(clause, axes, [&](std::size_t entry) { rest[entry] = 0; });
        holds = std::accumulate(rest.begin(), rest.end(), WideFloat{});
      }
      const Literal own = network_->switches()[clause];
      chances[own.code] = broken + holds * chance_of(weights, own);
      chances[(~own).code] = holds * chance_of(weights, ~own);
    }
  }

  void write(std::span<const std::uint32_t> drawn, std::span<Word> values) const {
    for (std::size_t axis = 0; axis < plan_.tree.axes.size(); ++axis) {
      const std::span<const Literal> literals = network_->axes()[plan_.tree.axes[axis]];
      for (const Literal literal : literals)
        values[literal.variable()] = Word::filled(literal.negated());
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        const Literal literal = literals[drawn[axis * lane_count + lane]];
        values[literal.variable()].set(lane, !literal.negated());
      }
    }
  }

  std::unique_ptr<const Network> network_;
  ContractionPlan plan_;
  double memory_limit_;
};

}  // namespace lllsat::detail
