#pragma once

// A dense table of weights. Its entries are doubles around 1 times one power of two, while they lie
// close enough together that no product can leave a double's range. Otherwise they are wide floats.

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/support/buffer.hpp"

namespace lllsat::detail {

/// Thrown where doubles would overflow or underflow. The work is then done again in wide floats.
struct OutOfRange {};

/// The least entry above 0, and the largest.
struct Extent {
  double least = std::numeric_limits<double>::max();
  double most = 0;

  void add(const Extent& other) {
    *this = {std::min(least, other.least), std::max(most, other.most)};
  }
  [[nodiscard]] int low() const { return most == 0 ? 0 : std::ilogb(least); }
  [[nodiscard]] int high() const { return most == 0 ? 0 : std::ilogb(most) + 1; }
  [[nodiscard]] int middle() const { return (low() + high()) / 2; }
};

template <class Real>
struct Table {
  /// A product may reach 2 to the power of plus or minus this, which leaves room for long sums.
  static constexpr int reach = 960;

  Buffer<Real> entries;
  std::int64_t exponent = 0;
  Extent extent{};  ///< of doubles

  static Table of(std::span<const WideFloat> weights) {
    Table table{Buffer<Real>{weights.size()}};
    if constexpr (std::same_as<Real, WideFloat>) {
      std::copy(weights.begin(), weights.end(), table.entries.data());
    } else {
      std::int64_t low = std::numeric_limits<std::int64_t>::max();
      std::int64_t high = -low;
      for (const WideFloat& weight : weights) {
        if (weight.is_zero()) continue;
        low = std::min(low, weight.exponent());
        high = std::max(high, weight.exponent());
      }
      if (low <= high && high - low > std::int64_t{2} * reach) throw OutOfRange{};
      table.exponent = (low + high) / 2;
      for (std::size_t i = 0; i < weights.size(); ++i) {
        const double entry = table.entries[i] =
            (weights[i] * WideFloat::power_of_two(-table.exponent)).to_double();
        if (entry > 0) table.extent.add({entry, entry});
      }
    }
    return table;
  }

  WideFloat operator[](std::size_t index) const {
    return WideFloat{entries[index]} * WideFloat::power_of_two(exponent);
  }
};

}  // namespace lllsat::detail
