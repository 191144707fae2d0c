#pragma once

// An interval for a kernel's total mass M, from the masses X of independent cells. It holds at all
// times together, so the levels may follow the data, and the caller may stop when it pleases.
//
// A cell's X has mean m = M / 2^level and variance at most m. Let f(y) = (1 + max(0, 1 + y)^2) / 2,
// which never falls and is at most 1 + y + y^2 / 2. For stakes s and t fixed before the cell is
// seen,
//
//     f(s (X - m)) / (1 + s^2 m / 2)     and     f(t (1 - X / m)) / (1 + t^2 / (2 m))
//
// have means of at most 1 at the true M. By Ville's inequality, the product of either over the
// cells ever reaches 2 / delta with chance at most delta / 2. The first product falls as the
// supposed M grows, and the second rises. So M is above where the first reaches it, and below where
// the second does.

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

/// Masses and their bounds are given as logarithms to base 2.
class MassInterval {
 public:
  /// `log_odds` is ln(2 / delta), and the mass is known to be at most 2^`most`.
  MassInterval(double log_odds, double most) : log_odds_(log_odds), most_(most) {}

  /// `stake`, and the `guess` at the total, were chosen before the cell was seen.
  void add(double mass, std::uint32_t level, double stake, double guess) {
    cells_.push_back({mass, static_cast<double>(level), stake, stake * mean(guess - level)});
  }

  [[nodiscard]] double lower() const { return last_refuted(least, most_, true); }
  [[nodiscard]] double upper() const { return last_refuted(most_, least, false); }

 private:
  // Below the mass of any point, which the discounts keep above e^-3.
  static constexpr double least = -8;

  struct Bet {
    double mass;
    double level;
    double on_more;  // s
    double on_less;  // t
  };

  // So far out, either product is far from deciding anything wrongly, and nothing overflows.
  static double mean(double log_mean) { return std::exp2(std::clamp(log_mean, -200.0, 200.0)); }

  [[nodiscard]] bool refutes(double total, bool as_too_small) const {
    double log_product = 0;
    for (const Bet& cell : cells_) {
      const double m = mean(total - cell.level);
      const double stake = as_too_small ? cell.on_more : -cell.on_less / m;
      const double root = std::max(0.0, 1 + stake * (cell.mass - m));
      log_product += std::log((1 + root * root) / (2 + stake * stake * m));
    }
    return log_product >= log_odds_;
  }

  // Bisection, which only ever moves `from` to a value that is refuted.
  [[nodiscard, gnu::noinline]] double last_refuted(double from, double to,
                                                   bool as_too_small) const {
    for (int step = 0; step < 40; ++step) {
      const double middle = (from + to) / 2;
      (refutes(middle, as_too_small) ? from : to) = middle;
    }
    return from;
  }

  double log_odds_;
  double most_;
  Array<Bet> cells_;
};

}  // namespace lllsat::detail
