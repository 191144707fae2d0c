#pragma once

// What an exact method leaves of a part. It answers under any weights, so an assumption is a weight
// of 0 on its negation. In every member, `weights` is by literal code, or empty for all 1.

#include <functional>
#include <span>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/support/ball.hpp"
#include "lllsat/detail/support/word.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

class Circuit;

/// Fills a Word per variable with independent exact samples. Safe from many threads.
using ExactDraw = std::function<void(std::span<Word> values, RandomBits&, const Watch&)>;

class Solved {
 public:
  /// A whole count comes in digits of so many bits.
  static constexpr unsigned digit_bits = 30;

  Solved() = default;
  Solved(const Solved&) = delete;
  Solved& operator=(const Solved&) = delete;
  Solved(Solved&&) = delete;
  Solved& operator=(Solved&&) = delete;
  virtual ~Solved() = default;

  /// Null unless it is one. Listing, and counts in a caller's own fractions, need that.
  [[nodiscard]] virtual const Circuit* circuit() const { return nullptr; }
  /// The nodes, states or table entries that it stands for.
  [[nodiscard]] virtual double size() const = 0;
  /// About the memory that one thread takes to draw, beyond the values.
  [[nodiscard]] virtual double bytes_to_draw() const { return 0; }

  [[nodiscard]] virtual Ball weigh(std::span<const Ball> weights, const Watch& watch) const = 0;
  /// The count under weights of 0 and 1, from its highest digit down. It is asked only of what is
  /// no circuit, and only if the formula has no weights.
  [[nodiscard]] virtual std::vector<int> digits(std::span<const WideFloat> /*weights*/,
                                                const Watch& /*watch*/) const {
    return {};
  }

  /// By literal code: the chance that it is true, to full relative precision. All are 0 if the
  /// count is. No weight is negative, here or below.
  [[nodiscard]] virtual std::vector<WideFloat> marginals(std::span<const WideFloat> weights,
                                                         const Watch& watch) const = 0;
  /// Empty if the count is 0. It refers to this.
  [[nodiscard]] virtual ExactDraw sampler(std::span<const WideFloat> weights,
                                          const Watch& watch) const = 0;
};

/// The number that `Solved::digits` spell.
template <class Number>
Number from_digits(std::span<const int> digits) {
  Number value(0);
  for (const int digit : digits)
    value = Number(value * Number(1 << Solved::digit_bits)) + Number(digit);
  return value;
}

}  // namespace lllsat::detail
