#pragma once

// Annealing on exact samples, with a rigorous interval. The clauses are hardened a block at a
// time, and Z / Z(0) is the product of the ratios r_i = P(block i holds | the earlier ones hold).
//
// Stage i draws exact samples until k of them satisfy its block, say T_i in all. Giving each draw
// an exponential length makes r_i times the total length Gamma(k), and r_i T_i is its conditional
// mean. So by Jensen's inequality, whatever r_i is, for whole L with 0 < |L| < k:
//   E (r_i T_i / k)^L <= exp(|L| (|L| + 1) / (2 (k - |L|))).
// Markov's inequality on the product over the stages then bounds both tails of prod (k / T_i).

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/bounds/local_lemma.hpp"
#include "lllsat/formula/evaluate.hpp"
#include "lllsat/perfect/perfect_sampler.hpp"
#include "lllsat/perfect/rejection.hpp"
#include "lllsat/work/estimate.hpp"

namespace lllsat::detail {

/// The k that meets `accuracy` over so many stages.
inline double successes_needed(std::size_t stages, Accuracy accuracy) {
  const double log_risk = std::log(2 / accuracy.delta);
  const double power = std::ceil(2 * log_risk / accuracy.epsilon);
  return std::ceil(power + static_cast<double>(stages) * power * (power + 1) /
                               (2 * (power * accuracy.epsilon - log_risk)));
}

class RatioCounter {
 public:
  RatioCounter(const Problem& problem, Accuracy accuracy, double budget, const Context& context)
      : problem_(problem), accuracy_(accuracy), context_(context), left_(budget) {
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

  /// Whether the hardest stage has an exact sampler.
  [[nodiscard]] bool is_feasible() const {
    const Problem earlier = before(stages_.back());
    return exact_source(earlier, context_) != nullptr;
  }

  /// Nothing if a stage has no exact sampler, or the work would pass the budget.
  std::optional<Estimate> estimate() {
    double log_count = free_weight(problem_).log();
    // The last stage is the hardest to sample, so a failure shows at once.
    for (std::size_t stage = stages_.size(); stage-- > 0;) {
      const std::optional<double> draws = draws_needed(stage);
      if (!draws) return {};
      log_count += std::log(successes_ / *draws);
      draws_ += *draws;
    }
    context_.statistics.runs += static_cast<std::uint64_t>(draws_);
    return Estimate{log_count, accuracy_.epsilon, accuracy_.delta, Guarantee::proven};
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

  [[nodiscard]] std::unique_ptr<Source> exact_source(const Problem& problem,
                                                     const Context& context) const {
    if (auto source = try_rejection(problem, 200 * trial_cost(problem), context)) return source;
    if (auto source =
            try_bounding(std::make_shared<Rows>(make_rows(problem, context)), 400, context))
      return source;
    return try_rejection(problem, left_ * lane_count / successes_, context);
  }

  std::optional<double> draws_needed(std::size_t index) {
    const Problem earlier = before(stages_[index]);
    Context context = context_;
    context.streams = context_.streams[Purpose::ratios][index];
    const std::unique_ptr<Source> source = exact_source(earlier, context);
    if (!source) return {};
    return count_draws(*source, stages_[index], within_memory(context, source->bytes()));
  }

  // A run is several batches when they are cheap. It reports where its successes fell, as half
  // limbs, which a double holds exactly.
  std::optional<double> count_draws(const Source& source, const Stage& stage,
                                    const Context& context) {
    constexpr std::size_t halves = 2 * Word::limb_count;
    const double batch_cost = source.cost() + trial_cost(problem_);
    const auto batches = static_cast<std::size_t>(std::clamp(2e4 / batch_cost, 1.0, 256.0));
    const auto run = [&](std::uint64_t number, std::span<double> out) {
      Buffer<Word> values{problem_.variables};
      for (std::size_t batch = 0; batch < batches; ++batch) {
        source.draw(values.span(), lane_count, context.streams[Purpose::samples][number][batch],
                    context.watch);
        const Word hits = evaluate({problem_.clauses, values.data(), stage.first, stage.last},
                                   context.simd, context.watch);
        for (std::size_t half = 0; half < halves; ++half) {
          out[batch * halves + half] =
              static_cast<std::uint32_t>(hits.limbs[half / 2] >> (32 * (half % 2)));
        }
      }
    };
    double found = 0;
    double draws = 0;
    for (std::uint64_t done = 0, runs = 1;;) {
      const double work = static_cast<double>(runs * batches) * batch_cost;
      if (work > left_) return {};
      left_ -= work;
      for (const double half :
           share_runs(done, runs, batches * halves, "measuring ratios", context, run)) {
        for (auto hits = static_cast<std::uint32_t>(half); hits != 0; hits &= hits - 1) {
          if (++found == successes_) return draws + std::countr_zero(hits) + 1;
        }
        draws += 32;
      }
      done += runs;
      const double missing =
          static_cast<double>(done) * (successes_ - found) / (found + 3 * std::sqrt(found) + 3);
      if (missing * static_cast<double>(batches) * batch_cost > left_) return {};
      runs = static_cast<std::uint64_t>(std::clamp(missing, 2.0, max_round));
    }
  }

  const Problem& problem_;
  Accuracy accuracy_;
  const Context& context_;
  double left_;
  std::vector<Stage> stages_;
  double successes_ = 0;
  double draws_ = 0;
};

}  // namespace lllsat::detail
