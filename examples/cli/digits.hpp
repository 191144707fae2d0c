#pragma once

// Numbers as text, with no more digits than are known and no fewer than tell them apart.

#include <string>

#include "lllsat/result/results.hpp"

namespace cli {

inline constexpr int most_digits = 15;

/// With `digits` significant digits.
std::string decimal(double value, int digits = most_digits);

/// At most so many, whatever its size.
std::string twelve_digits(const lllsat::WideFloat& number);

/// How many digits of an exact count its rounding leaves, so that the last is off by under 1.
int supported_digits(const lllsat::CountResult& result);

/// The count's logarithm, to the decimal place that so many `digits` of the count support.
std::string logarithm(const lllsat::WideFloat& count, int digits);

/// An end of an interval, rounded away from its inside: `direction` is -1 below and 1 above.
std::string bound(const lllsat::WideFloat& end, int direction);

/// The chance of true, with twelve significant digits of the smaller of the two chances.
std::string probability(const lllsat::Chances& chances);

}  // namespace cli
