#pragma once

// What a pilot's weighted draws say of a proposal: whether their tail is light enough to trust
// their mean, and where a sampler may cut it off.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "lllsat/annealing/importance.hpp"
#include "lllsat/core/text.hpp"

namespace lllsat::detail {

/// What a proposal that passed is known by. All but the last two are logarithms of weights.
struct WeightProfile {
  double mean = 0;
  double cap = 0;      ///< a draw of weight w is kept with chance w over this
  double ceiling = 0;  ///< a weight above this shows that the pilot missed something
  double draws = 0;
  double relative_variance = 0;
};

class Pool {
 public:
  /// The effective size at which a pool is judged: no draw then has over 4% of the weight.
  static constexpr double enough = 600;

  void add(double log_weight) {
    weights_.add({&log_weight, 1});
    if (log_weight != -infinity) logs_.push_back(log_weight);
  }

  [[nodiscard]] const Weights& weights() const { return weights_; }
  /// The effective size for each draw.
  [[nodiscard]] double yield() const { return weights_.effective_size() / weights_.runs(); }

  /// Of the log weights, taking those below `floor` as at it.
  [[nodiscard]] double variance_above(double floor) const {
    Moments moments;
    for (const double log_weight : logs_) moments.add(std::max(log_weight, floor));
    return moments.variance();
  }

  /// Empty if the weights can be trusted.
  [[nodiscard, gnu::noinline, gnu::cold]] std::string failure() {
    if (weights_.effective_size() < enough) {
      return text({"the weights are uneven: ", weights_.runs(), " draws are worth ",
                   std::floor(weights_.effective_size())});
    }
    // Hill's estimate of k in P(weight > w) ~ w^(-1 / k). The mean is infinite from k = 1.
    constexpr double max_shape = 0.7;
    std::sort(logs_.begin(), logs_.end(), std::greater<>{});
    const auto tail = static_cast<std::size_t>(2 * std::sqrt(static_cast<double>(logs_.size())));
    double shape = 0;
    for (std::size_t i = 0; i < tail; ++i)
      shape += (logs_[i] - logs_[tail]) / static_cast<double>(tail);
    return shape <= max_shape ? "" : text({"the weights have a heavy tail, of shape ", shape});
  }

  /// After `failure` gave none.
  [[nodiscard, gnu::noinline, gnu::cold]] WeightProfile profile() const {
    // The share of the weight above the cap bounds a sample's distance from the target law.
    constexpr double cut_share = 0.01;
    // Up to this many draws for a sample, nothing that the pilot saw is cut.
    constexpr double cheap = 8;
    const double mean = weights_.log_mean();
    const double draws = weights_.runs();
    double above = 0;
    double cap = 0;
    for (std::size_t cut = 1; cut <= logs_.size(); ++cut) {
      above += std::exp(logs_[cut - 1] - mean);
      cap = (above - cut_share * draws) / static_cast<double>(cut);
      if (cut == logs_.size() || cap >= std::exp(logs_[cut] - mean)) break;
    }
    cap = std::max(cap, std::min(cheap, std::exp(logs_[0] - mean)));
    // A draw at the ceiling would have added a quarter to the pilot's mean.
    return {mean, mean + std::log(cap), mean + std::log(draws / 4), draws,
            draws / weights_.effective_size() - 1};
  }

 private:
  Weights weights_;
  std::vector<double> logs_;  // of the weights above 0
};

}  // namespace lllsat::detail
