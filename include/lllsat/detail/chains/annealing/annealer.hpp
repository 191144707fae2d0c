#pragma once

// The practical counter: lengthens the annealing until its weights are even, adds runs until the
// interval is short enough, and checks the result against runs in reverse.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/annealing/importance.hpp"
#include "lllsat/detail/chains/annealing/schedule.hpp"
#include "lllsat/detail/problem/bounds.hpp"
#include "lllsat/detail/problem/estimate.hpp"
#include "lllsat/detail/support/text.hpp"

namespace lllsat::detail {

class Annealer {
 public:
  Annealer(const Dynamics& dynamics, Bounds& bounds, const Context& context)
      : dynamics_(dynamics),
        bounds_(bounds),
        context_(within_memory(
            context,
            static_cast<double>(sizeof(Word) * (3 * std::size_t{dynamics.problem().variables} +
                                                dynamics.problem().clauses.size())))),
        schedule_(dynamics, context_),
        log_free_(dynamics.free_weight().log()),
        first_steps_(std::ceil(std::max(32.0, schedule_.length()))) {}

  /// The caller's, with no more threads than memory has room for.
  [[nodiscard]] const Context& context() const { return context_; }

  /// Improves the lower bound only, with about `work`. Returns what it took.
  double bound_only(double work) {
    constexpr double longest = 1e4;  // steps; more gain next to nothing
    const double steps = std::max(std::min(work / sweep_cost(), longest), first_steps_);
    run(static_cast<std::size_t>(steps), 1, nullptr);
    return steps * sweep_cost();
  }

  Trial trial() {
    const Weights weights = run(static_cast<std::size_t>(first_steps_), 1, nullptr).forward;
    // Effort bounds the loss to poor mixing, not the price of size and accuracy themselves.
    constexpr double patience = 20;  // seconds, or times the steps that perfect mixing needs
    const double ideal = std::max(std::pow(schedule_.length(), 2), 1.0);
    return {weights, log_free_, spread(weights) * first_steps_ / max_spread,
            std::max(context_.budget(patience) / sweep_cost(), patience * ideal * context_.effort)};
  }

  /// The count, given chains that passed the convergence checks with run `length`. Throws GaveUp
  /// when a check fails.
  Estimate estimate(Accuracy accuracy, const RunLength& length, const Trial& first) {
    const double z = two_sided_quantile(accuracy.delta);
    const double target = empirical_margin * -std::expm1(-accuracy.epsilon) / z;
    const double max_steps = first.max_steps;
    double steps = first_steps_;
    Weights trial = first.weights;
    // Short runs predict the length that makes the weights even, at a fraction of its cost.
    while (steps < max_steps && spread(trial) > 16 * max_spread) {
      steps = std::min(max_steps, steps * std::clamp(spread(trial) / (8 * max_spread), 2.0, 16.0));
      trial = run(static_cast<std::size_t>(steps), 1, nullptr).forward;
    }
    for (steps *= std::max(1.0, spread(trial) / max_spread); steps <= max_steps;) {
      const Round round = refine(static_cast<std::size_t>(steps), length, target);
      if (round.failure.empty()) {
        return {log_free_ + round.forward.log_mean(), accuracy.epsilon, accuracy.delta,
                Guarantee::empirical};
      }
      steps *= std::clamp(spread(round.forward) / max_spread, 2.0, 8.0);
      if (steps > max_steps) throw out_of_effort(round.failure);
    }
    throw GaveUp{
        .reason = text({"annealing would need about ", steps, " steps to even out its weights"}),
        .more_effort = steps / max_steps};
  }

 private:
  static constexpr double max_spread = 0.7;  // the variance of the log weights that is aimed at
  static constexpr double tolerance = 4;     // standard errors between the two directions

  struct Round {
    Weights forward;
    Weights reverse;
    std::string failure{};
  };

  [[nodiscard]] double sweep_cost() const { return 2 * dynamics_.cost() + 500; }

  // The variance of the log weights, with an allowance for the runs that died.
  [[nodiscard]] double spread(const Weights& weights) const {
    if (weights.survivors() < 0.01)
      return std::max(100.0,
                      4 * std::pow(schedule_.length(), 2) / static_cast<double>(pool_steps_));
    return weights.logs().variance() - std::log(weights.survivors());
  }

  // Runs `batches` more cooling batches and, given a run length, one that heats. The weights of
  // all cooling runs of one length are pooled.
  Round run(std::size_t steps, std::uint64_t batches, const RunLength* length) {
    if (std::exchange(pool_steps_, steps) != steps) pool_ = {};
    const std::uint64_t first = next_run_;
    next_run_ += batches + (length != nullptr ? 1 : 0);
    const std::vector<double> results = share_runs(
        first, next_run_ - first, lane_count, "annealing", context_,
        [&](std::uint64_t number, std::span<double> log_weights) {
          Buffer<Word> values{dynamics_.problem().variables};
          Batch batch{values.span(), context_.streams[Purpose::annealing][number].open(),
                      context_.watch};
          number < first + batches ? cool(dynamics_, schedule_, steps, batch, log_weights)
                                   : heat(dynamics_, schedule_, steps, *length, batch, log_weights);
        });
    const auto cooled = std::span{results}.first(batches * lane_count);
    bounds_.offer_unbiased(log_free_ + Weights{cooled}.log_mean());
    pool_.add(cooled);
    return {pool_, Weights{std::span{results}.subspan(cooled.size())}};
  }

  Round refine(std::size_t steps, const RunLength& length, double target) {
    constexpr double min_share = 0.2;  // of the runs, as effective size
    Round round = run(steps, 1, &length);
    const Weights& forward = round.forward;
    while (true) {
      if (forward.effective_size() < min_share * forward.runs()) {
        round.failure = text({"the annealing weights are uneven: ", forward.runs(),
                              " runs are worth ", forward.effective_size()});
        return round;
      }
      if (forward.standard_error() <= target) break;
      const double more = forward.relative_variance() / (target * target) - forward.runs();
      const double batches = std::min(
          {std::ceil(1.1 * more / lane_count), 4 * forward.runs() / lane_count, max_round});
      round.forward = run(steps, static_cast<std::uint64_t>(batches), nullptr).forward;
    }
    const double gap =
        forward.log_mean() + round.reverse.log_mean() - std::log(forward.survivors());
    if (round.reverse.effective_size() < min_share / 2 * lane_count ||
        std::abs(gap) >
            tolerance * std::hypot(forward.standard_error(), round.reverse.standard_error()) +
                1e-9) {
      round.failure = text({"cooling and heating disagree by ", gap, " in ln Z"});
      return round;
    }
    Statistics& statistics = context_.statistics;
    statistics.sweeps = steps;
    statistics.runs += static_cast<std::uint64_t>(forward.runs());
    statistics.effective_size = forward.effective_size();
    return round;
  }

  const Dynamics& dynamics_;
  Bounds& bounds_;
  Context context_;
  Schedule schedule_;
  double log_free_;
  double first_steps_;  // fewer would leave hardly a run on a solution
  std::uint64_t next_run_ = 0;
  Weights pool_;
  std::size_t pool_steps_ = 0;
};

}  // namespace lllsat::detail
