#pragma once

// Annealed importance sampling (Neal). A run starts from an exact draw at softness 1. Each step
// multiplies its weight by (new softness / old)^F and makes one sweep at the new softness. The mean
// weight is Z / Z(0) exactly, however badly the chain mixes; mixing only decides the variance.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "lllsat/detail/chains/annealing/schedule.hpp"
#include "lllsat/detail/chains/sliced/dynamics.hpp"
#include "lllsat/detail/chains/sliced/run.hpp"
#include "lllsat/detail/support/significance.hpp"
#include "lllsat/detail/support/statistics.hpp"

namespace lllsat::detail {

/// Sweeps at `at`, and adds ln of what the states before that weigh at `to`, over what they do at
/// `from`.
inline void anneal_step(const Dynamics& dynamics, double from, double to, double at, Batch& batch,
                        std::span<double> log_weights) {
  const double per_violation = std::log(to) - std::log(from);
  const double per_cost = dynamics.share_of_costs(from) - dynamics.share_of_costs(to);
  const LaneValues violations = dynamics.soft_sweep(batch, at);
  for (std::size_t lane = 0; lane < lane_count; ++lane)
    log_weights[lane] += per_cost * batch.costs[lane] +
                         (violations[lane] > 0 ? violations[lane] * per_violation : 0);
}

/// Cools 512 runs from softness 1 to 0, adding to their log weights. Those that survive end on
/// solutions only if `ends_hard`, which the marked chain cannot take.
inline void cool(const Dynamics& dynamics, const Schedule& schedule, std::size_t steps,
                 Batch& batch, std::span<double> log_weights, bool ends_hard = false) {
  dynamics.scatter(batch, false);
  double softness = 1;
  for (std::size_t step = 1; step <= steps; ++step) {
    const double next = schedule.softness(step, steps);
    anneal_step(dynamics, softness, next, next > 0 || ends_hard ? next : softness, batch,
                log_weights);
    softness = next;
  }
  if (ends_hard) dynamics.finish(batch);
}

/// The reverse, from the solutions in `batch`: each gets the inverse of the weight that cooling
/// along its path would have.
inline void heat(const Dynamics& dynamics, const Schedule& schedule, std::size_t steps,
                 Batch& batch, std::span<double> log_weights) {
  double softness = 0;
  for (std::size_t step = steps; step-- > 0;) {
    const double next = schedule.softness(step, steps);
    anneal_step(dynamics, softness, next, next, batch, log_weights);
    softness = next;
  }
}

/// The same from 512 samples. Their mean weight is Z(0) / Z times the chance that a cooling run
/// ends on a solution, provided that the samples were right.
inline void heat(const Dynamics& dynamics, const Schedule& schedule, std::size_t steps,
                 const RunLength& length, Batch& batch, std::span<double> log_weights) {
  run_chains(dynamics, batch, length);
  heat(dynamics, schedule, steps, batch, log_weights);
}

/// What a set of runs says.
class Weights {
 public:
  Weights() = default;
  explicit Weights(std::span<const double> log_weights) { add(log_weights); }

  void add(std::span<const double> log_weights) {
    for (const double value : log_weights) {
      runs_ += 1;
      if (value == -infinity) continue;
      if (value > top_) {
        const double scale = std::exp(std::exchange(top_, value) - value);
        sum_ *= scale;
        squares_ *= scale * scale;
      }
      const double weight = std::exp(value - top_);
      sum_ += weight;
      squares_ += weight * weight;
      logs_.add(value);
    }
  }

  [[nodiscard]] double runs() const { return runs_; }
  [[nodiscard]] double log_mean() const {
    return sum_ > 0 ? top_ + std::log(sum_ / runs_) : -infinity;
  }
  /// Kish's: the squared sum over the sum of squares.
  [[nodiscard]] double effective_size() const { return sum_ > 0 ? sum_ * sum_ / squares_ : 0; }
  /// The share of the runs that have a weight above 0.
  [[nodiscard]] double survivors() const { return logs_.count() / runs_; }
  /// Of the survivors' log weights.
  [[nodiscard]] const Moments& logs() const { return logs_; }

  /// One run's variance over its squared mean. A small set of skewed weights tends to understate
  /// it, so it is taken as at least what log-normal weights of this spread would have.
  [[nodiscard]] double relative_variance() const {
    if (sum_ == 0) return infinity;
    return std::max(runs_ / effective_size(),
                    std::exp(std::min(logs_.variance(), 2.0)) / survivors()) -
           1;
  }
  /// Of `log_mean`.
  [[nodiscard]] double standard_error() const { return std::sqrt(relative_variance() / runs_); }

 private:
  double runs_ = 0;
  double top_ = -infinity;  // the largest log weight; the sums are in units of that weight
  double sum_ = 0;
  double squares_ = 0;
  Moments logs_;
};

/// What a first batch of short runs says about the cost of a count.
struct Trial {
  Weights weights;
  double log_free;      ///< ln Z(0)
  double steps_needed;  ///< to make the weights even
  double max_steps;     ///< that the effort allows
};

}  // namespace lllsat::detail
