#pragma once

// Numbers as files write them. They stay decimal until 1 - W has been taken: rounding W first would
// turn the complement of 0.99999999999999999999 into 0, and a count with it.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/io/words.hpp"

namespace lllsat::detail {

/// `digits` times 10^`exponent`.
struct Decimal {
  bool negative = false;
  std::string digits;
  std::int64_t exponent = 0;
};

inline constexpr std::uint64_t max_decimal_exponent = 100'000;

/// Drops a leading sign, and says whether it was a minus.
inline bool take_sign(std::string_view& word) {
  const bool negative = word.starts_with('-');
  if (negative || word.starts_with('+')) word.remove_prefix(1);
  return negative;
}

LLLSAT_COLD inline std::optional<Decimal> parse_decimal(std::string_view word) {
  Decimal number;
  number.negative = take_sign(word);
  if (const std::size_t mark = word.find_first_of("eE"); mark != std::string_view::npos) {
    std::string_view power = word.substr(mark + 1);
    const bool down = take_sign(power);
    if (!all_digits(power) || saturated(power) > max_decimal_exponent) return std::nullopt;
    number.exponent = static_cast<std::int64_t>(saturated(power)) * (down ? -1 : 1);
    word = word.substr(0, mark);
  }
  number.digits = word;
  if (const std::size_t point = word.find('.'); point != std::string_view::npos) {
    number.digits.erase(point, 1);
    number.exponent -= static_cast<std::int64_t>(number.digits.size() - point);
  }
  if (!all_digits(number.digits)) return std::nullopt;
  return number;
}

LLLSAT_COLD inline WideFloat rounded(const Decimal& number) {
  const std::size_t first = number.digits.find_first_not_of('0');
  if (first == std::string::npos) return {};
  // Whole steps of 10^256 are taken out, which leaves a number within a double's range.
  const std::int64_t steps =
      (number.exponent + static_cast<std::int64_t>(number.digits.size() - first)) / 256;
  // Written with no decimal point, it reads the same in every locale.
  const std::string plain = number.digits + 'e' + std::to_string(number.exponent - 256 * steps);
  WideFloat value = std::strtod(plain.c_str(), nullptr);
  WideFloat step = steps < 0 ? 1e-256 : 1e256;
  for (std::int64_t left = std::abs(steps); left != 0; left /= 2, step *= step) {
    if (left % 2 == 1) value *= step;
  }
  return number.negative ? -value : value;
}

/// |a| - |b|, exactly. The two must be of like size, which bounds the digits needed.
LLLSAT_COLD inline Decimal difference(Decimal a, Decimal b) {
  const std::int64_t exponent = std::min(a.exponent, b.exponent);
  a.digits.append(static_cast<std::size_t>(a.exponent - exponent), '0');
  b.digits.append(static_cast<std::size_t>(b.exponent - exponent), '0');
  const std::size_t size = std::max(a.digits.size(), b.digits.size());
  a.digits.insert(0, size - a.digits.size(), '0');
  b.digits.insert(0, size - b.digits.size(), '0');
  const bool negative = a.digits < b.digits;
  if (negative) a.digits.swap(b.digits);
  int borrow = 0;
  for (std::size_t i = size; i-- > 0;) {
    const int digit = a.digits[i] - b.digits[i] - borrow;
    borrow = digit < 0 ? 1 : 0;
    a.digits[i] = static_cast<char>('0' + digit + 10 * borrow);
  }
  return {negative, std::move(a.digits), exponent};
}

/// The product of two strings of digits, with no leading zero.
LLLSAT_COLD inline std::string product(std::string_view a, std::string_view b) {
  std::string result(a.size() + b.size(), '0');
  for (std::size_t i = a.size(); i-- > 0;) {
    int carry = 0;
    for (std::size_t j = b.size(); j-- > 0;) {
      carry += result[i + j + 1] - '0' + (a[i] - '0') * (b[j] - '0');
      result[i + j + 1] = static_cast<char>('0' + carry % 10);
      carry /= 10;
    }
    result[i] = static_cast<char>('0' + carry);
  }
  return result.erase(0, std::min(result.find_first_not_of('0'), result.size() - 1));
}

/// A weight W, and 1 - W, each correctly rounded but for a few units in the last place.
struct Weight {
  WideFloat value;
  WideFloat complement;
};

/// Reads a decimal, a number in scientific notation, or a fraction of two such.
LLLSAT_COLD inline std::optional<Weight> parse_weight(std::string_view word) {
  const std::size_t slash = word.find('/');
  const auto top = parse_decimal(word.substr(0, slash));
  const auto bottom = parse_decimal(slash == std::string_view::npos ? "1" : word.substr(slash + 1));
  if (!top || !bottom || bottom->negative) return std::nullopt;
  const WideFloat divisor = rounded(*bottom);
  if (divisor.is_zero()) return std::nullopt;
  const WideFloat value = rounded(*top) / divisor;
  const double size = value.to_double();
  if (size < 0.5 || size > 2) return Weight{value, WideFloat{1} - value};
  return Weight{value, rounded(difference(*bottom, *top)) / divisor};
}

}  // namespace lllsat::detail
