#pragma once

#include <algorithm>
#include <cmath>

namespace lllsat::detail {

/// Stands for the logarithm of 0, and negated for that of no bound. It is finite so that sums and
/// comparisons hold under -ffast-math.
inline constexpr double log_of_zero = -1e300;

/// What one route has learnt of the logarithm of a count, short of an answer.
class Bounds {
 public:
  /// `log_risk` is the logarithm of the chance that `lower` may be wrong.
  explicit Bounds(double log_risk = 0) : log_risk_(log_risk) {}

  void offer_lower(double log_count) { certain_ = std::max(certain_, log_count); }
  void offer_upper(double log_count) { upper_ = std::min(upper_, log_count); }

  /// For an estimate whose mean is at most the count, such as an annealing run's, mixed or not. By
  /// Markov's inequality it is above the count over a with probability at most a. The j-th offer
  /// spends a share 1 / (j (j + 1)) of the risk. These sum to 1, so the best offer may be kept.
  void offer_unbiased(double log_estimate) {
    offers_ += 1;
    likely_ = std::max(likely_, log_estimate + log_risk_ - std::log(offers_ * (offers_ + 1)));
  }

  [[nodiscard]] double lower() const { return std::max(certain_, likely_); }
  [[nodiscard]] bool lower_is_certain() const { return certain_ >= likely_; }
  [[nodiscard]] double upper() const { return upper_; }

 private:
  double log_risk_;
  double offers_ = 0;
  double certain_ = log_of_zero;
  double likely_ = log_of_zero;
  double upper_ = -log_of_zero;
};

}  // namespace lllsat::detail
