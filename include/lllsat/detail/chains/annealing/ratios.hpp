#pragma once

// Annealing on exact samples, with a rigorous interval. The clauses are hardened a block at a
// time, and Z / Z(0) is the product of the ratios r_i = P(block i holds | the earlier ones hold).
//
// Stage i draws exact samples until k of them satisfy its block, say T_i in all. Giving each draw
// an exponential length makes r_i times the total length Gamma(k), and r_i T_i is its conditional
// mean. So by Jensen's inequality, whatever r_i is, for whole L with 0 < |L| < k:
//   E (r_i T_i / k)^L <= exp(|L| (|L| + 1) / (2 (k - |L|))).
// Markov's inequality on the product over the stages then bounds both tails of prod (k / T_i).
//
// A count that gave up when its draws ran long would answer only when it overestimates. So a pilot
// on other streams measures the cost, and the count itself never stops early.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/perfect/perfect_sampler.hpp"
#include "lllsat/detail/chains/perfect/rejection.hpp"
#include "lllsat/detail/chains/sliced/make_rows.hpp"
#include "lllsat/detail/problem/estimate.hpp"
#include "lllsat/detail/problem/evaluate.hpp"

namespace lllsat::detail {

/// The k that meets `accuracy` over so many stages.
inline double successes_needed(std::size_t stages, Accuracy accuracy) {
  const double log_risk = accuracy.log_odds();
  const double power = std::ceil(2 * log_risk / accuracy.epsilon);
  return std::ceil(power + static_cast<double>(stages) * power * (power + 1) /
                               (2 * (power * accuracy.epsilon - log_risk)));
}

class RatioCounter {
 public:
  /// `context` is the pilot's. No stage gets a sampler that would alone take more than `budget`.
  RatioCounter(const Problem& problem, Accuracy accuracy, double budget, const Context& context)
      : problem_(problem), pilot_(context), budget_(budget) {
    // Blocks are cut by their expected violations under free draws. The first is the largest, as
    // its samples are free draws, and it takes the whole formula if that is not much more.
    const double total = expected_violations(problem);
    double room = total <= 9.5 ? infinity : 6;
    const Prior prior{problem};
    for (std::size_t clause = 0; clause < problem.clauses.size(); ++clause) {
      const double load = -std::log1p(-violation_chance(prior, problem.clauses[clause]));
      if (stages_.empty() || stages_.back().load + load > room) {
        if (!stages_.empty()) room = 1.4;
        stages_.push_back({clause, clause, 0});
      }
      stages_.back() = {stages_.back().first, clause + 1, stages_.back().load + load};
    }
    successes_ = successes_needed(stages_.size(), accuracy);
    untried_ = stages_.size();
  }

  /// A guess at the work, before any pilot.
  [[nodiscard]] double expected_work() const {
    constexpr double trials_per_sample = 500;  // what the bounding chain costs
    double batches = 0;
    for (const Stage& stage : stages_) {
      batches += successes_ * std::exp(stage.load) / lane_count *
                 (stage.first == 0 ? 2 : trials_per_sample);
    }
    return batches * trial_cost(problem_);
  }

  /// The pilot: measures what one more stage will cost, the hardest first. True after the last.
  bool try_next_stage() {
    constexpr double enough = 16;  // successes; they give the ratio to about a quarter
    const std::size_t index = --untried_;
    const Problem earlier = before(stages_[index]);
    const std::unique_ptr<Source> source = exact_source(earlier, index);
    const double batch_cost = source ? source->cost() + trial_cost(problem_) : 0;
    const double batches_left = (budget_ - measured_) / batch_cost * enough / successes_;
    const Streams streams = pilot_.streams[Purpose::samples][index];
    Buffer<Word> values{problem_.variables};
    double found = 0;
    std::uint64_t batches = 0;
    for (; source && found < enough && static_cast<double>(batches) <= batches_left; ++batches)
      found += hits(*source, stages_[index], values.span(), streams[batches], pilot_).count();
    const double work = static_cast<double>(batches) * batch_cost;
    pilot_work_ += work;
    measured_ += source ? work * successes_ / std::max(found, 1.0) : 2 * budget_;
    return untried_ == 0;
  }

  /// What the pilot has cost, and what it expects the stages tried so far to cost.
  [[nodiscard]] double pilot_work() const { return pilot_work_; }
  [[nodiscard]] double measured_work() const { return measured_; }

  /// After the pilot. `context` has other streams than the pilot's.
  [[nodiscard]] Estimate estimate(Accuracy accuracy, const Context& context) const {
    const double successes = successes_needed(stages_.size(), accuracy);
    double log_count = free_weight(problem_).log();
    for (std::size_t index = 0; index < stages_.size(); ++index) {
      const Problem earlier = before(stages_[index]);
      const std::unique_ptr<Source> source = exact_source(earlier, index);
      if (!source) throw GaveUp{"a stage has no exact sampler"};
      Context own = within_memory(context, source->bytes());
      own.streams = context.streams[Purpose::ratios][index];
      const double draws = count_draws(*source, stages_[index], successes, own);
      log_count += std::log(successes / draws);
      context.statistics.runs += static_cast<std::uint64_t>(draws);
    }
    return {log_count, accuracy.epsilon, accuracy.delta, Guarantee::proven};
  }

 private:
  struct Stage {
    std::size_t first;
    std::size_t last;
    double load;
  };

  // The clauses before a stage's block.
  [[nodiscard]] Problem before(const Stage& stage) const {
    Problem earlier{problem_.variables, {}, problem_.weights, {}};
    for (std::size_t c = 0; c < stage.first; ++c) earlier.clauses.add(problem_.clauses[c]);
    return earlier;
  }

  // It is chosen on the pilot's streams, so the count gets the one that the pilot measured.
  [[nodiscard]] std::unique_ptr<Source> exact_source(const Problem& problem,
                                                     std::size_t index) const {
    constexpr double cheap_trials = 200;  // under what the bounding chain costs
    constexpr std::size_t max_depth = 400;
    Context context = pilot_;
    context.streams = pilot_.streams[Purpose::ratios][index];
    if (auto source = try_rejection(problem, cheap_trials * trial_cost(problem), context))
      return source;
    if (auto source =
            try_bounding(std::make_shared<Rows>(make_rows(problem, context)), max_depth, context))
      return source;
    return try_rejection(problem, budget_ * lane_count / successes_, context);
  }

  // Draws a batch, and returns the lanes that satisfy the stage's block.
  [[nodiscard]] Word hits(const Source& source, const Stage& stage, std::span<Word> values,
                          const Streams& streams, const Context& context) const {
    source.draw(values, lane_count, streams, context.watch);
    return evaluate({problem_.clauses, values.data(), stage.first, stage.last}, context.simd,
                    context.watch);
  }

  // A run is several batches when they are cheap. It reports where its successes fell, as half
  // limbs, which a double holds exactly.
  [[nodiscard]] double count_draws(const Source& source, const Stage& stage, double successes,
                                   const Context& context) const {
    constexpr std::size_t halves = 2 * Word::limb_count;
    const double batch_cost = source.cost() + trial_cost(problem_);
    const auto batches = static_cast<std::size_t>(std::clamp(2e4 / batch_cost, 1.0, 256.0));
    const auto run = [&](std::uint64_t number, std::span<double> out) {
      Buffer<Word> values{problem_.variables};
      for (std::size_t batch = 0; batch < batches; ++batch) {
        const Word lanes =
            hits(source, stage, values.span(), context.streams[number][batch], context);
        for (std::size_t half = 0; half < halves; ++half) {
          out[batch * halves + half] =
              static_cast<std::uint32_t>(lanes.limbs[half / 2] >> (32 * (half % 2)));
        }
      }
    };

    double found = 0;
    double draws = 0;
    for (std::uint64_t done = 0, runs = 1;;) {
      for (const double half :
           share_runs(done, runs, batches * halves, "measuring ratios", context, run)) {
        for (auto lanes = static_cast<std::uint32_t>(half); lanes != 0; lanes &= lanes - 1) {
          if (++found == successes) return draws + std::countr_zero(lanes) + 1;
        }
        draws += 32;
      }
      done += runs;
      const double missing =
          static_cast<double>(done) * (successes - found) / (found + 3 * std::sqrt(found) + 3);
      runs = static_cast<std::uint64_t>(std::clamp(missing, 2.0, max_round));
    }
  }

  const Problem& problem_;
  const Context& pilot_;
  double budget_;
  std::vector<Stage> stages_;
  double successes_ = 0;  // that the pilot plans for
  std::size_t untried_ = 0;
  double pilot_work_ = 0;
  double measured_ = 0;
};

}  // namespace lllsat::detail
