#pragma once

// Hashing counts points, so a weight has to become a number of points. A biased variable is made a
// function of k new fair bits: its lighter literal is true when they spell a number below K. The
// ratio K : (2^k - K) is near that of the two weights, and what it misses is kept as a discount on
// one of the literals. So no weight is rounded, and a poor ratio costs only time.

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/estimate/hashing/kernel.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

struct BiasedCoin {
  /// No more variables are hashed than this: solving so many xors takes a second for each cell.
  static constexpr std::uint32_t max_bits = 6000;

  std::uint32_t bits = 0;   ///< k; above `max_bits` if the weights are too far apart
  std::uint64_t below = 0;  ///< K
  double excess = 1;        ///< the weight of a point with the lighter literal, over one without
  WideFloat unit{1};        ///< the greater of those weights

  /// The fewest bits for which |ln `excess`| is at most `tolerance`. Both weights are positive.
  [[gnu::noinline, gnu::cold]] static BiasedCoin of(WideFloat light, WideFloat heavy,
                                                    double tolerance) {
    BiasedCoin coin;
    WideFloat ideal = light / (light + heavy);
    WideFloat even = light + heavy;  // over 2^k
    for (coin.bits = 1; coin.bits <= max_bits; ++coin.bits) {
      ideal *= WideFloat{2};
      even *= WideFloat{0.5};
      const double below = std::max(1.0, std::round(ideal.to_double()));
      const double share = std::ldexp(below, -static_cast<int>(coin.bits));
      // Per point, in units of the sum of the two weights over 2^k.
      const double with = (ideal / WideFloat{below}).to_double();
      const double without = (heavy / (light + heavy)).to_double() / (1 - share);
      coin.excess = with / without;
      if (coin.excess < std::exp(-tolerance) || coin.excess > std::exp(tolerance)) continue;
      coin.below = static_cast<std::uint64_t>(below);
      coin.unit = even * WideFloat{std::max(with, without)};
      break;
    }
    return coin;
  }

  /// Ties `light` to the bits from `first` on, the highest digit first. They come before it.
  [[gnu::noinline, gnu::cold]] void add_to(Kernel& kernel, Literal light, Variable first) const {
    // A digit that differs from K's settles the matter, unless an earlier one differs the other
    // way.
    Array<Literal> earlier_above;
    Array<Literal> earlier_below;
    Clauses& clauses = kernel.problem.clauses;
    const auto close = [&](const Array<Literal>& earlier, Literal digit, Literal outcome) {
      for (const Literal literal : earlier) clauses.push(literal);
      if (digit != outcome) clauses.push(digit);
      clauses.push(outcome);
      clauses.close();
    };
    for (std::uint32_t place = 0; place < bits; ++place) {
      const Literal digit = Literal::of(first + place);
      const std::uint32_t shift = bits - 1 - place;
      if (shift < 64 && ((below >> shift) & 1U) != 0) {
        close(earlier_above, digit, light);
        earlier_below.push_back(~digit);
      } else {
        close(earlier_below, ~digit, ~light);
        earlier_above.push_back(digit);
      }
    }
    close(earlier_below, ~light, ~light);
    kernel.discounts.push_back(excess < 1 ? Kernel::Discount{light, excess}
                                          : Kernel::Discount{~light, 1 / excess});
    kernel.scale *= unit;
  }
};

}  // namespace lllsat::detail
