#pragma once

// The dial at "everything marked": Glauber dynamics on 512 chains at once, a bit to a chain.
// A softened clause gets the switch of section 7.3 as a bit mask, redrawn before each sweep.

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <utility>
#include <vector>

#include "lllsat/chain/coins.hpp"
#include "lllsat/chain/dynamics.hpp"
#include "lllsat/chain/rows.hpp"
#include "lllsat/chain/sweep.hpp"
#include "lllsat/chain/tied_moves.hpp"
#include "lllsat/formula/evaluate.hpp"
#include "lllsat/work/context.hpp"

namespace lllsat::detail {

class SlicedGlauber final : public Dynamics {
 public:
  SlicedGlauber(std::shared_ptr<const Rows> rows, const Context& context, bool use_gadgets = true)
      : Dynamics(rows->problem, context.simd),
        rows_(std::move(rows)),
        prior_(problem()),
        tied_(use_gadgets ? TiedMoves{problem(), context} : TiedMoves{problem()}) {
    for (Variable variable = 0; variable < problem().variables; ++variable) {
      if (tied_.is_tied(variable)) continue;
      if (runs_.empty() || runs_.back().second != variable ||
          variable - runs_.back().first == max_random_words) {
        runs_.emplace_back(variable, variable);
      }
      ++runs_.back().second;
    }
  }

  [[nodiscard]] const Rows& rows() const { return *rows_; }
  [[nodiscard]] bool has_gadgets() const { return !tied_.empty(); }
  [[nodiscard]] double cost() const override { return rows_->cost() + tied_.cost(); }
  [[nodiscard]] WideFloat free_weight() const override { return tied_.free_weight(); }

  void scatter(Batch& batch, bool dispersed) const override {
    prior_.fill(batch.values, batch.bits, batch.watch);
    if (dispersed) disperse(batch);
    tied_.complete(batch.values, batch.bits, batch.watch);
  }

  bool repair(Batch& batch) const override {
    if (!has_gadgets()) return !update<false>(batch).any();
    return !(~soften(batch, 0)).any();
  }

  void sweep(Batch& batch) const override { update<false>(batch); }

  LaneValues soft_sweep(Batch& batch, double softness) const override {
    Tally violated{simd()};
    soften(batch, softness, &violated);
    LaneValues counts{};
    violated.drain(counts);
    return counts;
  }

  /// A soft sweep that may count violations. Returns the lanes that were solutions before it.
  Word soften(Batch& batch, double softness, Tally* violated = nullptr) const {
    const std::span<Word> switches = batch.switches.prepare(problem().clauses.size());
    fill_biased(switches, softness, batch.bits, simd(), batch.watch);
    const Word valid = evaluate({.clauses = problem().clauses,
                                 .values = batch.values.data(),
                                 .switches = switches.data(),
                                 .violated = violated},
                                simd(), batch.watch);
    update<true>(batch);
    return valid;
  }

 private:
  // Returns the lanes in which critical clauses disagreed. The others end on a solution.
  template <bool Soft>
  Word update(Batch& batch) const {
    Word conflicts{};
    std::array<Word, max_random_words> scratch;  // NOLINT(*-member-init): written before use
    Sweep job{.rows = *rows_,
              .values = batch.values.data(),
              .switches = Soft ? batch.switches.data() : nullptr,
              .moved = batch.moved,
              .conflicts = &conflicts};
    for (std::size_t run = 0; run < runs_.size(); ++run) {
      if (run % 32 == 0) batch.watch.poll();
      job.first = runs_[run].first;
      job.last = runs_[run].second;
      job.coins = prior_.toss(job.first, job.last - job.first, batch.bits, scratch.data());
      dispatch(simd(), SweepKernel<Soft>{job});
    }
    if (has_gadgets())
      tied_.sweep(job.values, job.switches, job.moved, batch.bits, simd(), batch.watch);
    return conflicts;
  }

  std::shared_ptr<const Rows> rows_;
  Prior prior_;
  TiedMoves tied_;
  std::vector<std::pair<Variable, Variable>> runs_;  // ranges of variables that flip alone
};

}  // namespace lllsat::detail
