#pragma once

// Works a ProductTree out in one type of number: up for the count, and down again for a sample or
// for the derivatives of the count.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/exact/tables/multiply.hpp"
#include "lllsat/detail/exact/tables/stretches.hpp"

namespace lllsat::detail {

/// What a contraction is to work out, and with what.
struct ContractionPlan {
  ProductTree tree;
  Stretches stretches;
  unsigned threads;
  Simd simd;
};

/// Copies share the tables, and can go down side by side.
template <class Real>
class Contraction {
 public:
  using Leaves = std::vector<std::vector<WideFloat>>;  ///< by node
  using Node = ProductTree::Node;

  /// Goes up. `plan` must outlive this. It can go down only if it `keeps`.
  [[gnu::noinline]] Contraction(const ContractionPlan& plan, std::shared_ptr<const Leaves> leaves,
                                bool keeps, const Watch& watch)
      : plan_(&plan), leaves_(std::move(leaves)), tables_(plan.tree.nodes.size()) {
    const Scope& homes = plan.stretches.homes;
    compute(0, tables_.size(), plan.threads, watch, [&](std::uint32_t child) {
      return keeps &&
             (homes[child] != homes[nodes()[child].parent] || homes[child] == homes.back());
    });
    total_ = (*tables_.back())[0];
  }

  [[nodiscard]] const WideFloat& total() const { return total_; }

  /// Gives `visit` each leaf, and the derivative of the total by each of its entries.
  [[gnu::noinline]] void differentiate(FunctionRef<void(std::uint32_t, const Table<Real>&)> visit,
                                       const Watch& watch) && {
    std::vector<Table<Real>> slopes(tables_.size());
    slopes.back() = Table<Real>::of(std::array{WideFloat{1}});
    descend(plan_->threads, watch, [&](std::uint32_t index) {
      const Node& node = nodes()[index];
      const Table<Real> slope = std::move(slopes[index]);
      if (node.is_leaf()) return visit(index, slope);
      for (const auto& [child, other] : {std::pair{node.left, node.right}, {node.right, node.left}})
        slopes[child] = multiply({slope, node.scope}, operand(other), nodes()[child], {},
                                 plan_->threads, watch);
    });
  }

  /// By axis and lane: the values of 512 samples. The total is above 0.
  [[gnu::noinline]] Array<std::uint32_t> draw(RandomBits& bits, const Watch& watch) && {
    const std::span<const std::size_t> sizes = plan_->tree.sizes;
    Array<std::uint32_t> values(sizes.size() * lane_count);
    Array<Real> weights;
    descend(1, watch, [&](std::uint32_t index) {
      const Node& node = nodes()[index];
      if (node.summed.empty()) return;
      watch.poll();
      const std::array operands{operand(node.left), operand(node.right)};
      std::array<Array<std::size_t>, 2> offsets;
      std::array<std::array<std::size_t, lane_count>, 2> starts{};
      for (std::size_t side = 0; side < 2; ++side) {
        offsets[side] = offsets_of(node.summed, operands[side].scope, sizes);
        // The axes that are summed here still read 0.
        for (const std::uint32_t axis : operands[side].scope) {
          for (std::size_t lane = 0; lane < lane_count; ++lane)
            starts[side][lane] =
                starts[side][lane] * sizes[axis] + values[axis * lane_count + lane];
        }
      }
      weights.resize(offsets[0].size());
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        for (std::size_t i = 0; i < weights.size(); ++i)
          weights[i] = operands[0].table.entries[starts[0][lane] + offsets[0][i]] *
                       operands[1].table.entries[starts[1][lane] + offsets[1][i]];
        for (std::size_t i = node.summed.size(), rest = pick(weights, bits); i-- > 0;
             rest /= sizes[node.summed[i]])
          values[node.summed[i] * lane_count + lane] =
              static_cast<std::uint32_t>(rest % sizes[node.summed[i]]);
      }
    });
    return values;
  }

 private:
  using Operand = typename Multiplication<Real>::Operand;

  [[nodiscard]] const std::vector<Node>& nodes() const { return plan_->tree.nodes; }
  [[nodiscard]] Operand operand(std::uint32_t index) const {
    return {*tables_[index], nodes()[index].scope};
  }

  // Halves the range again and again, each time by a coin for the lighter half.
  static std::size_t pick(std::span<const Real> weights, RandomBits& bits) {
    const Real* const all = weights.data();
    while (weights.size() > 1) {
      const std::size_t half = weights.size() / 2;
      std::array<Real, 2> sums{};
      for (std::size_t i = 0; i < weights.size(); ++i) sums[i < half ? 0 : 1] += weights[i];
      const bool is_first_lighter = sums[0] < sums[1];
      const WideFloat chance = sums[is_first_lighter ? 0 : 1] / (sums[0] + sums[1]);
      weights = bits.coin(chance.to_double()) == is_first_lighter ? weights.first(half)
                                                                  : weights.subspan(half);
    }
    return static_cast<std::size_t>(weights.data() - all);
  }

  [[nodiscard]] Table<Real> multiply(Operand a, Operand b, const Node& shape, Buffer<Real> room,
                                     unsigned threads, const Watch& watch) const {
    room.prepare(static_cast<std::size_t>(shape.entries));
    return Multiplication<Real>{a, b, shape.scope, plan_->tree.sizes}.run(std::move(room), threads,
                                                                          plan_->simd, watch);
  }

  // Fills in the nodes from `first` up to `last` that are missing.
  void compute(std::size_t first, std::size_t last, unsigned threads, const Watch& watch,
               FunctionRef<bool(std::uint32_t)> keeps) {
    // A large table is often followed by one of its size, and fresh pages cost as much as filling.
    Buffer<Real> spare;
    for (std::size_t index = first; index < last; ++index) {
      const Node& node = nodes()[index];
      if (tables_[index]) continue;
      if (node.is_leaf()) {
        tables_[index] = std::make_shared<Table<Real>>(Table<Real>::of((*leaves_)[index]));
        continue;
      }
      const bool fits = static_cast<double>(spare.size()) == node.entries;
      if (static_cast<double>(spare.size()) < 16 * node.entries && !fits) spare = {};
      tables_[index] = std::make_shared<Table<Real>>(
          multiply(operand(node.left), operand(node.right), node,
                   fits ? std::exchange(spare, {}) : Buffer<Real>{}, threads, watch));
      for (const std::uint32_t child : {node.left, node.right}) {
        if (keeps(child)) continue;
        if (tables_[child]->entries.size() > spare.size())
          spare = std::move(tables_[child]->entries);
        tables_[child].reset();
      }
    }
  }

  // Visits the nodes from the root down, each while the tables of its children are at hand.
  void descend(unsigned threads, const Watch& watch, FunctionRef<void(std::uint32_t)> visit) {
    const Scope& starts = plan_->stretches.starts;
    for (std::size_t stretch = starts.size() - 1; stretch-- > 0;) {
      compute(starts[stretch], starts[stretch + 1], threads, watch,
              [](std::uint32_t /*child*/) { return true; });
      for (std::uint32_t index = starts[stretch + 1]; index-- > starts[stretch];) {
        tables_[index].reset();
        visit(index);
      }
    }
  }

  const ContractionPlan* plan_;
  std::shared_ptr<const Leaves> leaves_;
  std::vector<std::shared_ptr<Table<Real>>> tables_;  // by node
  WideFloat total_;
};

}  // namespace lllsat::detail
