#pragma once

// The marked chain, fitted to a formula, as a batch of 512 for the checks and the annealer.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include "lllsat/chain/dynamics.hpp"
#include "lllsat/chain/marked_chain.hpp"
#include "lllsat/chain/sliced_glauber.hpp"
#include "lllsat/checks/convergence.hpp"
#include "lllsat/marking/fitted_marking.hpp"
#include "lllsat/work/context.hpp"
#include "lllsat/work/source.hpp"

namespace lllsat::detail {

/// Copies an assignment into one lane; throws if Sample gave up on the way to it.
inline void write_lane(const MarkedChain& chain, const std::optional<Assignment>& assignment,
                       std::span<Word> values, std::size_t lane) {
  if (!assignment || chain.give_ups() > 0) {
    throw GaveUp{"Sample gave up on a component of the marked chain", chain.give_ups()};
  }
  for (Variable v = 0; v < values.size(); ++v)
    values[v].set(lane, assignment->value(Literal::of(v)));
}

class MarkedDynamics final : public Dynamics {
 public:
  MarkedDynamics(Hypergraph hypergraph, Marking marking, const Context& context)
      : Dynamics(hypergraph.internals().problem, context.simd),
        hypergraph_(std::move(hypergraph)),
        marking_(std::move(marking)),
        starter_(std::make_shared<Rows>(make_rows(problem(), context)), context, false) {
    limits_.max_search = as_work(context.budget(0.1));
  }

  [[nodiscard]] const Marking& marking() const { return marking_; }
  [[nodiscard]] double cost() const override {
    return 2.0 * lane_count * static_cast<double>(problem().clauses.items().size() + 10);
  }
  [[nodiscard]] WideFloat free_weight() const override { return starter_.free_weight(); }
  void scatter(Batch& batch, bool dispersed) const override { starter_.scatter(batch, dispersed); }
  bool repair(Batch& batch) const override { return starter_.repair(batch); }
  void sweep(Batch& batch) const override { advance(batch, lane_count, 1, infinity); }

  LaneValues soft_sweep(Batch& batch, double softness) const override {
    Tally violated{simd()};
    evaluate({.clauses = problem().clauses, .values = batch.values.data(), .violated = &violated},
             simd(), batch.watch);
    LaneValues counts{};
    violated.drain(counts);
    advance(batch, lane_count, 1, -std::log(softness));
    return counts;
  }

  /// Runs the first `lanes` chains one after another. Returns the largest component that they met.
  std::size_t advance(Batch& batch, std::size_t lanes, std::size_t sweeps, double theta) const {
    MarkedChain chain{hypergraph_, marking_, limits_, batch.watch};
    chain.set_theta(theta);
    Assignment start{batch.values.size()};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      for (Variable v = 0; v < start.size(); ++v)
        start.set(Literal::of(v, !batch.values[v].get(lane)));
      chain.start_from(start);
      for (std::size_t done = 0; done < sweeps && chain.give_ups() == 0; ++done)
        chain.sweep(batch.bits);
      write_lane(chain, chain.complete(batch.bits), batch.values, lane);
      for (Variable v = 0; batch.moved != nullptr && v < start.size(); ++v) {
        if (start.value(Literal::of(v)) != batch.values[v].get(lane))
          batch.moved[v].set(lane, true);
      }
    }
    return chain.largest_component();
  }

  /// Puts every chain on a solution, by single flips.
  void start(Batch& batch, const RunLength& length) const {
    run_chains(starter_, batch, {length.cooling, length.patience, 0});
  }

  /// Whether components stay small on trial assignments of the marked variables.
  [[nodiscard]] bool has_small_components(const Context& context) const {
    const double limit = 32 * std::log2(static_cast<double>(problem().variables) + 2);
    Buffer<Word> values{problem().variables};
    Batch batch{values.span(), context.streams[Purpose::marking][1].open(), context.watch};
    scatter(batch, false);
    return static_cast<double>(advance(batch, 4, 1, 0)) <= limit;
  }

 private:
  Hypergraph hypergraph_;
  Marking marking_;
  SlicedGlauber starter_;
  SampleLimits limits_;
};

/// Runs only as many chains as are asked for, since each costs its own time.
class MarkedSource final : public Source {
 public:
  MarkedSource(std::shared_ptr<const MarkedDynamics> dynamics, RunLength length)
      : dynamics_(std::move(dynamics)), length_(length) {}

  void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
            const Watch& watch) const override {
    Batch batch{values, streams.open(), watch};
    dynamics_->start(batch, length_);
    dynamics_->advance(batch, lanes, length_.sweeps, infinity);
  }
  [[nodiscard]] double cost() const override {
    return dynamics_->cost() * static_cast<double>(length_.sweeps);
  }
  [[nodiscard]] double bytes() const override {
    return 3.0 * sizeof(Word) * dynamics_->problem().variables;
  }

 private:
  std::shared_ptr<const MarkedDynamics> dynamics_;
  RunLength length_;
};

struct FittedChain {
  std::shared_ptr<const MarkedDynamics> dynamics;
  RunLength length;
};

/// Fits a marking and checks the chain on it. If the checks fail, the dial is turned towards fewer
/// marked variables, as long as that is affordable. Throws GaveUp when nothing passes.
inline FittedChain fit_marked_chain(const Problem& problem, const Context& context) {
  const Hypergraph hypergraph{problem, problem.variables, context.watch};
  const Graph& graph = hypergraph.internals();
  RandomBits bits = context.streams[Purpose::marking].open();
  std::shared_ptr<const MarkedDynamics> dynamics;
  for (const double branching : {0.5, 0.125, 0.0}) {
    dynamics = std::make_shared<MarkedDynamics>(
        hypergraph, fit_marking(graph, branching, bits, context.watch), context);
    if (dynamics->has_small_components(context)) break;
  }
  for (std::size_t cluster = 8;; cluster *= 4) {
    try {
      const RunLength length = measure_convergence(*dynamics, context.budget(1), context);
      context.statistics.marked = dynamics->marking().size();
      return {dynamics, length};
    } catch (const GaveUp&) {
      if (cluster > 128 || 400 * dynamics->cost() > context.budget(10)) throw;
    }
    dynamics = std::make_shared<MarkedDynamics>(
        hypergraph, mark_around_clusters(graph, cluster, context.watch), context);
  }
}

}  // namespace lllsat::detail
