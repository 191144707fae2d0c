#pragma once

// The dial at "everything marked": Glauber dynamics on 512 chains at once, a bit to a chain.
// A softened clause gets the switch of section 7.3 as a bit mask, redrawn before each sweep.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/sliced/coins.hpp"
#include "lllsat/detail/chains/sliced/dynamics.hpp"
#include "lllsat/detail/chains/sliced/pace.hpp"
#include "lllsat/detail/chains/sliced/rows.hpp"
#include "lllsat/detail/chains/sliced/sweep.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/evaluate.hpp"

namespace lllsat::detail {

class SlicedGlauber final : public Dynamics {
 public:
  SlicedGlauber(std::shared_ptr<const Rows> rows, const Context& context)
      : Dynamics(rows->problem, context.simd),
        rows_(std::move(rows)),
        prior_(problem()),
        paces_(choose_paces(problem(), prior_, context.watch)) {
    for (Variable variable = 0; variable < problem().variables; ++variable) {
      if (runs_.empty() || runs_.back().coins + paces_[variable] > max_random_words) {
        runs_.push_back({variable, variable});
      }
      ++runs_.back().last;
      runs_.back().coins += paces_[variable];
      runs_.back().is_fair = runs_.back().is_fair && prior_.is_fair(variable);
    }
  }

  [[nodiscard]] const Rows& rows() const { return *rows_; }
  [[nodiscard]] double cost() const override { return rows_->cost(); }
  [[nodiscard]] WideFloat free_weight() const override { return detail::free_weight(problem()); }

  void scatter(Batch& batch, bool dispersed) const override {
    prior_.fill(batch.values, batch.bits, batch.watch);
    if (dispersed) disperse(problem(), batch);
  }

  bool repair(Batch& batch) const override {
    Word conflicts{};
    std::array<Word, max_random_words> scratch;  // NOLINT(*-member-init): written before use
    sweep_all({.rows = *rows_, .values = batch.values.data(), .conflicts = &conflicts}, simd(),
              batch.watch, [&](Variable first, Variable count) {
                return prior_.toss(first, count, batch.bits, scratch.data());
              });
    return !conflicts.any();
  }

  void sweep(Batch& batch) const override { update<false>(batch, Word::filled(true)); }

  void sample(Batch& batch, std::size_t lanes, std::size_t sweeps) const override {
    if (lanes <= 8) return sweep_few<std::uint8_t>(batch, sweeps);
    if (lanes <= 64) return sweep_few<std::uint64_t>(batch, sweeps);
    for (std::size_t done = 0; done < sweeps; ++done) sweep(batch);
  }

  LaneValues soft_sweep(Batch& batch, double softness) const override {
    Tally violated{simd()};
    soften(batch, softness, &violated);
    LaneValues counts{};
    violated.drain(counts);
    return counts;
  }

  /// A soft sweep that may count violations. Returns the lanes that were solutions before it.
  Word soften(Batch& batch, double softness, Tally* violated = nullptr) const {
    return soften(batch, softness, Word::filled(softness < eager_softness), violated);
  }

  /// The same with a softness for each lane, as `fill_biased` takes them.
  void soften(Batch& batch, const LaneValues& softness) const {
    Word eager{};
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      eager.set(lane, softness[lane] < eager_softness);
    soften(batch, softness, eager, nullptr);
  }

 private:
  /// Softer than this, variables are free too often to gain by their paces.
  static constexpr double eager_softness = 1.0 / 3;

  /// Variables whose coins are drawn together.
  struct Run {
    Variable first;
    Variable last;
    std::size_t coins = 0;
    bool is_fair = true;
  };

  template <class Softness>
  Word soften(Batch& batch, const Softness& softness, const Word& eager, Tally* violated) const {
    rows_->number_clauses(batch.watch);
    const std::span<Word> switches = batch.switches.prepare(problem().clauses.size());
    fill_biased(switches, softness, batch.bits, simd(), batch.watch);
    const Word valid = evaluate({.clauses = problem().clauses,
                                 .values = batch.values.data(),
                                 .switches = switches.data(),
                                 .violated = violated},
                                simd(), batch.watch);
    update<true>(batch, eager);
    return valid;
  }

  // A weighted variable takes a fresh draw, so its one coin is the change that this would make.
  const Word* toss(const Run& run, Batch& batch, Word* scratch) const {
    if (run.is_fair) return batch.bits.words(run.coins);
    Word* next = scratch;
    for (Variable first = run.first, last = first; first < run.last; first = last) {
      // Variables of one chance, as a tilted sum has them, are tossed together.
      const bool mostly_true = prior_.chance(Literal::of(first)) > 0.5;
      const double rare = prior_.chance(Literal::of(first, mostly_true));
      std::size_t coins = 0;
      for (; last < run.last && prior_.chance(Literal::of(last, mostly_true)) == rare; ++last)
        coins += paces_[last];
      const bool is_joint = last - first > 1;
      if (is_joint) fill_biased({next, coins}, rare, batch.bits, simd(), batch.watch);
      for (Variable variable = first; variable < last; ++variable) {
        for (std::size_t coin = 0; coin < paces_[variable]; ++coin, ++next)
          *next =
              (is_joint ? *next ^ Word::filled(mostly_true) : prior_.toss(variable, batch.bits)) ^
              batch.values[variable];
      }
    }
    return scratch;
  }

  // Calls `flip` for each run in turn, with its coins.
  template <class Flip>
  void flip_runs(Batch& batch, const Word* switches, const Flip& flip) const {
    std::array<Word, max_random_words> scratch;  // NOLINT(*-member-init): written before use
    Sweep job{
        .rows = *rows_, .values = batch.values.data(), .switches = switches, .moved = batch.moved};
    RowReader reader{*rows_};
    for (std::size_t run = 0; run < runs_.size(); ++run) {
      if (run % 32 == 0) batch.watch.poll();
      job.take(runs_[run].first, runs_[run].last, reader);
      job.coins = toss(runs_[run], batch, scratch.data());
      flip(job);
    }
  }

  template <bool Soft>
  void update(Batch& batch, const Word& eager) const {
    const Word* const switches = Soft ? batch.switches.data() : nullptr;
    flip_runs(batch, switches, [&](const Sweep& job) {
      dispatch(simd(), FlipKernel<Soft>{job, paces_.data(), eager});
    });
  }

  template <class Limb>
  void sweep_few(Batch& batch, std::size_t sweeps) const {
    Buffer<Limb> few{batch.values.size()};
    for (std::size_t v = 0; v < few.size(); ++v)
      few[v] = static_cast<Limb>(batch.values[v].limbs[0]);
    for (std::size_t done = 0; done < sweeps; ++done)
      flip_runs(batch, nullptr,
                [&](const Sweep& job) { flip_few(job, paces_.data(), few.data()); });
  }

  std::shared_ptr<const Rows> rows_;
  Prior prior_;
  std::vector<std::uint8_t> paces_;
  std::vector<Run> runs_;
};

}  // namespace lllsat::detail
