#pragma once

// Metropolis's rule on sliced bits: a lane pays a price of m units with chance e^(-m * unit). That
// is a product over the price's digits in base 4, and one pass of random words settles a digit in
// all lanes.

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "lllsat/core/simd.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

class Toll {
 public:
  /// For prices below 2^`places` units.
  Toll(double unit, std::size_t places) : digits_(places) {
    for (std::size_t place = 0; place < places; ++place) {
      for (unsigned digit = 1; digit < 4; ++digit) {
        double chance = -std::expm1(-std::ldexp(digit * unit, static_cast<int>(place)));
        for (std::uint8_t& ones : digits_[place].ones) {
          chance *= 2;
          if (chance >= 1) ones |= static_cast<std::uint8_t>(1U << (digit - 1));
          chance -= chance >= 1 ? 1 : 0;
        }
        digits_[place].rests[digit - 1] = chance;
      }
    }
  }

  /// The lanes that refuse a price of `low` times 2^`place` units, plus `high` times twice that. As
  /// in BiasKernel, a lane takes the digit of its chance at its first set bit.
  template <class L>
  LLLSAT_INLINE L refusing(const L& low, const L& high, std::size_t place, RandomBits& bits) const {
    alignas(64) std::array<Word, 8>
        unions;  // NOLINT(*-member-init): of the lanes with digits 1, 2 and 3
    store(unions[0], L{});
    store(unions[1], low & ~high);
    store(unions[2], high & ~low);
    store(unions[3], low ^ high);
    store(unions[4], low & high);
    store(unions[5], low);
    store(unions[6], high);
    store(unions[7], low | high);
    const Word* coins = bits.words(depth);
    L open = low | high;
    L refused{};
    for (const std::uint8_t ones : digits_[place].ones) {
      const L coin = load<L>(*coins++);
      refused = refused | (open & coin & load<L>(unions[ones]));
      open = open & ~coin;
    }
    store(unions[0], open);
    if (!unions[0].any()) return refused;
    for (unsigned i = 0; i < 3; ++i)
      refused = refused | load<L>(bits.coins(digits_[place].rests[i], unions[0] & unions[1U << i]));
    return refused;
  }

 private:
  // So many binary digits of a chance seldom leave a lane undecided.
  static constexpr std::size_t depth = 12;

  // The chances of refusing 1, 2 and 3 times a power of two.
  struct Chances {
    std::array<std::uint8_t, depth> ones;  // by binary digit: a bit for each that has a 1 there
    std::array<double, 3> rests;
  };

  std::vector<Chances> digits_;  // by the power
};

}  // namespace lllsat::detail
