#pragma once

// What a pilot's weighted draws say of a proposal: whether their tail is light enough to trust
// their mean, and where a sampler may cut it off.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "lllsat/detail/chains/annealing/importance.hpp"
#include "lllsat/detail/problem/estimate.hpp"
#include "lllsat/detail/support/text.hpp"

namespace lllsat::detail {

inline GaveUp missed_weight() { return {"some solutions weigh far more than its draws allow for"}; }

/// So many draws meet, twice over and with probability 1 - delta, a region that holds a share
/// epsilon of the count if its draws weigh e^`log_excess` times the mean.
inline double draws_to_meet(double log_excess, Accuracy accuracy) {
  return 2 * std::exp(log_excess) * -std::log(accuracy.delta) / std::min(accuracy.epsilon, 1.0);
}

/// What a proposal that passed is known by. The first three are logarithms of weights.
struct WeightProfile {
  double mean = 0;
  double cap = 0;      ///< a draw of weight w is kept with chance w over this
  double outpost = 0;  ///< the heaviest fresh solution as a draw, and at least the mean
  double draws = 0;
  double relative_variance = 0;
  double shape = 0;  ///< k in P(weight > w) ~ w^(-1 / k). The mean is infinite from k = 1.

  /// Raises the cap to where a tail of that shape leaves at most `epsilon` above it.
  void cut_at_most(double epsilon) {
    // About the most that lies above the heaviest draw of a pool that passes.
    constexpr double cut_share = 0.01;
    cap += shape / (1 - shape) * std::log(std::max(cut_share / epsilon, 1.0));
  }
};

class Pool {
 public:
  /// The effective size at which a pool is judged: no draw then has over 4% of the weight.
  static constexpr double enough = 600;

  void add(double log_weight) {
    weights_.add({&log_weight, 1});
    if (log_weight != -infinity) logs_.push_back(log_weight);
  }

  /// For the weight that a solution found some other way would have as a draw. The pool must then
  /// grow until it would have met a large region of those. Throws GaveUp if that is out of reach.
  void add_outpost(double log_weight) {
    outpost_ = std::max(outpost_, log_weight);
    if (log_weight > weights_.log_mean() + std::log(weights_.runs())) throw missed_weight();
  }

  /// The heaviest outpost for which there are draws enough already.
  [[nodiscard]] double ceiling() const {
    return weights_.log_mean() + std::log(weights_.runs() / draws_to_meet(0, usual));
  }
  /// A guess at the draws with which the pool will pass.
  [[nodiscard]] double draws_wanted() const {
    // A first solution is worth waiting for only so long.
    const double for_size = enough / std::max(weights_.effective_size(), 8.0);
    return weights_.runs() *
           (outpost_ == -infinity ? for_size : std::max(for_size, std::exp(outpost_ - ceiling())));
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
    if (outpost_ > ceiling()) return missed_weight().reason;
    constexpr double max_shape = 0.7;
    std::sort(logs_.begin(), logs_.end(), std::greater<>{});
    const auto tail = static_cast<std::size_t>(2 * std::sqrt(static_cast<double>(logs_.size())));
    shape_ = 0;
    for (std::size_t i = 0; i < tail; ++i)
      shape_ += (logs_[i] - logs_[tail]) / static_cast<double>(tail);
    return shape_ <= max_shape ? "" : text({"the weights have a heavy tail, of shape ", shape_});
  }

  /// After `failure` gave none. The cap cuts nothing that was seen: one heavy draw, or none, may be
  /// all that a pool has of a region with a twentieth of the weight.
  [[nodiscard]] WeightProfile profile() const {
    const double mean = weights_.log_mean();
    const double draws = weights_.runs();
    return {mean,  std::max(logs_[0], outpost_),          std::max(mean, outpost_),
            draws, draws / weights_.effective_size() - 1, shape_};
  }

 private:
  // A pilot does not know its answer's accuracy, and a count that wants more makes more draws.
  static constexpr Accuracy usual{0.1, 0.05};

  Weights weights_;
  double outpost_ = -infinity;
  double shape_ = 0;          // by Hill's estimate
  std::vector<double> logs_;  // of the weights above 0
};

}  // namespace lllsat::detail
