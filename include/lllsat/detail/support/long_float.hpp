#pragma once

// Scaling by a power of ten. Repeated squaring multiplies a rounding error by the exponent, so a
// double would lose five digits at 10^100000. With 128 bits the loss stays far below a double's.

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace lllsat::detail {

/// A positive number: a fraction from 1/2 to 1, in 128 bits, times 2^`exponent`.
struct LongFloat {
  std::array<std::uint32_t, 4> limbs;  ///< least significant first
  std::int64_t exponent;

  /// `whole` times 2^`twos`, for `whole` above 0.
  static LongFloat of(std::uint64_t whole, std::int64_t twos) {
    const int zeros = std::countl_zero(whole);
    whole <<= zeros;
    return {{0, 0, static_cast<std::uint32_t>(whole), static_cast<std::uint32_t>(whole >> 32U)},
            twos + 64 - zeros};
  }

  /// The first 64 bits of the fraction.
  [[nodiscard]] std::uint64_t leading() const {
    return (std::uint64_t{limbs[3]} << 32U) | limbs[2];
  }

  /// Rounds down.
  [[nodiscard, gnu::noinline]] LongFloat times(const LongFloat& other) const {
    std::array<std::uint32_t, 8> full{};
    for (std::size_t i = 0; i < 4; ++i) {
      std::uint64_t carry = 0;
      for (std::size_t j = 0; j < 4; ++j, carry >>= 32U) {
        carry += full[i + j] + std::uint64_t{limbs[i]} * other.limbs[j];
        full[i + j] = static_cast<std::uint32_t>(carry);
      }
      full[i + 4] = static_cast<std::uint32_t>(carry);
    }
    const unsigned shift = 1 - (full[7] >> 31U);
    LongFloat product{{}, exponent + other.exponent - shift};
    for (std::size_t i = 0; i < 4; ++i)
      product.limbs[i] = (full[i + 4] << shift) | ((full[i + 3] >> 31U) & shift);
    return product;
  }

  [[nodiscard]] LongFloat times_ten_to(std::int64_t power) const {
    constexpr std::uint32_t fifth = 0xCCCCCCCC;  // the repeating digits of 4/5
    LongFloat square = power < 0 ? LongFloat{{fifth, fifth, fifth, fifth}, -3} : of(10, 0);
    LongFloat product = *this;
    for (; power != 0; power /= 2) {
      if (power % 2 != 0) product = product.times(square);
      if (power / 2 != 0) square = square.times(square);
    }
    return product;
  }
};

}  // namespace lllsat::detail
