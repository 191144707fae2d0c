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
#include "lllsat/detail/problem/numeral.hpp"
#include "lllsat/detail/support/ball.hpp"
#include "lllsat/detail/support/long_float.hpp"
#include "lllsat/detail/text/words.hpp"

namespace lllsat::detail {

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

/// Whether a double holds `number`. It may say no to a long one that does fit.
inline bool fits_a_double(const Decimal& number) {
  std::string_view digits = number.digits;
  digits.remove_prefix(std::min(digits.find_first_not_of('0'), digits.size()));
  std::int64_t tens = number.exponent;
  for (; digits.ends_with('0'); ++tens) digits.remove_suffix(1);
  if (digits.size() > 18) return false;
  // Ten is two times five, and the twos cost no digits.
  constexpr std::uint64_t most = std::uint64_t{1} << 53U;
  std::uint64_t odd = saturated(digits);
  while (odd != 0 && odd % 2 == 0) odd /= 2;
  for (; tens < 0 && odd != 0 && odd % 5 == 0; ++tens) odd /= 5;
  for (; tens > 0 && odd != 0 && odd < most; --tens) odd *= 5;
  return odd == 0 || (tens == 0 && odd < most);
}

/// Rounded once within a double's range, and twice beyond it.
LLLSAT_COLD inline Ball rounded(const Decimal& number) {
  const std::size_t first = number.digits.find_first_not_of('0');
  if (first == std::string::npos) return {};
  const std::int64_t tens =
      number.exponent + static_cast<std::int64_t>(number.digits.size() - first);
  const std::int64_t shift = tens > -300 && tens < 300 ? 0 : tens;
  // Written with no decimal point, it reads the same in every locale.
  const std::string plain = number.digits + 'e' + std::to_string(number.exponent - shift);
  WideFloat value = std::strtod(plain.c_str(), nullptr);
  if (shift != 0) {
    const auto whole = static_cast<std::uint64_t>(value.mantissa() * 0x1p53);
    const LongFloat product = LongFloat::of(whole, value.exponent() - 53).times_ten_to(shift);
    value = static_cast<double>(product.leading()) * WideFloat::power_of_two(product.exponent - 64);
  }
  return Ball{number.negative ? -value : value,
              fits_a_double(number) ? 0 : (shift == 0 ? 1 : 3) * unit_roundoff};
}

/// `top` over `bottom`, which is above 0.
LLLSAT_COLD inline Ball rounded(const Decimal& top, const Decimal& bottom) {
  const Ball above = rounded(top);
  const Ball below = rounded(bottom);
  const WideFloat value = above.value() / below.value();
  if (below.is_exact() && below.value().mantissa() == 0.5) return above * Ball{1 / below.value()};
  const Ball back = Ball{value} * below;
  return Ball{value, back.is_exact() && above.is_exact() && back.value() == above.value()
                         ? 0
                         : 8 * unit_roundoff};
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

/// Reads a decimal, a number in scientific notation, or a fraction of two such.
LLLSAT_COLD inline std::optional<Numeral> parse_weight(std::string_view word) {
  const std::size_t slash = word.find('/');
  const auto top = parse_decimal(word.substr(0, slash));
  const auto bottom = parse_decimal(slash == std::string_view::npos ? "1" : word.substr(slash + 1));
  if (!top || !bottom || bottom->negative || rounded(*bottom).is_zero()) return std::nullopt;
  return Numeral{*top, *bottom, false, rounded(*top, *bottom)};
}

/// 1 - `weight`, to full relative precision.
LLLSAT_COLD inline Numeral complement(Numeral weight) {
  const double size = weight.rounded.value().to_double();
  weight.complement = true;
  weight.rounded = size < 0.5 || size > 2
                       ? Ball{1} + Ball{-1} * weight.rounded
                       : rounded(difference(weight.bottom, weight.top), weight.bottom);
  return weight;
}

/// `weight` times `factor`, which is no complement. Nothing if that is too long to write down.
LLLSAT_COLD inline std::optional<Numeral> product(Numeral weight, const Numeral& factor) {
  constexpr std::int64_t most_digits = 10'000;  // long multiplication is quadratic
  if (std::exchange(weight.complement, false)) {
    if (std::abs(weight.top.exponent - weight.bottom.exponent) > most_digits) return std::nullopt;
    weight.top = difference(weight.bottom, weight.top);
  }
  const auto multiply = [&](Decimal& number, const Decimal& by) {
    if (std::ssize(number.digits) + std::ssize(by.digits) > most_digits) return false;
    number = {number.negative != by.negative, product(number.digits, by.digits),
              number.exponent + by.exponent};
    return static_cast<std::uint64_t>(std::abs(number.exponent)) <= max_decimal_exponent;
  };
  if (!multiply(weight.top, factor.top) || !multiply(weight.bottom, factor.bottom))
    return std::nullopt;
  weight.rounded = rounded(weight.top, weight.bottom);
  return weight;
}

/// As `parse_decimal` reads it.
LLLSAT_COLD inline std::string to_text(const Decimal& number) {
  std::string text = number.digits;
  const std::int64_t exponent =
      std::max(number.exponent, -static_cast<std::int64_t>(max_decimal_exponent));
  const auto decimals = static_cast<std::size_t>(exponent - number.exponent);
  if (decimals > 0) text.insert(text.size() - std::min(decimals, text.size()), 1, '.');
  if (number.negative) text.insert(0, 1, '-');
  return exponent == 0 ? text : (text += 'e') += std::to_string(exponent);
}

/// Of a weight that is no complement.
LLLSAT_COLD inline std::string to_text(const Numeral& weight) {
  std::string text = to_text(weight.top);
  return weight.bottom == Decimal{} ? text : (text += '/') += to_text(weight.bottom);
}

}  // namespace lllsat::detail
