#pragma once

// The ordered decision diagram that a sweep leaves. It is a circuit in a fifth of the room, and a
// pass over it needs the values of only two layers at a time.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/exact/circuit/circuit.hpp"
#include "lllsat/detail/problem/solved.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/function_ref.hpp"

namespace lllsat::detail {

class Layers final : public Solved {
 public:
  struct Shape {
    Array<Variable> order;
    /// Entry 2 s + b of a layer is the state of the next to which value b takes state s. State 0 is
    /// the dead end. The first layer has one other, and so has the end.
    std::vector<Array<std::uint32_t>> children;
  };

  explicit Layers(Shape shape)
      : order_(std::move(shape.order)), children_(std::move(shape.children)) {}

  [[nodiscard]] double size() const override {
    std::size_t states = 0;
    for (std::size_t layer = 0; layer < order_.size(); ++layer) states += width(layer) - 1;
    return static_cast<double>(states);
  }

  [[nodiscard]] Ball weigh(std::span<const Ball> weights, const Watch& watch) const override {
    if (weights.empty()) return from_digits<Ball>(digits({}, watch));
    return ascend<Ball>(weights, watch,
                        [](std::size_t /*layer*/, std::span<const Ball> /*below*/) {});
  }

  [[nodiscard, gnu::noinline]] std::vector<int> digits(std::span<const WideFloat> weights,
                                                       const Watch& watch) const override {
    if (!weights.empty()) return count(weights, watch);
    if (plain_count_.empty()) plain_count_ = count({}, watch);
    return plain_count_;
  }

  [[nodiscard, gnu::noinline]] std::vector<WideFloat> marginals(std::span<const WideFloat> weights,
                                                                const Watch& watch) const override {
    std::vector<Array<WideFloat>> values(order_.size());
    const auto total = ascend<WideFloat>(
        weights, watch,
        [&](std::size_t layer, std::span<const WideFloat> below) { values[layer].append(below); });
    std::vector<WideFloat> chances(2 * order_.size());
    Array<WideFloat> above(2, total.is_zero() ? 0 : 1 / total);
    for (std::size_t layer = 0; layer < order_.size(); ++layer) {
      Array<WideFloat> next(values[layer].size());
      const std::array<WideFloat, 2> own = weights_at(layer, weights);
      for (std::size_t edge = 2; edge < children_[layer].size(); ++edge) {
        watch.poll_at(edge);
        const WideFloat reach = above[edge / 2] * own[edge % 2];
        next[children_[layer][edge]] += reach;
        chances[literal_at(layer, edge % 2).code] += reach * values[layer][children_[layer][edge]];
      }
      above = std::move(next);
    }
    return chances;
  }

  [[nodiscard, gnu::noinline]] ExactDraw sampler(std::span<const WideFloat> weights,
                                                 const Watch& watch) const override {
    // By state: the chance of the less likely value, negated if that is false, or -1 for never
    // false.
    const auto odds = std::make_shared<std::vector<Array<double>>>(order_.size());
    const auto note = [&](std::size_t layer, std::span<const WideFloat> below) {
      const std::array<WideFloat, 2> own = weights_at(layer, weights);
      (*odds)[layer].resize(width(layer));
      for (std::size_t state = 1; state < width(layer); ++state) {
        const WideFloat low = own[0] * below[children_[layer][2 * state]];
        const WideFloat high = own[1] * below[children_[layer][2 * state + 1]];
        if (high.is_zero()) continue;
        const bool is_low_rare = low < high;
        const double chance = ((is_low_rare ? low : high) / (low + high)).to_double();
        (*odds)[layer][state] = !is_low_rare ? chance : (chance > 0 ? -chance : -1);
      }
    };
    if (ascend<WideFloat>(weights, watch, note).is_zero()) return {};
    return [this, odds](std::span<Word> values, RandomBits& bits, const Watch& own) {
      draw(*odds, values, bits, own);
    };
  }

  /// It takes about `circuit_words` for each state.
  [[nodiscard, gnu::noinline, gnu::cold]] Circuit to_circuit(const Watch& watch) const {
    constexpr std::uint32_t dead = ~0U;
    FlatLists<std::uint32_t> nodes;
    Array<std::uint32_t> below(2, dead);  // by state: its node
    for (std::size_t i = 0; i < Branch::header; ++i) nodes.push(0);
    nodes.close();
    below[1] = 0;
    for (std::size_t layer = order_.size(); layer-- > 0;) {
      Array<std::uint32_t> here(width(layer), dead);
      for (std::size_t state = 1; state < here.size(); ++state) {
        watch.poll_at(nodes.size());
        for (const std::size_t value : {0U, 1U}) {
          const std::uint32_t child = below[children_[layer][2 * state + value]];
          if (child == dead) continue;
          for (const std::uint32_t word : {1U, 0U, 1U, literal_at(layer, value).code, child})
            nodes.push(word);
          here[state] = static_cast<std::uint32_t>(nodes.size());
        }
        if (here[state] != dead) nodes.close();
      }
      below = std::move(here);
    }
    return {static_cast<Variable>(order_.size()), {}, std::move(nodes)};
  }
  static constexpr double circuit_words = 11;

 private:
  [[nodiscard]] std::size_t width(std::size_t layer) const { return children_[layer].size() / 2; }
  [[nodiscard]] Literal literal_at(std::size_t layer, std::size_t value) const {
    return Literal::of(order_[layer], value == 0);
  }

  template <class Number>
  [[nodiscard]] std::array<Number, 2> weights_at(std::size_t layer,
                                                 std::span<const Number> weights) const {
    if (weights.empty()) return {Number(1), Number(1)};
    return {weights[literal_at(layer, 0).code], weights[literal_at(layer, 1).code]};
  }

  // Returns the count. `visit` gets each layer, with the counts of the states of the next.
  template <class Number>
  [[gnu::noinline]] Number ascend(
      std::span<const Number> weights, const Watch& watch,
      FunctionRef<void(std::size_t, std::span<const Number>)> visit) const {
    Array<Number> below(2);
    Array<Number> here;
    below[1] = Number(1);
    Meter meter{watch};
    for (std::size_t layer = order_.size(); layer-- > 0; below.swap(here)) {
      visit(layer, below);
      const std::array<Number, 2> own = weights_at(layer, weights);
      here.resize(width(layer));
      for (std::size_t state = 1; state < here.size(); ++state) {
        meter.charge(20);
        here[state] = own[0] * below[children_[layer][2 * state]] +
                      own[1] * below[children_[layer][2 * state + 1]];
      }
    }
    return below[1];
  }

  // The counts of a layer have the same number of limbs, of two digits each.
  [[nodiscard, gnu::noinline]] std::vector<int> count(std::span<const WideFloat> weights,
                                                      const Watch& watch) const {
    constexpr unsigned limb_bits = 2 * digit_bits;
    Array<std::uint64_t> below(2);
    Array<std::uint64_t> here;
    below[1] = 1;
    std::size_t limbs = 1;
    std::uint64_t tops = 0;  // all the highest limbs together
    Meter meter{watch};
    for (std::size_t layer = order_.size(); layer-- > 0; below.swap(here)) {
      const std::array<WideFloat, 2> own = weights_at(layer, weights);
      const std::size_t low_stride = own[0].is_zero() ? 0 : limbs;
      const std::size_t high_stride = own[1].is_zero() ? 0 : limbs;
      const std::size_t grown = limbs + (std::exchange(tops, 0) >> (limb_bits - 1));
      here.resize(width(layer) * grown);
      for (std::size_t edge = 0; edge < children_[layer].size(); edge += 2) {
        meter.charge(2 * grown);
        const std::uint64_t* const low = &below[children_[layer][edge] * low_stride];
        const std::uint64_t* const high = &below[children_[layer][edge + 1] * high_stride];
        std::uint64_t* const out = &here[edge / 2 * grown];
        std::uint64_t carry = 0;
        for (std::size_t i = 0; i < limbs; ++i, carry >>= limb_bits) {
          carry += low[i] + high[i];
          out[i] = carry % (std::uint64_t{1} << limb_bits);
        }
        if (grown > limbs) out[limbs] = carry;
        tops |= out[grown - 1];
      }
      limbs = grown;
    }
    std::vector<int> digits;
    for (std::size_t i = 2 * limbs; i-- > 0;)
      digits.push_back(
          static_cast<int>((below[limbs + i / 2] >> (i % 2 * digit_bits)) % (1U << digit_bits)));
    return digits;
  }

  [[gnu::noinline]] void draw(const std::vector<Array<double>>& odds, std::span<Word> values,
                              RandomBits& bits, const Watch& watch) const {
    std::array<std::size_t, lane_count> states{};
    states.fill(1);
    for (std::size_t layer = 0; layer < order_.size(); ++layer) {
      watch.poll_at(128 * layer + 127);
      Word drawn{};
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        const double chance = odds[layer][states[lane]];
        const std::size_t value =
            bits.coin(chance == -1 ? 0 : std::abs(chance)) != (chance < 0) ? 1 : 0;
        drawn.limbs[lane / 64] |= std::uint64_t{value} << (lane % 64);
        states[lane] = children_[layer][2 * states[lane] + value];
      }
      values[order_[layer]] = drawn;
    }
  }

  Array<Variable> order_;
  std::vector<Array<std::uint32_t>> children_;
  mutable std::vector<int> plain_count_;  // a count reads it twice: as a float, and in full
};

}  // namespace lllsat::detail
