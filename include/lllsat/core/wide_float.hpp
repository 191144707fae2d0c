#pragma once

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <compare>
#include <cstdint>
#include <limits>
#include <numbers>
#include <stdexcept>
#include <string>

#include "lllsat/detail/support/long_float.hpp"

// Infinity stands for "no limit" and for the logarithm of 0. g++ still compares with it under this
// flag, but clang drops such code.
#if defined(__clang__) && defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
#error "lllsat: clang's -ffast-math drops infinities, so add -fno-finite-math-only after it"
#endif

namespace lllsat {

/// A real number with a double's 53 bits of precision and a 64-bit exponent, so that no count
/// overflows and no product of weights underflows.
class WideFloat {
 public:
  WideFloat() = default;

  /// Throws std::invalid_argument unless `value` is finite.
  WideFloat(double value) {  // NOLINT(google-explicit-constructor): a widening conversion
    if (!std::isfinite(value)) throw std::invalid_argument("a count or weight must be finite");
    int exponent = 0;
    mantissa_ = std::frexp(value, &exponent);
    exponent_ = exponent;
  }

  /// Exactly 2^`exponent`.
  static WideFloat power_of_two(std::int64_t exponent) { return normalised(1.0, exponent); }

  /// e^logarithm; minus infinity gives zero.
  static WideFloat from_log(double logarithm) {
    if (logarithm == -std::numeric_limits<double>::infinity()) return {};
    if (!(std::abs(logarithm) < 1e18)) throw std::invalid_argument("a logarithm is out of range");
    const double binary = logarithm * std::numbers::log2e;
    const double whole = std::floor(binary);
    return WideFloat{std::exp2(binary - whole)} * power_of_two(static_cast<std::int64_t>(whole));
  }

  [[nodiscard]] bool is_zero() const { return mantissa_ == 0; }     ///< whether it is 0
  [[nodiscard]] bool is_negative() const { return mantissa_ < 0; }  ///< whether it is below 0

  /// The number is exactly `mantissa()` times 2^`exponent()`. The mantissa is 0, or from 1/2 to 1
  /// in size.
  [[nodiscard]] double mantissa() const { return mantissa_; }
  [[nodiscard]] std::int64_t exponent() const { return exponent_; }  ///< see `mantissa`

  /// Logarithms of the magnitude; minus infinity for zero.
  [[nodiscard]] double log() const { return static_cast<double>(log2() * ln2); }
  /// The same to base 10.
  [[nodiscard]] double log10() const { return static_cast<double>(log2() * log10_of_2); }

  /// The nearest double: infinite or zero when out of its range.
  [[nodiscard]] double to_double() const {
    constexpr std::int64_t beyond = 4096;
    if (exponent_ > beyond) return mantissa_ * std::numeric_limits<double>::infinity();
    return exponent_ < -beyond ? 0.0 : std::ldexp(mantissa_, static_cast<int>(exponent_));
  }

  /// Scientific notation with `digits` significant digits, such as "3.10e+2734", in any locale.
  [[nodiscard, gnu::cold]] std::string to_string(int digits = 15) const {
    digits = digits < 1 ? 1 : (digits > 17 ? 17 : digits);
    if (exponent_ < -1000 || exponent_ > 1000) return scaled_text(digits);
    std::array<char, 32> buffer{};
    char* const first = buffer.data();
    const std::string text{first, std::to_chars(first, first + buffer.size(), to_double(),
                                                std::chars_format::scientific, digits - 1)
                                      .ptr};
    const std::size_t mark = text.find('e');
    return with_exponent(text.substr(0, mark), std::stoll(text.substr(mark + 1)));
  }

  ///@{
  /// Arithmetic and comparison, rounded as for a double.
  friend WideFloat operator*(const WideFloat& a, const WideFloat& b) {
    return normalised(a.mantissa_ * b.mantissa_, a.exponent_ + b.exponent_);
  }
  friend WideFloat operator/(const WideFloat& a, const WideFloat& b) {
    if (b.is_zero()) throw std::domain_error("division of a WideFloat by zero");
    return normalised(a.mantissa_ / b.mantissa_, a.exponent_ - b.exponent_);
  }
  friend WideFloat operator+(const WideFloat& a, const WideFloat& b) {
    if (a.is_zero()) return b;
    if (b.is_zero()) return a;
    const WideFloat& large = a.exponent_ >= b.exponent_ ? a : b;
    const WideFloat& small = a.exponent_ >= b.exponent_ ? b : a;
    const std::int64_t gap = large.exponent_ - small.exponent_;
    if (gap > 64) return large;
    const auto scale = std::bit_cast<double>(static_cast<std::uint64_t>(1023 - gap) << 52U);
    return normalised(large.mantissa_ + small.mantissa_ * scale, large.exponent_);
  }
  friend WideFloat operator-(const WideFloat& a) { return normalised(-a.mantissa_, a.exponent_); }
  friend WideFloat operator-(const WideFloat& a, const WideFloat& b) { return a + -b; }
  WideFloat& operator*=(const WideFloat& other) { return *this = *this * other; }
  WideFloat& operator+=(const WideFloat& other) { return *this = *this + other; }

  friend bool operator==(const WideFloat&, const WideFloat&) = default;
  friend std::partial_ordering operator<=>(const WideFloat& a, const WideFloat& b) {
    return (a - b).mantissa_ <=> 0.0;
  }
  ///@}

 private:
  static constexpr long double ln2 = std::numbers::ln2_v<long double>;
  static constexpr long double log10_of_2 = ln2 / std::numbers::ln10_v<long double>;

  [[nodiscard]] long double log2() const {
    return std::log2(static_cast<long double>(std::abs(mantissa_))) + exponent_;
  }

  static std::string with_exponent(std::string text, std::int64_t tens) {
    return (text += tens < 0 ? "e" : "e+") += std::to_string(tens);
  }

  // Beyond a double's range: divides by the least power of ten that leaves so many whole digits.
  [[nodiscard, gnu::cold]] std::string scaled_text(int digits) const {
    const auto whole = static_cast<std::uint64_t>(std::ldexp(std::abs(mantissa_), 53));
    const double guess = log10();
    auto tens = static_cast<std::int64_t>(guess - std::abs(guess) * 1e-15) - 2;
    for (;; ++tens) {
      const auto scaled =
          detail::LongFloat::of(whole, exponent_ - 53).times_ten_to(digits - 1 - tens);
      if (scaled.exponent > 62) continue;
      std::string text = std::to_string(((scaled.leading() >> (63 - scaled.exponent)) + 1) / 2);
      if (text.size() > static_cast<std::size_t>(digits)) continue;
      if (digits > 1) text.insert(1, 1, '.');
      return with_exponent(is_negative() ? text.insert(0, 1, '-') : text, tens);
    }
  }

  // `value` is zero or a normal double, so its exponent field can be moved without frexp.
  static WideFloat normalised(double value, std::int64_t exponent) {
    WideFloat result;
    if (value == 0) return result;
    constexpr std::uint64_t field = 0x7FFULL << 52U;
    const auto bits = std::bit_cast<std::uint64_t>(value);
    result.mantissa_ = std::bit_cast<double>((bits & ~field) | (1022ULL << 52U));
    result.exponent_ = exponent + static_cast<std::int64_t>((bits & field) >> 52U) - 1022;
    return result;
  }

  double mantissa_ = 0;  // zero, or of magnitude in [1/2, 1)
  std::int64_t exponent_ = 0;
};

}  // namespace lllsat
