#pragma once

// A lower confidence bound on the mean of scores that are never negative. It assumes no range and
// no variance, and holds at all times at once, so a caller may stop when it is good enough.
//
// Let each score W have mean at most m, given those before it, and let its stake s, from 0 to 1,
// depend only on those. The capital K(z), the product of 1 - s + s W / z, is a supermartingale at
// z = m, so by Ville's inequality K(m) ever reaches 1 / risk with chance at most risk. K falls as
// z grows, so but for that chance, K(z) >= 1 / risk shows that z < m.

#include <algorithm>
#include <cmath>
#include <span>

#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/statistics.hpp"

namespace lllsat::detail {

/// Stands for the logarithm of 0, without relying on infinities.
inline constexpr double log_of_nothing = -1e30;

class MeanBound {
 public:
  /// The stakes are tuned for a bound that is `gap` below the mean, in logarithms. The risk is
  /// e^-`log_odds`.
  MeanBound(double gap, double log_odds) : gap_(gap), log_odds_(log_odds) {}

  /// Adds scores of one law, whose relative variance is guessed to be `guess` until they show it.
  [[gnu::cold]] void add(std::span<const double> log_scores, double guess) {
    Moments living;
    double seen = 0;
    for (const double log_score : log_scores) {
      const double shown = seen * std::expm1(std::min(living.variance(), max_log_variance));
      const double variance =
          (guess_weight * guess + shown + seen - living.count()) / (guess_weight + seen);
      bets_.push_back({log_score, std::min(max_stake, gap_ / variance)});
      top_ = std::max(top_, log_score);
      seen += 1;
      if (log_score > log_of_nothing) living.add(log_score);
    }
  }

  /// `log_of_nothing` if the scores show no bound.
  [[nodiscard, gnu::cold]] double log_bound() const {
    double low = top_ - search_range;
    double high = top_;
    if (top_ <= log_of_nothing || !refutes(low)) return log_of_nothing;
    while (high - low > gap_ / resolution) {
      const double middle = (low + high) / 2;
      if (middle <= low || middle >= high) break;
      (refutes(middle) ? low : high) = middle;
    }
    return low;
  }

 private:
  /// A score of 0 then costs nine tenths of the capital, not all of it.
  static constexpr double max_stake = 0.9;
  /// The guess counts for so many scores.
  static constexpr double guess_weight = 8;
  /// Past this the stakes are next to nothing anyway.
  static constexpr double max_log_variance = 10;
  /// A bound further below the best score than this would be of no use.
  static constexpr double search_range = 50;
  /// The search gives away one part in so many of the gap.
  static constexpr double resolution = 1000;

  struct Bet {
    double log_score;
    double stake;
  };

  [[nodiscard]] bool refutes(double log_mean) const {
    constexpr double rounding = 1e-12;  // far above the error of one term
    double log_capital = 0;
    for (const Bet& bet : bets_) {
      const double ratio = bet.log_score > log_of_nothing ? std::exp(bet.log_score - log_mean) : 0;
      log_capital += std::log1p(bet.stake * (ratio - 1)) - rounding;
    }
    return log_capital >= log_odds_;
  }

  double gap_;
  double log_odds_;
  double top_ = log_of_nothing;
  Array<Bet> bets_;
};

}  // namespace lllsat::detail
