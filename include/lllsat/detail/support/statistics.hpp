#pragma once

#include <cmath>
#include <limits>
#include <numbers>
#include <span>

namespace lllsat::detail {

inline constexpr double infinity = std::numeric_limits<double>::infinity();

/// Measured standard errors are themselves noisy, so an empirical count stops only when its
/// interval fills at most this share of epsilon.
inline constexpr double empirical_margin = 0.8;

/// A running mean and variance (Welford's recurrence).
class Moments {
 public:
  Moments() = default;
  explicit Moments(std::span<const double> values) {
    for (const double value : values) add(value);
  }

  void add(double value) {
    count_ += 1;
    const double step = value - mean_;
    mean_ += step / count_;
    squares_ += step * (value - mean_);
  }
  [[nodiscard]] double count() const { return count_; }
  [[nodiscard]] double mean() const { return mean_; }
  [[nodiscard]] double variance() const { return count_ > 1 ? squares_ / (count_ - 1) : 0; }
  [[nodiscard]] double standard_error() const { return std::sqrt(variance() / count_); }

 private:
  double count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

/// The z that a standard normal exceeds in magnitude with chance `delta`.
inline double two_sided_quantile(double delta) {
  double low = 0;
  double high = 40;
  for (int step = 0; step < 60; ++step) {
    const double middle = (low + high) / 2;
    (std::erfc(middle / std::numbers::sqrt2) > delta ? low : high) = middle;
  }
  return high;
}

}  // namespace lllsat::detail
