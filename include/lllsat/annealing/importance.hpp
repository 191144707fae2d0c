#pragma once

// Annealed importance sampling (Neal). A run starts from an exact draw at softness 1. Each step
// multiplies its weight by (new softness / old)^F and makes one sweep at the new softness. The mean
// weight is Z / Z(0) exactly, however badly the chain mixes; mixing only decides the variance.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/annealing/schedule.hpp"
#include "lllsat/chain/convergence.hpp"
#include "lllsat/chain/dynamics.hpp"
#include "lllsat/core/statistics.hpp"

namespace lllsat::detail {

/// Cools 512 runs from softness 1 to 0, adding to their log weights.
inline void cool(const Dynamics& dynamics, const Schedule& schedule, std::size_t steps,
                 Batch& batch, std::span<double> log_weights) {
  dynamics.scatter(batch, false);
  double softness = 1;
  for (std::size_t step = 1; step <= steps; ++step) {
    const double next = schedule.softness(step, steps);
    const double per_violation = next > 0 ? std::log(next / softness) : -infinity;
    const LaneValues violations = dynamics.soft_sweep(batch, next > 0 ? next : softness);
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      if (violations[lane] > 0) log_weights[lane] += violations[lane] * per_violation;
    }
    softness = next;
  }
}

/// The reverse: heats 512 samples of the solutions. Their mean weight is Z(0) / Z times the chance
/// that a cooling run ends on a solution, provided that the samples were right.
inline void heat(const Dynamics& dynamics, const Schedule& schedule, std::size_t steps,
                 const RunLength& length, Batch& batch, std::span<double> log_weights) {
  run_chains(dynamics, batch, length);
  double softness = schedule.softness(steps - 1, steps);
  for (std::size_t step = steps; step-- > 0;) {
    const double next = schedule.softness(step, steps);
    const double per_violation = std::log(next / softness);
    const LaneValues violations = dynamics.soft_sweep(batch, next);
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      log_weights[lane] += violations[lane] * per_violation;
    softness = next;
  }
}

/// What a set of runs says.
struct Weights {
  double runs = 0;
  double log_mean = -infinity;
  double effective_size = 0;  ///< Kish's: (sum)^2 / sum of squares
  double survivors = 0;       ///< the share of runs with a weight above 0
  Moments logs;               ///< of the survivors

  explicit Weights(std::span<const double> log_weights)
      : runs(static_cast<double>(log_weights.size())) {
    double top = -infinity;
    for (const double value : log_weights) top = std::max(top, value);
    if (top == -infinity) return;
    double sum = 0;
    double squares = 0;
    for (const double value : log_weights) {
      if (value == -infinity) continue;
      const double weight = std::exp(value - top);
      sum += weight;
      squares += weight * weight;
      logs.add(value);
    }
    log_mean = top + std::log(sum / runs);
    effective_size = sum * sum / squares;
    survivors = logs.count() / runs;
  }

  /// One run's variance over its squared mean. A small set of skewed weights tends to understate
  /// it, so it is taken as at least what log-normal weights of this spread would have.
  [[nodiscard]] double relative_variance() const {
    if (effective_size == 0) return infinity;
    return std::max(runs / effective_size, std::exp(std::min(logs.variance(), 2.0)) / survivors) -
           1;
  }
  /// Of `log_mean`.
  [[nodiscard]] double standard_error() const { return std::sqrt(relative_variance() / runs); }
};

}  // namespace lllsat::detail
