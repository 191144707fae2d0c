#pragma once

// Products of many factors. Multiplying whole numbers one by one into a growing result is quadratic
// in their total length; pairing factors of like size is nearly linear.

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/support/ball.hpp"

namespace lllsat::detail {

/// A number type of fixed size, made of a WideFloat.
template <class Number>
concept IsFloat = std::same_as<Number, WideFloat> || std::same_as<Number, Ball>;

/// A number type that can hold any weight. With the others, weights are only ever 0 or 1.
template <class Number>
concept HoldsWeights = std::constructible_from<Number, WideFloat>;

template <class Number>
Number power_of_two(std::uint64_t exponent) {
  if constexpr (IsFloat<Number>) {
    return Number(WideFloat::power_of_two(static_cast<std::int64_t>(exponent)));
  } else {
    Number result(1 << (exponent % 16));
    exponent /= 16;
    if (exponent == 0) return result;
    for (Number square(1 << 16);; square = square * square) {
      if (exponent % 2 == 1) result = result * square;
      exponent /= 2;
      if (exponent == 0) return result;
    }
  }
}

/// The product of `factors`, of which there is at least one. It uses them up.
template <class Number>
Number balanced_product(std::vector<Number>& factors) {
  for (std::size_t step = 1; step < factors.size(); step *= 2) {
    for (std::size_t i = 0; i + step < factors.size(); i += 2 * step) {
      const Number other = std::move(factors[i + step]);
      factors[i] = factors[i] * other;
    }
  }
  return std::move(factors[0]);
}

}  // namespace lllsat::detail
