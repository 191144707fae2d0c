#pragma once

// The path from theta = 0 to theta = infinity. A step d(theta) adds about d(theta)^2 Var(F) to the
// variance of a run's log weight, where F counts violated clauses, and soft ones by their
// costs; for a given number of steps the
// sum is least when they are equal in sd(F) d(theta). A pilot measures that length as it cools.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "lllsat/detail/chains/sliced/dynamics.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/support/buffer.hpp"
#include "lllsat/detail/support/statistics.hpp"

namespace lllsat::detail {

/// The number with the fewest binary digits within `tolerance` of `value`. A coin of that chance
/// costs one random word a digit.
inline double fewest_digits(double value, double tolerance) {
  for (int digits = 0; digits < 1000; ++digits) {
    const double rounded = std::ldexp(std::round(std::ldexp(value, digits)), -digits);
    if (std::abs(rounded - value) <= tolerance) return rounded;
  }
  return value;
}

class Schedule {
 public:
  Schedule(const Dynamics& dynamics, const Context& context) {
    constexpr double planned_steps = 16;
    constexpr std::size_t max_steps = 160;
    constexpr double max_theta_step = 0.5;
    constexpr double rising_steps = 48;  // while costs rise, a phase transition may lie anywhere
    Buffer<Word> values{dynamics.problem().variables};
    Batch batch{values.span(), context.streams[Purpose::schedule].open(), context.watch};
    dynamics.scatter(batch, false);
    double softness = 1;
    double stride = 0;
    while (knots_.size() < max_steps) {
      context.watch.report("planning the schedule", knots_.size());
      // The second sweep reports the violations that the first, at this softness, left.
      dynamics.soft_sweep(batch, softness);
      LaneValues slopes = dynamics.soft_sweep(batch, softness);
      const bool is_rising = dynamics.share_of_costs(softness) < 1;
      for (std::size_t lane = 0; is_rising && lane < lane_count; ++lane)
        slopes[lane] += batch.costs[lane] / dynamics.soft_span();
      const Moments violations{slopes};
      const double spread = std::sqrt(std::max(violations.variance(), 1e-3));
      // From here on F is about Poisson, with a mean that falls like the softness.
      const double remaining = 2 * std::sqrt(std::max(violations.mean(), 1e-3));
      if (knots_.size() == 1) stride = 2 * spread / planned_steps;
      if (!is_rising && (violations.mean() < 0.25 || remaining < 2 * stride)) {
        knots_.push_back({0, length() + remaining});
        return;
      }
      const double step = std::min(
          stride / spread, is_rising ? dynamics.soft_span() / rising_steps : max_theta_step);
      const double next = fewest_digits(softness * std::exp(-step), softness * step / 8);
      knots_.push_back({std::sqrt(next), length() + spread * std::log(softness / next)});
      softness = next;
    }
    knots_.push_back({0, length() + stride});
  }

  /// The thermodynamic length: with perfect mixing, T steps give a variance of its square over T.
  [[nodiscard]] double length() const { return knots_.back().distance; }

  /// The softness after `step` of `steps` equal steps: 1 at the start and 0 only at the end.
  [[nodiscard]] double softness(std::size_t step, std::size_t steps) const {
    if (step == 0 || step == steps) return step == 0 ? 1 : 0;
    const double stride = length() / static_cast<double>(steps);
    const double distance = stride * static_cast<double>(step);
    const double value = at(distance);
    return fewest_digits(value, (value - at(distance + stride)) / 3);
  }

 private:
  struct Knot {
    double root;  // of the softness
    double distance;
  };

  [[nodiscard]] double at(double distance) const {
    std::size_t next = 1;
    while (next + 1 < knots_.size() && knots_[next].distance < distance) ++next;
    const Knot& from = knots_[next - 1];
    const Knot& to = knots_[next];
    const double share = std::min(1.0, (distance - from.distance) / (to.distance - from.distance));
    return std::pow(from.root + share * (to.root - from.root), 2);
  }

  std::vector<Knot> knots_{{1, 0}};
};

}  // namespace lllsat::detail
