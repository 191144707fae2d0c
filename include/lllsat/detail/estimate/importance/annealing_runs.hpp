#pragma once

// Annealing runs as a proposal, for formulas on which chains freeze. A hub, or any other choice, is
// made while the clauses are still soft enough for it to move, and the run's weight makes up for
// the odds that it had then. A tilt gives it better odds: the runs anneal a problem in which it
// weighs otherwise, and the weight takes that out again.

#include <cmath>
#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/annealing/importance.hpp"
#include "lllsat/detail/chains/annealing/schedule.hpp"
#include "lllsat/detail/chains/sets/choose_chains.hpp"
#include "lllsat/detail/estimate/importance/proposal.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/sat/solver/busiest.hpp"

namespace lllsat::detail {

struct Tilt {
  Literal literal;
  double log_factor;  ///< on its weight
};

class AnnealingRuns {
 public:
  [[gnu::noinline, gnu::cold]] AnnealingRuns(const Problem& problem, std::vector<Tilt> tilts,
                                             const Context& context)
      : tilts_(std::move(tilts)),
        problem_(tilted(problem, tilts_)),
        chains_(chains_for(problem_, context)),
        schedule_(*chains_, context),
        log_free_(chains_->free_weight().log()) {}

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] std::span<const Tilt> tilts() const { return tilts_; }
  /// With perfect mixing, so many steps would give the log weights a variance of 1.
  [[nodiscard]] double ideal_steps() const { return std::pow(schedule_.length(), 2); }
  /// Of one step, in which the random words for the switches cost as much as the sweep.
  [[nodiscard]] double cost() const {
    return 2 * chains_->cost() + 5 * static_cast<double>(problem_.clauses.size()) + 500;
  }

  /// 512 runs. Returns ln of their weights.
  LaneValues cool(std::size_t steps, Batch& batch) const {
    LaneValues log_weights{};
    detail::cool(*chains_, schedule_, steps, batch, log_weights, true);
    add_constants(batch, log_weights);
    return log_weights;
  }

  /// Starts chains as the convergence checks do. Returns those that have come to a solution.
  Word disperse(std::size_t steps, Batch& batch) const {
    chains_->scatter(batch, true);
    settle(*chains_, batch, {.patience = sinking(steps)});
    return evaluate({problem_.clauses, batch.values.data()}, chains_->simd(), batch.watch);
  }

  /// Lets each of 512 solutions sink into its own region.
  void sink(std::size_t steps, Batch& batch) const {
    chains_->sample(batch, lane_count, sinking(steps));
  }

  /// Runs in reverse from them. Returns ln of the weight with which a run would have got there.
  LaneValues heat(std::size_t steps, Batch& batch) const {
    LaneValues log_weights{};
    add_constants(batch, log_weights);
    LaneValues inverse{};
    detail::heat(*chains_, schedule_, steps, batch, inverse);
    for (std::size_t lane = 0; lane < lane_count; ++lane) log_weights[lane] -= inverse[lane];
    return log_weights;
  }

 private:
  // Sweeps for a start to find the level of its region, which is little beside a run.
  static std::size_t sinking(std::size_t steps) { return 32 + steps / 8; }

  static Problem tilted(Problem problem, std::span<const Tilt> tilts) {
    for (const Tilt& tilt : tilts) {
      problem.weights.resize(2 * std::size_t{problem.variables}, WideFloat{1});
      problem.weights[tilt.literal.code] *= WideFloat::from_log(tilt.log_factor);
    }
    return problem;
  }

  void add_constants(const Batch& batch, LaneValues& log_weights) const {
    for (double& log_weight : log_weights) log_weight += log_free_;
    for (const Tilt& tilt : tilts_) {
      const Word lanes = truth(batch.values, tilt.literal);
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        log_weights[lane] -= lanes.get(lane) ? tilt.log_factor : 0;
    }
  }

  std::vector<Tilt> tilts_;
  Problem problem_;
  std::shared_ptr<const Dynamics> chains_;
  Schedule schedule_;
  double log_free_;
};

/// The tilts that would even out `log_weights`, which the runs that ended in `values` had. They are
/// fitted one at a time to what the earlier ones leave, so that variables that freeze together
/// share one.
[[gnu::noinline, gnu::cold]] inline std::vector<Tilt> fit_tilts(const Problem& problem,
                                                                std::span<const Word> values,
                                                                LaneValues log_weights,
                                                                const Watch& watch) {
  constexpr std::size_t most_tilts = 32;
  constexpr double fewest_runs = 8;  // on each side
  // The busiest variables freeze first. Each further one must stand out from more noise.
  constexpr std::size_t suspects = 4096;
  const std::vector<Variable> busy = busiest(problem, suspects, watch);
  std::vector<Tilt> tilts;
  while (tilts.size() < most_tilts) {
    const Moments all = Weights{log_weights}.logs();
    Tilt best{};
    double best_gain = 1e-9;
    watch.poll();
    for (std::size_t rank = 0; rank < busy.size(); ++rank) {
      const Variable v = busy[rank];
      double runs = 0;
      double sum = 0;
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        const bool counts = values[v].get(lane) && log_weights[lane] != -infinity;
        runs += counts ? 1 : 0;
        sum += counts ? log_weights[lane] - all.mean() : 0;
      }
      if (runs < fewest_runs || all.count() - runs < fewest_runs) continue;
      const double difference = sum / runs + sum / (all.count() - runs);
      const double level = 3 + 3 * std::log(static_cast<double>(rank + 1));
      const double gain = difference * sum - level * all.variance();
      if (gain <= best_gain) continue;
      best_gain = gain;
      best = {Literal::of(v), difference};
    }
    if (best.log_factor == 0) break;
    tilts.push_back(best);
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      log_weights[lane] -= values[best.literal.variable()].get(lane) ? best.log_factor : 0;
  }
  return tilts;
}

class AnnealedDraws final : public Draws {
 public:
  AnnealedDraws(std::shared_ptr<const AnnealingRuns> runs, std::size_t steps,
                const Streams& streams, const Watch& watch)
      : runs_(std::move(runs)),
        steps_(steps),
        values_(runs_->problem().variables),
        batch_{values_.span(), streams.open(), watch} {}

  double next(RandomBits& /*bits*/) override {
    lane_ = (lane_ + 1) % lane_count;
    if (lane_ == 0) log_weights_ = runs_->cool(steps_, batch_);
    return log_weights_[lane_];
  }

  void write(std::span<Word> values, std::size_t lane, RandomBits& /*bits*/) override {
    for (std::size_t v = 0; v < values.size(); ++v) values[v].set(lane, values_[v].get(lane_));
  }

 private:
  std::shared_ptr<const AnnealingRuns> runs_;
  std::size_t steps_;
  Buffer<Word> values_;
  Batch batch_;
  LaneValues log_weights_{};
  std::size_t lane_ = lane_count - 1;
};

}  // namespace lllsat::detail
