#pragma once

// Sweeps the variables in one order, and keeps only the distinct states of the constraints that are
// open. The layers of states are an ordered decision diagram.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <utility>
#include <vector>

#include "lllsat/detail/exact/sweep/frontier.hpp"
#include "lllsat/detail/exact/sweep/layers.hpp"
#include "lllsat/detail/support/statistics.hpp"

namespace lllsat::detail {

class OrderedSweep {
 public:
  /// With room for the largest of the later passes.
  static constexpr double bytes_per_state = 24;

  /// `constraints` must outlive this. A state must fit so many words in this order.
  [[gnu::noinline]] OrderedSweep(const Constraints& constraints, Array<Variable> order,
                                 std::size_t words)
      : order_(std::move(order)), words_(std::bit_ceil(words)), frontier_(constraints, order_) {
    keys_.resize(words_);
  }

  [[nodiscard]] bool is_unsatisfiable() const { return width_ == 0; }
  [[nodiscard]] bool is_finished() const { return layers_.size() == order_.size(); }

  /// The states that there will be, if no layer to come is wider than the last.
  [[nodiscard]] double states_if_level() const {
    return states_ + static_cast<double>(width_) * layers_left();
  }
  /// The same if the layers grow for a while as they lately have.
  [[nodiscard]] double states_if_growing() const {
    const std::size_t recent = (layers_.size() + 3) / 4;
    if (layers_.size() <= recent) return infinity;
    const double growth = widest_.back() / widest_[layers_.size() - 1 - recent];
    return states_ + widest_.back() * layers_left() *
                         std::pow(growth, layers_left() / 2 / static_cast<double>(recent));
  }
  /// What it takes once the next layer is made.
  [[nodiscard]] double bytes() const {
    return bytes_per_state * states_ + static_cast<double>(width_ * (56 + 24 * words_));
  }

  void add_layer(Meter& meter) {
    const Step& step = frontier_.advance(order_[layers_.size()]);
    words_ == 1
        ? add_layer<1>(step, meter)
        : (words_ == 2 ? add_layer<2>(step, meter) : add_layer<Step::max_words>(step, meter));
  }

  Layers::Shape take() { return {std::move(order_), std::move(layers_)}; }

 private:
  [[nodiscard]] double layers_left() const {
    return static_cast<double>(order_.size() - layers_.size());
  }

  template <std::size_t Words>
  [[gnu::noinline]] void add_layer(const Step& step, Meter& meter) {
    using Key = std::array<std::uint64_t, Words>;
    // Keys are made a few ahead of their look-ups, so that cache misses overlap.
    constexpr std::size_t group = 32;
    const auto shift = static_cast<unsigned>(std::countl_zero(std::uint64_t{3} * width_));
    slots_.clear();
    slots_.resize(std::size_t{1} << (64 - shift));
    next_keys_.reserve(2 * width_ * Words);
    Array<std::uint32_t> children;
    children.resize(2 * width_ + 2);
    std::uint32_t count = 0;
    for (std::size_t first = 0; first < 2 * width_; first += group) {
      std::array<Key, group> keys;             // NOLINT(*-member-init): written first
      std::array<std::size_t, group> homes;    // NOLINT(*-member-init)
      std::array<std::size_t, group> parents;  // NOLINT(*-member-init)
      std::size_t alive = 0;
      for (std::size_t edge = first; edge < std::min(first + group, 2 * width_); ++edge) {
        Key key;
        std::memcpy(key.data(), &keys_[edge / 2 * Words], sizeof key);
        const bool holds = step.apply(key, edge % 2);
        std::uint64_t hash = 0;
        for (const std::uint64_t word : key)
          hash = (hash ^ word ^ (word >> 29U)) * 0x9E3779B97F4A7C15ULL;
        keys[alive] = key;
        homes[alive] = hash >> shift;
        parents[alive] = edge + 2;
        prefetch(&slots_[homes[alive]]);
        alive += holds ? 1 : 0;
      }
      for (std::size_t i = 0; i < alive; ++i) {
        std::size_t at = homes[i];
        while (slots_[at] != 0 &&
               std::memcmp(&next_keys_[(slots_[at] - 1) * Words], keys[i].data(), sizeof(Key)) != 0)
          at = (at + 1) & (slots_.size() - 1);
        if (slots_[at] == 0) {
          std::memcpy(&next_keys_[count * Words], keys[i].data(), sizeof(Key));
          slots_[at] = ++count;
        }
        children[parents[i]] = slots_[at];
      }
      meter.charge(group * (14 + 2 * step.additions.size()) + 4 * alive);
    }
    keys_.swap(next_keys_);
    states_ += static_cast<double>(std::exchange(width_, count));
    widest_.push_back(std::max(widest_.empty() ? 1 : widest_.back(), static_cast<double>(count)));
    layers_.push_back(std::move(children));
  }

  Array<Variable> order_;
  std::size_t words_;
  Frontier frontier_;
  std::vector<Array<std::uint32_t>> layers_;
  Array<double> widest_;  // by layer: of those up to it
  double states_ = 0;
  std::size_t width_ = 1;
  Array<std::uint64_t> keys_;  // of the last layer's states
  Array<std::uint64_t> next_keys_;
  Array<std::uint32_t> slots_;
};

}  // namespace lllsat::detail
