#pragma once

// Counts and samples from weighted draws. A proposal gives a solution x and a weight w such that
// the mean of w f(x) is the sum of f over the solutions, by their weights, for every f. So the mean
// of w is the count, and keeping a draw with a chance in proportion to w gives the target law. No
// chain has to mix for that. What can go wrong is a rare, large w, and pilots look for those.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/estimate/importance/pool.hpp"
#include "lllsat/detail/problem/bounds.hpp"
#include "lllsat/detail/problem/estimate.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/source.hpp"

namespace lllsat::detail {

/// One thread's draws from a proposal.
class Draws {
 public:
  Draws() = default;
  Draws(const Draws&) = delete;
  Draws& operator=(const Draws&) = delete;
  Draws(Draws&&) = delete;
  Draws& operator=(Draws&&) = delete;
  virtual ~Draws() = default;

  /// ln of the next draw's weight.
  virtual double next(RandomBits& bits) = 0;
  /// Writes that draw, of a weight above 0, into a lane.
  virtual void write(std::span<Word> values, std::size_t lane, RandomBits& bits) = 0;
};

/// A proposal that passed its pilot.
struct Proposal {
  /// The same streams give the same draws, whatever was opened before.
  std::function<std::unique_ptr<Draws>(const Streams&, const Watch&)> open;
  WeightProfile profile{};
  double cost = 0;      ///< of a draw
  double bytes = 0;     ///< of one Draws
  std::size_t run = 0;  ///< so many draws repay opening one
};

/// About what a solver and a descent take.
inline double solver_bytes(const Problem& problem) {
  return 200.0 * problem.variables + 64 * static_cast<double>(problem.clauses.items().size());
}

[[gnu::noinline]] inline Estimate count_by_weights(const Proposal& proposal, Accuracy accuracy,
                                                   Bounds& bounds, const Context& all) {
  constexpr double tolerance = 4;  // standard errors between the pilot and the answer
  constexpr double overrun = 16;   // times the draws that the pilot foretold
  const Context context = within_memory(all, proposal.bytes);
  const WeightProfile& pilot = proposal.profile;
  const double target =
      empirical_margin * -std::expm1(-accuracy.epsilon) / two_sided_quantile(accuracy.delta);
  // Never fewer than a pilot's draws, so that the answer sees as much of the tail.
  double wanted = std::max({pilot.draws, pilot.relative_variance / (target * target),
                            draws_to_meet(pilot.outpost - pilot.mean, accuracy)});
  const double most = overrun * wanted;
  Weights weights;
  double variance = 0;
  for (std::uint64_t done = 0; weights.runs() < wanted;) {
    const auto runs = static_cast<std::uint64_t>(std::min(
        std::ceil((wanted - weights.runs()) / static_cast<double>(proposal.run)), max_round));
    weights.add(share_runs(done, runs, proposal.run, "weighing draws", context,
                           [&](std::uint64_t number, std::span<double> log_weights) {
                             const Streams streams = context.streams[number];
                             const auto draws = proposal.open(streams[0], context.watch);
                             RandomBits bits = streams[1].open();
                             for (double& log_weight : log_weights) log_weight = draws->next(bits);
                           }));
    done += runs;
    variance = std::max(pilot.relative_variance, weights.runs() / weights.effective_size() - 1);
    wanted = std::max(wanted, variance / (target * target));
    if (wanted > most) throw missed_weight();
  }
  bounds.offer_unbiased(weights.log_mean());
  // Rare draws can move a mean by a few times their own share, however even the others are.
  const double noise =
      std::sqrt(variance / weights.runs() + variance / pilot.draws) + 2 / pilot.draws;
  if (std::abs(weights.log_mean() - pilot.mean) > tolerance * noise) throw missed_weight();
  context.statistics.runs += static_cast<std::uint64_t>(weights.runs());
  context.statistics.effective_size = weights.effective_size();
  return {weights.log_mean(), accuracy.epsilon, accuracy.delta, Guarantee::empirical};
}

/// `empirical` samples: each is the first of its own draws to be kept.
class WeightedSource final : public Source {
 public:
  explicit WeightedSource(Proposal proposal) : proposal_(std::move(proposal)) {}

  void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
            const Watch& watch) const override {
    const WeightProfile& profile = proposal_.profile;
    std::fill(values.begin(), values.end(), Word{});
    const auto draws = proposal_.open(streams[0], watch);
    RandomBits bits = streams[1].open();
    const double heaviest = profile.mean + std::log(margin * profile.draws);
    for (std::size_t lane = 0; lane < lanes;) {
      const double log_weight = draws->next(bits);
      if (log_weight > heaviest) throw missed_weight();
      if (bits.coin(std::exp(log_weight - profile.cap))) draws->write(values, lane++, bits);
    }
  }

  [[nodiscard]] double cost() const override {
    return lane_count * proposal_.cost * std::exp(proposal_.profile.cap - proposal_.profile.mean);
  }
  [[nodiscard]] double bytes() const override { return proposal_.bytes; }
  [[nodiscard]] double log_reach() const override {
    constexpr double noise = 0.25;  // the pilot's mean has a standard error of at most 0.04
    return proposal_.profile.mean + noise;
  }

 private:
  // A long job makes far more draws than the pilot did, and meets larger weights by right. One of
  // this many times all the pilot's together is due less than once in ten million draws.
  static constexpr double margin = 256;

  Proposal proposal_;
};

}  // namespace lllsat::detail
