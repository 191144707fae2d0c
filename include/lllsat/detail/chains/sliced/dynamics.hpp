#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/core/simd.hpp"
#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/extremes.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/buffer.hpp"
#include "lllsat/detail/support/tally.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

/// 512 chains in flight.
struct Batch {
  std::span<Word> values;  ///< by variable
  RandomBits bits;
  const Watch& watch;
  Word* moved = nullptr;  ///< by variable, if set: gains the lanes that a hard sweep changes
  Buffer<Word> switches{};
  LaneValues
      costs{};       ///< of the summed-out soft clauses that were broken before the last soft sweep
  Word reflected{};  ///< the lanes in which all variables were flipped an odd number of times
};

/// A Markov chain on a Problem, at any setting of the dial. The convergence checks and the
/// annealer know chains only through this. Softness s is e^-theta: a violated clause weighs s.
class Dynamics {
 public:
  Dynamics(const Problem& problem, Simd simd) : problem_(problem), simd_(simd) {}
  Dynamics(const Dynamics&) = delete;
  Dynamics& operator=(const Dynamics&) = delete;
  Dynamics(Dynamics&&) = delete;
  Dynamics& operator=(Dynamics&&) = delete;
  virtual ~Dynamics() = default;

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] Simd simd() const { return simd_; }

  /// The work of one sweep.
  [[nodiscard]] virtual double cost() const = 0;
  /// The total weight at softness 1.
  [[nodiscard]] virtual WideFloat free_weight() const = 0;
  /// Exact draws at softness 1; or, if `dispersed`, starts that range from all false to all true.
  virtual void scatter(Batch& batch, bool dispersed) const = 0;
  /// One step from anywhere towards the solutions. True once every chain is on one.
  virtual bool repair(Batch& batch) const = 0;
  /// One sweep among the solutions, which keeps their law.
  virtual void sweep(Batch& batch) const = 0;
  /// One sweep that keeps the law at `softness`. Returns the clauses that each chain violated
  /// before it.
  virtual LaneValues soft_sweep(Batch& batch, double softness) const = 0;
  /// Turns the chains' states into samples, if the sweeps leave any variable out.
  virtual void finish(Batch& /*batch*/) const {}
  /// So many sweeps, of at least the first `lanes` chains, and `finish`. Those go as they would
  /// alone.
  virtual void sample(Batch& batch, std::size_t /*lanes*/, std::size_t sweeps) const {
    for (std::size_t done = 0; done < sweeps; ++done) sweep(batch);
    finish(batch);
  }

  /// Soft clauses that are summed out cost in proportion to theta, and in full from this theta on.
  [[nodiscard]] virtual double soft_span() const { return 0; }
  [[nodiscard]] double share_of_costs(double softness) const {
    return softness > std::exp(-soft_span()) ? -std::log(softness) / soft_span() : 1;
  }
  /// The variables that a sweep may flip all at once.
  [[nodiscard]] virtual std::span<const Variable> reflected() const { return {}; }

 private:
  const Problem& problem_;
  Simd simd_;
};

/// Turns exact free draws into starts for the convergence checks. A quarter of the lanes stay as
/// they are, since samples start so, and a quarter become fair coins whatever the weights. The
/// others lean one way, or are at an extreme.
inline void disperse(const Problem& problem, Batch& batch) {
  constexpr unsigned each = 12;  // lanes for an extreme, some of which a repair may lead astray
  const std::vector<std::uint8_t> extreme_values = extremes(problem, batch.watch);
  for (std::size_t variable = 0; variable < batch.values.size(); ++variable) {
    batch.watch.poll_at(variable);
    Word& value = batch.values[variable];
    std::copy_n(batch.bits.word().limbs.begin(), 6, value.limbs.begin());
    value.limbs[0] = 0;
    for (unsigned kind = 0; kind < extreme_count; ++kind) {
      const std::uint64_t bit = (extreme_values[variable] >> kind) & 1U;
      value.limbs[0] |= ((bit << each) - bit) << (each * kind);
    }
    // Half of these are true one time in eight, and half are false as seldom.
    value.limbs[1] = (value.limbs[1] & batch.bits.bits() & batch.bits.bits()) ^ 0xFFFF'FFFFU;
    value.limbs[2] &= batch.bits.bits();
    value.limbs[3] |= batch.bits.bits();
  }
}

}  // namespace lllsat::detail
