#pragma once

// Statistics that say whether draws are correlated, and how far a frequency may be from its chance.

#include <algorithm>
#include <cmath>

#include "lllsat/detail/support/statistics.hpp"

namespace lllsat::detail {

/// The least-squares slope of y on x, or 0 if x does not vary.
class Slope {
 public:
  void add(double x, double y) {
    const double step = x - xs_.mean();
    xs_.add(x);
    ys_.add(y);
    products_ += step * (y - ys_.mean());
  }
  [[nodiscard]] double value() const {
    return xs_.variance() > 0 ? products_ / (xs_.count() - 1) / xs_.variance() : 0;
  }

 private:
  Moments xs_;
  Moments ys_;
  double products_ = 0;
};

/// Split R-hat for half-chains of two draws each, from the variance of all draws and the mean
/// squared difference between a chain's neighbouring draws. It is 1 when they are uncorrelated.
inline double split_r_hat(double variance, double mean_squared_step) {
  if (variance <= 0) return 1;
  return mean_squared_step > 0 ? std::sqrt(2 * variance / mean_squared_step) : infinity;
}

/// What `draws` are worth as independent ones, if the correlation behind `r_hat` decays
/// geometrically.
inline double effective_size(double draws, double r_hat) {
  const double correlation = std::max(0.0, 1 - 1 / (r_hat * r_hat));
  return draws * (1 - correlation) / (1 + correlation);
}

/// The log likelihood ratio against independence in the table {{a, b}, {c, d}}. Independent rows
/// and columns pass a level x with chance about e^-x.
inline double dependence(double a, double b, double c, double d) {
  const auto term = [](double x) { return x > 0 ? x * std::log(x) : 0; };
  return term(a) + term(b) + term(c) + term(d) + term(a + b + c + d) - term(a + b) - term(c + d) -
         term(a + c) - term(b + d);
}

/// The end, on the side of `limit` (0 or 1), of an interval for a coin that showed `frequency` in
/// `draws` tosses. By Chernoff's bound the true chance lies beyond it with probability `tail`.
inline double chernoff_limit(double frequency, double draws, double tail, double limit) {
  const auto term = [](double seen, double chance) {
    return seen > 0 ? seen * std::log(seen / chance) : 0;
  };
  double inside = frequency;
  for (int step = 0; step < 30; ++step) {
    const double middle = (inside + limit) / 2;
    const double divergence = term(frequency, middle) + term(1 - frequency, 1 - middle);
    (draws * divergence > -std::log(tail) ? limit : inside) = middle;
  }
  return limit;
}

}  // namespace lllsat::detail
