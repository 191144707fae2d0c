#pragma once

// The dial at "nothing marked": the paper's RejectionSampling on a whole part, 512 trials at once.
// An accepted trial has the target law whenever it comes, so neither the wait nor the lane that it
// is moved to can bias it.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "lllsat/detail/chains/sliced/coins.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/evaluate.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/source.hpp"
#include "lllsat/detail/support/buffer.hpp"

namespace lllsat::detail {

/// The chance that a free draw violates `clause`.
inline double violation_chance(const Prior& prior, std::span<const Literal> clause) {
  double chance = 1;
  for (const Literal literal : clause) chance *= prior.chance(~literal);
  return chance;
}

/// The mean number of clauses that a free draw violates.
inline double expected_violations(const Problem& problem) {
  const Prior prior{problem};
  double sum = 0;
  for (std::size_t clause = 0; clause < problem.clauses.size(); ++clause) {
    sum += violation_chance(prior, problem.clauses[clause]);
  }
  return sum;
}

/// The work of drawing and testing one batch of trials.
inline double trial_cost(const Problem& problem) {
  const double per_variable = problem.weights.empty() ? 4 : 40;
  return (static_cast<double>(problem.clauses.items().size()) + per_variable * problem.variables +
          100) /
         loads_per_work;
}

class Rejection final : public Source {
 public:
  /// `acceptance` is an estimate, used only for `cost`.
  Rejection(const Problem& problem, double acceptance, Simd simd)
      : problem_(problem), prior_(problem), acceptance_(acceptance), simd_(simd) {}

  /// Draws a batch of trials into `values`, and returns the lanes that are solutions.
  Word trial(std::span<Word> values, RandomBits& bits, const Watch& watch) const {
    prior_.fill(values, bits, watch);
    return evaluate({problem_.clauses, values.data()}, simd_, watch);
  }

  void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
            const Watch& watch) const override {
    RandomBits bits = streams.open();
    Word empty = ~trial(values, bits, watch);
    Buffer<Word> trials{empty.any() ? values.size() : 0};
    while (empty.first() < lanes) {
      Word accepted = trial(trials.span(), bits, watch);
      if (const Word in_place = accepted & empty; in_place.count() > moves_per_trial) {
        for (std::size_t v = 0; v < values.size(); ++v)
          values[v] ^= (values[v] ^ trials[v]) & in_place;
        accepted ^= in_place;
        empty ^= in_place;
      }
      for (unsigned move = 0; move < moves_per_trial && accepted.any() && empty.any(); ++move) {
        move_lanes(trials.span(), accepted, values, empty);
      }
    }
  }

  [[nodiscard]] double cost() const override { return trial_cost(problem_) * (2 / acceptance_); }
  [[nodiscard]] double bytes() const override { return 2.0 * sizeof(Word) * problem_.variables; }

 private:
  static constexpr unsigned moves_per_trial = 3;

  // Moves the first accepted lane to the first empty one, and with it all that the same rotation
  // of one limb takes to empty lanes.
  static void move_lanes(std::span<const Word> from, Word& accepted, std::span<Word> to,
                         Word& empty) {
    const std::size_t source = accepted.first();
    const std::size_t target = empty.first();
    const auto turn = static_cast<int>((target - source) % 64);
    const std::uint64_t moved =
        std::rotl(accepted.limbs[source / 64], turn) & empty.limbs[target / 64];
    for (std::size_t v = 0; v < to.size(); ++v) {
      std::uint64_t& limb = to[v].limbs[target / 64];
      limb ^= (limb ^ std::rotl(from[v].limbs[source / 64], turn)) & moved;
    }
    accepted.limbs[source / 64] ^= std::rotr(moved, turn);
    empty.limbs[target / 64] ^= moved;
  }

  const Problem& problem_;
  Prior prior_;
  double acceptance_;
  Simd simd_;
};

/// Rejection on `problem` if a pilot shows that a batch takes at most about `max_cost`, or null.
inline std::unique_ptr<Rejection> try_rejection(const Problem& problem, double max_cost,
                                                const Context& context) {
  const double needed = 2 * trial_cost(problem) / max_cost;
  // Overlapping clauses can make solutions commoner than e^-violations, hence the margin.
  if (needed > 1 || expected_violations(problem) > 8 - 2 * std::log(needed)) return nullptr;
  constexpr double enough = 16;
  const Rejection pilot{problem, 1, context.simd};
  RandomBits bits = context.streams[Purpose::rejection_pilot].open();
  Buffer<Word> values{problem.variables};
  double accepted = 0;
  double trials = 0;
  while (accepted < enough && trials * needed < accepted + 4) {
    accepted += pilot.trial(values.span(), bits, context.watch).count();
    trials += lane_count;
  }
  if (accepted < enough || accepted < needed * trials) return nullptr;
  return std::make_unique<Rejection>(problem, accepted / trials, context.simd);
}

}  // namespace lllsat::detail
