#pragma once

// The marked chain, fitted to a formula, as a batch of 512 for the checks and the annealer.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include "lllsat/chain/marked_glauber.hpp"
#include "lllsat/detail/chains/sliced/chain_source.hpp"
#include "lllsat/detail/chains/sliced/coins.hpp"
#include "lllsat/detail/chains/sliced/dynamics.hpp"
#include "lllsat/detail/chains/sliced/run.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/evaluate.hpp"
#include "lllsat/detail/problem/source.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/support/statistics.hpp"

namespace lllsat::detail {

/// Copies an assignment into one lane.
inline void write_lane(const Assignment& assignment, std::span<Word> values, std::size_t lane) {
  for (Variable v = 0; v < values.size(); ++v)
    values[v].set(lane, assignment.value(Literal::of(v)));
}

class MarkedDynamics final : public Dynamics {
 public:
  MarkedDynamics(Hypergraph hypergraph, Marking marking, SampleLimits limits,
                 ComponentSearch search, Simd simd)
      : Dynamics(hypergraph.internals().problem, simd),
        hypergraph_(std::move(hypergraph)),
        marking_(std::move(marking)),
        limits_(limits),
        search_(search),
        prior_(problem()) {}

  [[nodiscard]] const Marking& marking() const { return marking_; }
  [[nodiscard]] double cost() const override {
    return 2.0 * lane_count * static_cast<double>(problem().clauses.items().size() + 10);
  }
  [[nodiscard]] WideFloat free_weight() const override { return detail::free_weight(problem()); }

  void scatter(Batch& batch, bool dispersed) const override {
    prior_.fill(batch.values, batch.bits, batch.watch);
    if (dispersed) disperse(problem(), batch);
  }

  /// A random walk in all lanes at once: each violated clause has one of its variables flipped.
  bool repair(Batch& batch) const override {
    constexpr int passes = 64;  // they cost far less than one sweep of the marked chain
    for (int pass = 0; pass < passes; ++pass) {
      bool solved = true;
      for (std::size_t index = 0; index < problem().clauses.size(); ++index) {
        batch.watch.poll_at(index);
        const auto clause = problem().clauses[index];
        Word violated = violating(clause, batch.values);
        for (std::size_t left = clause.size(); left > 0 && violated.any(); --left) {
          const Word chosen = batch.bits.coins(1 / static_cast<double>(left), violated);
          batch.values[clause[left - 1].variable()] ^= chosen;
          violated ^= chosen;
          solved = false;
        }
      }
      if (!solved) continue;
      loosen(batch);
      return true;
    }
    return false;
  }

  void sweep(Batch& batch) const override { advance(batch, lane_count, 1, infinity); }

  /// It runs only as many chains as are asked for, since each costs its own time.
  void sample(Batch& batch, std::size_t lanes, std::size_t sweeps) const override {
    advance(batch, lanes, sweeps, infinity);
  }

  LaneValues soft_sweep(Batch& batch, double softness) const override {
    Tally violated{simd()};
    evaluate({.clauses = problem().clauses, .values = batch.values.data(), .violated = &violated},
             simd(), batch.watch);
    LaneValues counts{};
    violated.drain(counts);
    advance(batch, lane_count, 1, -std::log(softness));
    return counts;
  }

  /// Runs the first `lanes` chains one after another.
  void advance(Batch& batch, std::size_t lanes, std::size_t sweeps, double theta) const {
    BasicMarkedChain<LimitedSample> chain{hypergraph_,
                                          marking_,
                                          {limits_.max_trials, limits_.max_search, search_},
                                          limits_.max_clauses,
                                          batch.watch};
    chain.set_theta(theta);
    Assignment start{batch.values.size()};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      for (Variable v = 0; v < start.size(); ++v)
        start.set(Literal::of(v, !batch.values[v].get(lane)));
      chain.start_from(start);
      for (std::size_t done = 0; done < sweeps && chain.give_ups() == 0; ++done)
        chain.sweep(batch.bits);
      const std::optional<Assignment> whole = chain.complete(batch.bits);
      if (!whole || chain.give_ups() > 0)
        throw GaveUp{"Sample gave up on a component of the marked chain", chain.give_ups()};
      write_lane(*whole, batch.values, lane);
      for (Variable v = 0; batch.moved != nullptr && v < start.size(); ++v) {
        if (start.value(Literal::of(v)) != batch.values[v].get(lane))
          batch.moved[v].set(lane, true);
      }
    }
  }

 private:
  // The walk ends on solutions that only just hold. A few sweeps of single flips, which cost little
  // beside the marked chain's, spare it the time to forget that.
  void loosen(Batch& batch) const {
    constexpr int sweeps = 4;
    for (int sweep = 0; sweep < sweeps; ++sweep) {
      for (Variable variable = 0; variable < problem().variables; ++variable) {
        batch.watch.poll_at(variable);
        const Word changes = batch.values[variable] ^ prior_.toss(variable, batch.bits);
        batch.values[variable] ^= changes;
        Word broken{};
        for (const std::uint32_t clause : hypergraph_.internals().clauses_of(variable))
          broken |= violating(problem().clauses[clause], batch.values);
        batch.values[variable] ^= changes & broken;
      }
    }
  }

  // In a wide clause the first few literals usually settle every lane.
  [[gnu::noinline]] static Word violating(std::span<const Literal> clause,
                                          std::span<const Word> values) {
    Word lanes = Word::filled(true);
    for (std::size_t i = 0; i < clause.size() && (i % 8 != 7 || lanes.any()); ++i)
      lanes &= truth(values, ~clause[i]);
    return lanes;
  }

  Hypergraph hypergraph_;
  Marking marking_;
  SampleLimits limits_;
  ComponentSearch search_;
  Prior prior_;
};

}  // namespace lllsat::detail
