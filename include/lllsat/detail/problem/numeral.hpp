#pragma once

// A weight as a file wrote it. Most decimals have no float, and where terms cancel, only the digits
// themselves give the count.

#include <cmath>
#include <cstdint>
#include <string>

#include "lllsat/detail/support/ball.hpp"

namespace lllsat::detail {

/// `digits` times 10^`exponent`.
struct Decimal {
  bool negative = false;
  std::string digits = "1";
  std::int64_t exponent = 0;

  friend bool operator==(const Decimal&, const Decimal&) = default;
};

/// `top` over `bottom`, or 1 less that.
struct Numeral {
  Decimal top{};
  Decimal bottom{};
  bool complement = false;
  Ball rounded{1};

  /// Whether its float says it all, in few enough digits to be written back: such as 3 or 0.625.
  [[nodiscard]] bool is_plain() const {
    const double scaled = rounded.value().to_double() * 0x1p8;
    return rounded.is_zero() || (rounded.is_exact() && std::abs(scaled) >= 1 &&
                                 std::abs(scaled) < 0x1p32 && scaled == std::floor(scaled));
  }

  [[nodiscard]] bool has_fraction_of(const Numeral& other) const {
    return top == other.top && bottom == other.bottom;
  }
};

}  // namespace lllsat::detail
