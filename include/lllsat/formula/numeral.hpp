#pragma once

// A weight as a file wrote it. Most decimals have no float, and where terms cancel, only the digits
// themselves give the count.

#include <cstdint>
#include <string>

#include "lllsat/core/ball.hpp"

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

  [[nodiscard]] bool has_fraction_of(const Numeral& other) const {
    return top == other.top && bottom == other.bottom;
  }
};

}  // namespace lllsat::detail
