#pragma once

// A count with a rigorous interval, from annealing in both directions. Let Z(s) be the count when
// a violated clause weighs s, so that Z(1) is known and Z(0) is wanted. A run passes through fixed
// values of s. At each it multiplies its weight by (new s / old s) for every violated clause, and
// makes a sweep that keeps the law at the new s. However badly those sweeps mix:
//
// - A run that cools from a free draw, and scores 0 unless it ends on a solution, has mean weight
//   Z(0) / Z(1).
// - A run that heats from a true sample has mean weight at most Z(1) / Z(0). For the least positive
//   s it would have Z(1) / Z(s) from a start of that law, and no start is more than Z(s) / Z(0)
//   times as likely here.
//
// A lower bound on the first mean bounds the count from below, and one on the second from above.
// Weights are never negative, so MeanBound gives both, at half the risk each.
//
// The true samples are revealed, and healed for a number of sweeps that is fixed beforehand. A run
// that has not healed by then scores 0, which only lowers the mean. Eight lanes share a reveal, so
// their mean weight makes one score.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "lllsat/detail/chains/annealing/schedule.hpp"
#include "lllsat/detail/chains/perfect/rejection.hpp"
#include "lllsat/detail/chains/reveal/mean_bound.hpp"
#include "lllsat/detail/chains/reveal/starts.hpp"
#include "lllsat/detail/chains/sliced/sliced_glauber.hpp"
#include "lllsat/detail/problem/estimate.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class Sandwich {
 public:
  /// `depth` sweeps should heal nearly every run. `revealer` and `context` must outlive this.
  [[gnu::cold]] Sandwich(const std::shared_ptr<const Rows>& rows, const Revealer& revealer,
                         std::size_t depth, Accuracy accuracy, const Context& context)
      : chains_(rows, context),
        revealer_(revealer),
        depth_(depth),
        accuracy_(accuracy),
        context_(context) {}

  /// About how much work the count takes, given the mean number of clauses that a free draw
  /// violates, and the work of one reveal and of healing a batch.
  static double expected_work(const Rows& rows, double violations, Accuracy accuracy, double reveal,
                              double healing) {
    const Round round = first_round(violations, accuracy);
    // With its switches and its count of violations, a soft sweep costs about two plain ones.
    return round.batches * (2 * round.steps * 2 * rows.cost() + lanes_per_limb * reveal + healing);
  }

  /// Throws GaveUp if the two bounds do not close.
  [[nodiscard, gnu::cold]] Estimate estimate() const {
    const Problem& problem = chains_.problem();
    const double violations = expected_violations(problem);
    const double epsilon = std::min(accuracy_.epsilon, max_epsilon);
    const Context context = within_memory(
        context_, revealer_.bytes() +
                      static_cast<double>(sizeof(Word)) *
                          (4.0 * problem.variables + static_cast<double>(problem.clauses.size())));
    MeanBound cooled{epsilon, accuracy_.log_odds()};
    MeanBound heated{epsilon, accuracy_.log_odds()};
    Round round = first_round(violations, accuracy_);
    std::uint64_t done = 0;
    for (double left = max_overrun * 2 * round.batches * round.steps; left > 0;) {
      const auto steps = static_cast<std::size_t>(round.steps);
      const auto count = 2 * static_cast<std::uint64_t>(std::min(round.batches, max_round / 2));
      const std::vector<double> results =
          share_runs(done, count, lane_count, "annealing both ways", context,
                     [&](std::uint64_t number, std::span<double> log_weights) {
                       run(number, steps, log_weights);
                     });
      done += count;
      left -= static_cast<double>(count * steps);
      const double spread = score(results, 4 * violations / round.steps, cooled, heated);
      const double lower = cooled.log_bound();
      const double upper = -heated.log_bound();
      const double error = std::abs(upper - lower) / 2 + rounding * (1 + violations);
      if (error <= epsilon) {
        context.statistics.sweeps = steps;
        context.statistics.runs += done * lane_count;
        return {chains_.free_weight().log() + (upper + lower) / 2, epsilon, accuracy_.delta,
                Guarantee::proven};
      }
      // The gap shrinks like the root of the runs, once their weights are even.
      const double growth = std::min(std::pow(error / epsilon, 2) - 1, 1.0);
      round.batches = spread > max_spread ? 1 : std::ceil(growth * static_cast<double>(done) / 2);
      if (spread > max_spread) round.steps *= std::min(2 * spread / max_spread, 4.0);
    }
    throw GaveUp{"the bounds from cooling and from heating did not close"};
  }

 private:
  /// Variances of a run's log weight. Above the first, longer runs are much cheaper than more runs,
  /// and below the second they are no cheaper.
  static constexpr double max_spread = 1;
  static constexpr double min_spread = 0.25;
  /// Over the runs that would be just enough on average, so that one round seldom falls short.
  static constexpr double allowance = 2.5;
  /// In multiples of the first round.
  static constexpr double max_overrun = 30;
  /// A wider interval would cost no less.
  static constexpr double max_epsilon = 1;
  static constexpr double rounding = 1e-9;

  struct Round {
    double steps;
    double batches;  ///< in each direction
  };

  // Violations are about Poisson, so T steps leave a variance of 4 violations / T.
  static Round first_round(double violations, Accuracy accuracy) {
    const double epsilon = std::min(accuracy.epsilon, max_epsilon);
    const double log_risk = accuracy.log_odds();
    const double bearable = lane_count * epsilon * epsilon / (2 * log_risk * allowance);
    const double spread = std::clamp(bearable, min_spread, max_spread);
    // Heating loses the violations that the last step leaves: about violations / T^2.
    const double least = std::max(16.0, std::sqrt(20 * violations / epsilon));
    const double steps = std::ceil(std::max(4 * violations / spread, least));
    // Even equal scores give a bound that is log_risk / scores below them.
    const double scored = log_risk / (epsilon * lanes_per_limb);
    return {steps, std::ceil(std::max(4 * violations / steps / bearable, scored))};
  }

  // Adds a round's batches, cooled and heated in turn, to the bounds. Returns the variance of the
  // cooled log weights.
  [[gnu::cold]] static double score(std::span<const double> results, double guess,
                                    MeanBound& cooled, MeanBound& heated) {
    Array<double> cool;
    Array<double> hot;
    for (std::size_t at = 0; at < results.size(); at += 2 * lane_count) {
      cool.append(results.subspan(at, lane_count));
      for (std::size_t reveal = 0; reveal < lanes_per_limb; ++reveal) {
        const std::size_t first = at + lane_count + reveal;
        const std::size_t end = at + 2 * lane_count;
        double top = log_of_nothing;
        for (std::size_t i = first; i < end; i += lanes_per_limb) top = std::max(top, results[i]);
        double sum = 0;
        for (std::size_t i = first; i < end; i += lanes_per_limb)
          sum += results[i] > log_of_nothing ? std::exp(results[i] - top) : 0;
        hot.push_back(sum > 0 ? top + std::log(sum / Word::limb_count) : log_of_nothing);
      }
    }
    cooled.add(cool, guess + rounding);
    heated.add(hot, guess / Word::limb_count + rounding);
    Moments living;
    for (const double log_weight : cool) {
      if (log_weight > log_of_nothing) living.add(log_weight);
    }
    return 2 * living.count() > static_cast<double>(cool.size()) ? living.variance()
                                                                 : 2 * max_spread;
  }

  // For `step` below `steps`: 1 at the start, and always above 0.
  static double softness(std::size_t step, std::size_t steps) {
    const double root = 1 - static_cast<double>(step) / static_cast<double>(steps);
    return step == 0 ? 1 : fewest_digits(root * root, root / static_cast<double>(2 * steps));
  }

  // Even numbers cool, and odd ones heat.
  void run(std::uint64_t number, std::size_t steps, std::span<double> log_weights) const {
    const Problem& problem = chains_.problem();
    Buffer<Word> values{problem.variables};
    Batch batch{values.span(), context_.streams[number][0].open(), context_.watch};
    const bool heats = number % 2 == 1;
    Word scores{};
    if (heats) {
      scores = heal(batch, context_.streams[number][1]);
    } else {
      chains_.scatter(batch, false);
    }
    double before = softness(heats ? steps - 1 : 0, steps);
    for (std::size_t step = heats ? 0 : 1; step < steps; ++step) {
      const double next = softness(heats ? steps - 1 - step : step, steps);
      const double per_violation = std::log(next / before);
      const LaneValues violated = chains_.soft_sweep(batch, next);
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        log_weights[lane] += violated[lane] * per_violation;
      before = next;
    }
    if (!heats) scores = evaluate({problem.clauses, values.data()}, context_.simd, context_.watch);
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      if (!scores.get(lane)) log_weights[lane] = log_of_nothing;
    }
  }

  // Puts true samples in the lanes that it returns. Lanes 64 apart share a reveal.
  Word heal(Batch& batch, const Streams& streams) const {
    BoundingChain bounds{chains_.rows(), context_.simd};
    reveal_into(bounds, revealer_, lanes_per_limb, streams, 1, batch.watch);
    const Prior prior{chains_.problem()};
    for (std::size_t sweep = 0; sweep < depth_; ++sweep) {
      prior.fill(batch.values, batch.bits, batch.watch);
      bounds.sweep(batch.values.data(), batch.watch);
    }
    for (Variable v = 0; v < batch.values.size(); ++v) batch.values[v] = bounds.value(v);
    return bounds.coalesced();
  }

  SlicedGlauber chains_;
  const Revealer& revealer_;
  std::size_t depth_;
  Accuracy accuracy_;
  const Context& context_;
};

}  // namespace lllsat::detail
