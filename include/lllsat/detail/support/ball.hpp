#pragma once

// Ball arithmetic: a float that carries a bound on its own error through sums and products. Terms
// of both signs can cancel and leave nothing but rounding, and the bound then shows it.
//
// Whether a step was exact is read from the operands' bits, which no compiler flag can rearrange.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

#include "lllsat/core/wide_float.hpp"

namespace lllsat::detail {

/// The most that one rounding changes a double, relative to its size.
inline constexpr double unit_roundoff = 0x1p-53;

class Ball {
 public:
  Ball() = default;

  /// A number within `relative_error` of `value`.
  explicit Ball(const WideFloat& value, double relative_error = 0)
      : middle_(value.mantissa()),
        radius_(relative_error * std::abs(middle_)),
        exponent_(value.exponent()) {}

  [[nodiscard]] WideFloat value() const { return scaled(middle_); }
  [[nodiscard]] WideFloat lower() const { return scaled(middle_ - reach()); }
  [[nodiscard]] WideFloat upper() const { return scaled(middle_ + reach()); }
  [[nodiscard]] bool is_exact() const { return radius_ == 0; }
  [[nodiscard]] bool is_zero() const { return middle_ == 0 && is_exact(); }

  /// Whether the error is at most `share` of the value.
  [[nodiscard]] bool is_within(double share) const { return reach() <= share * std::abs(middle_); }

  friend Ball operator*(const Ball& a, const Ball& b) {
    const double middle = a.middle_ * b.middle_;
    const double carried =
        a.radius_ * std::abs(b.middle_) + b.radius_ * (std::abs(a.middle_) + a.radius_);
    const bool exact =
        carried == 0 && spare_bits(a.middle_) + spare_bits(b.middle_) >= 53 + order(middle);
    return normalised(middle, carried + (exact ? 0 : rounding(middle)), a.exponent_ + b.exponent_);
  }

  friend Ball operator+(const Ball& a, const Ball& b) {
    if (a.is_zero()) return b;
    if (b.is_zero()) return a;
    const Ball& large = a.exponent_ >= b.exponent_ ? a : b;
    const Ball& small = a.exponent_ >= b.exponent_ ? b : a;
    const std::int64_t gap = large.exponent_ - small.exponent_;
    if (gap > 64) return normalised(large.middle_, large.radius_ + 0x1p-63, large.exponent_);

    const double scale = two_to(-gap);
    const double middle = large.middle_ + small.middle_ * scale;
    const double carried = large.radius_ + small.radius_ * scale;
    const bool exact =
        carried == 0 && std::min<std::int64_t>(spare_bits(large.middle_),
                                               spare_bits(small.middle_) - gap) >= order(middle);
    return normalised(middle, carried + (exact ? 0 : rounding(middle)), large.exponent_);
  }

  Ball& operator*=(const Ball& other) { return *this = *this * other; }

 private:
  static double two_to(std::int64_t power) {
    return std::bit_cast<double>(static_cast<std::uint64_t>(1023 + power) << 52U);
  }

  // The k with |value| from 2^(k - 1) to 2^k.
  static std::int64_t order(double value) {
    return static_cast<std::int64_t>((std::bit_cast<std::uint64_t>(value) >> 52U) & 0x7FFU) - 1022;
  }

  // How many of the last bits of a double are 0.
  static int spare_bits(double value) {
    return std::countr_zero(std::bit_cast<std::uint64_t>(value) | (std::uint64_t{1} << 52U));
  }

  static double rounding(double result) { return unit_roundoff * std::abs(result); }

  // The radius is itself rounded a few times, so it is stretched by more than that can take.
  static Ball normalised(double middle, double radius, std::int64_t exponent) {
    Ball result;
    if (middle == 0 && radius == 0) return result;
    const std::int64_t shift = order(std::max(std::abs(middle), radius));
    result.middle_ = middle * two_to(-shift);
    result.radius_ = radius * two_to(-shift) * (1 + 16 * unit_roundoff);
    result.exponent_ = exponent + shift;
    return result;
  }

  // The radius, with room for the rounding of the ends.
  [[nodiscard]] double reach() const {
    return is_exact() ? 0 : radius_ + 2 * unit_roundoff * (std::abs(middle_) + radius_);
  }

  [[nodiscard]] WideFloat scaled(double part) const {
    return WideFloat{part} * WideFloat::power_of_two(exponent_);
  }

  // The larger of these two is from 1/2 to 1 in size, unless both are 0.
  double middle_ = 0;
  double radius_ = 0;
  std::int64_t exponent_ = 0;
};

}  // namespace lllsat::detail
