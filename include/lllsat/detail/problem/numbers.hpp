#pragma once

// The weights of a formula in any number type, for a count that must be vouched for.

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <string_view>
#include <vector>

#include "lllsat/detail/problem/weights.hpp"
#include "lllsat/detail/support/product.hpp"

namespace lllsat::detail {

inline bool has_negative(std::span<const WideFloat> weights) {
  for (const WideFloat& weight : weights) {
    if (weight.is_negative()) return true;
  }
  return false;
}

/// A number type that holds any fraction with no error, such as GMP's rationals.
template <class Number>
concept HoldsFractions = std::numeric_limits<Number>::is_exact &&
                         !std::numeric_limits<Number>::is_integer && requires(const Number& a) {
                           { a / a } -> std::convertible_to<Number>;
                           { a < a } -> std::convertible_to<bool>;
                         };

template <class Number>
Number whole_number(std::string_view digits) {
  Number value(0);
  for (const char digit : digits) value = Number(value * Number(10)) + Number(digit - '0');
  return value;
}

/// `number` times `base`^`exponent`.
template <HoldsFractions Number>
Number scaled(const Number& number, int base, std::int64_t exponent) {
  Number power(1);
  Number square(base);
  for (std::int64_t left = exponent; left != 0; left /= 2) {
    if (left % 2 != 0) power = power * square;
    if (left / 2 != 0) square = square * square;
  }
  return exponent < 0 ? Number(number / power) : Number(number * power);
}

template <class Number>
Number to_number(const WideFloat& weight) {
  if constexpr (HoldsFractions<Number>) {
    // The mantissa goes in as two pieces that each fit an int.
    const auto whole = static_cast<std::int64_t>(weight.mantissa() * 0x1p53);
    constexpr int piece = 1 << 27;
    return scaled<Number>(Number(Number(static_cast<int>(whole / piece)) * Number(piece)) +
                              Number(static_cast<int>(whole % piece)),
                          2, weight.exponent() - 53);
  } else {
    return Number(weight);
  }
}

template <class Number>
Number to_number(const Ball& ball) {
  if constexpr (std::same_as<Number, Ball>) {
    return ball;
  } else {
    return to_number<Number>(ball.value());
  }
}

template <class Number>
Number to_number(const Numeral& numeral) {
  if constexpr (HoldsFractions<Number>) {
    const Number ratio =
        whole_number<Number>(numeral.top.digits) / whole_number<Number>(numeral.bottom.digits);
    const auto size = scaled(ratio, 10, numeral.top.exponent - numeral.bottom.exponent);
    const Number signed_size = size * Number(numeral.top.negative != numeral.complement ? -1 : 1);
    return signed_size + Number(numeral.complement ? 1 : 0);
  } else {
    return to_number<Number>(numeral.rounded);
  }
}

template <class Number>
concept TakesWeights = HoldsWeights<Number> || HoldsFractions<Number>;

template <class Number>
Number whole_multiplier(const Cnf& formula) {
  return whole_number<Number>(formula.multiplier().digits) *
         power_of_two<Number>(formula.multiplier().power_of_two);
}

/// The formula's multiplier and factor, and the scale of its tables.
template <class Number>
Number multiplier_of(const Cnf& formula) {
  auto whole = whole_multiplier<Number>(formula);
  if constexpr (TakesWeights<Number>) {
    const Numeral* const written = formula.written_weight(factor_key);
    return whole * to_number<Number>(scale_of_tables(formula)) *
           (written != nullptr ? to_number<Number>(*written) : to_number<Number>(formula.factor()));
  } else {
    return whole;
  }
}

/// `fraction` to a float's precision. Its binary digits are found by comparisons.
template <HoldsFractions Number>
Ball to_ball(Number fraction) {
  const int sign = fraction < Number(0) ? -1 : 1;
  fraction = fraction * Number(sign);
  if (!(Number(0) < fraction)) return {};
  const int direction = fraction < Number(1) ? -1 : 1;
  const auto lies_beyond = [&](std::int64_t twos) {
    return (scaled(fraction, 2, -direction * twos) < Number(1)) == (direction < 0);
  };
  std::int64_t step = 1;
  while (lies_beyond(step)) step *= 2;
  std::int64_t twos = 0;
  for (; step > 0; step /= 2) twos += lies_beyond(twos + step) ? step : 0;
  twos = direction < 0 ? -twos - 1 : twos;

  fraction = scaled(fraction, 2, -twos);  // from 1 to 2
  std::uint64_t digits = 0;
  constexpr int wanted = 62;
  for (int digit = 0; digit < wanted; ++digit) {
    const int bit = fraction < Number(1) ? 0 : 1;
    digits = 2 * digits + static_cast<unsigned>(bit);
    fraction = Number(fraction + Number(-bit)) * Number(2);
  }
  const bool exact = digits % (1U << (wanted - 53)) == 0 && !(Number(0) < fraction);
  return Ball{sign * static_cast<double>(digits) * WideFloat::power_of_two(twos + 1 - wanted),
              exact ? 0 : 2 * unit_roundoff};
}

/// The weight of one of the formula's literals that counts.
template <class Number>
Number literal_weight(const Cnf& formula, const WeightTables& tables, int literal) {
  const Numeral* const written = formula.written_weight(literal);
  Number own = written != nullptr ? to_number<Number>(*written)
                                  : to_number<Number>(formula.weights().literal_weight(literal));
  if (tables.policy.empty()) return own;
  return own * to_number<Number>(tables.policy_weight(literal));
}

/// The weights of a lowered problem, of which `rounded` are the floats. A variable after the
/// formula's own is a switch, or else weighs 1.
template <class Number>
std::vector<Number> weights_as(const Cnf& formula, const WeightTables& tables,
                               std::span<const WideFloat> rounded, const Watch& watch) {
  std::vector<Number> weights;
  weights.reserve(rounded.size());
  for (int variable = 1; weights.size() < rounded.size(); ++variable) {
    if (variable % 64 == 0) watch.poll();
    const WideFloat& when_true = rounded[weights.size()];
    if (variable <= formula.variable_count() ? !formula.weighs(variable) : when_true == 1) {
      for (int side = 0; side < 2; ++side) weights.push_back(Number(1));
    } else if (variable <= formula.variable_count()) {
      for (const int literal : {variable, -variable})
        weights.push_back(literal_weight<Number>(formula, tables, literal));
    } else {
      // The error of a power of e grows with its exponent.
      const double error = tables.are_rounded ? 4 * (1 - when_true.log()) * unit_roundoff : 0;
      const auto violated = to_number<Number>(Ball{when_true, error});
      weights.push_back(violated);
      weights.push_back(Number(1) + Number(Number(-1) * violated));
    }
  }
  return weights;
}

}  // namespace lllsat::detail
