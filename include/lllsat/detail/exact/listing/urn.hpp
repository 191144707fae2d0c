#pragma once

// Drawing without replacement, however uneven the weights. A draw is a sequence of two-way choices,
// each fixed by those before it. A tree holds the sequences that were drawn, and for each side of a
// choice the share of its weight that is left. Shares are sums of what is left, never differences,
// so the last solution is found as precisely as the first.

#include <array>
#include <cstddef>
#include <utility>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

class Urn {
 public:
  explicit Urn(RandomBits bits) : bits_(std::move(bits)) { forks_.push_back({}); }

  [[nodiscard]] bool empty() const { return forks_[0].left[0].is_zero(); }
  [[nodiscard]] double bytes() const {
    return 2.0 * sizeof(Fork) * static_cast<double>(forks_.size());
  }

  /// The next choice of a draw, between sides of these weights. True for the second.
  bool choose(const WideFloat& first, const WideFloat& second) {
    if (first.is_zero() || second.is_zero()) return first.is_zero();
    const Step last = path_.empty() ? Step{} : path_.back();
    if (forks_[last.fork].next[last.side] == 0) {
      forks_[last.fork].next[last.side] = forks_.size();
      forks_.push_back({});
    }
    const std::size_t fork = forks_[last.fork].next[last.side];
    const std::array left{first * forks_[fork].left[0], second * forks_[fork].left[1]};
    // The less likely side is the one whose chance a double holds precisely.
    const std::size_t rare = left[0] < left[1] ? 0 : 1;
    const std::size_t side =
        bits_.coin((left[rare] / (left[0] + left[1])).to_double()) ? rare : 1 - rare;
    path_.push_back({fork, side, {first, second}});
    return side == 1;
  }

  /// Ends a draw, and takes it out.
  void remove_drawn() {
    WideFloat share = 0;
    for (; !path_.empty(); path_.pop_back()) {
      const auto& [fork, side, weights] = path_.back();
      std::array<WideFloat, 2>& left = forks_[fork].left;
      left[side] = share;
      share = (weights[0] * left[0] + weights[1] * left[1]) / (weights[0] + weights[1]);
    }
    forks_[0].left[0] = share;
  }

 private:
  struct Fork {
    std::array<WideFloat, 2> left{1, 1};
    std::array<std::size_t, 2> next{};  // 0 until a draw has gone that way
  };
  struct Step {
    std::size_t fork = 0;
    std::size_t side = 0;
    std::array<WideFloat, 2> weights{};
  };

  RandomBits bits_;
  Array<Fork> forks_;  // the first side of the first stands for the whole
  Array<Step> path_;
};

}  // namespace lllsat::detail
