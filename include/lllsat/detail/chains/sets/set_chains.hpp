#pragma once

// 512 chains that flip fixed sets of variables, for what single flips on hard clauses cannot move:
// soft clauses that pull against each other, and variables that only change together. The sets are
// each variable alone, those that connect a block, repairs that a pilot has found, and all at once.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/sets/moves.hpp"
#include "lllsat/detail/chains/sliced/coins.hpp"
#include "lllsat/detail/chains/sliced/dynamics.hpp"

namespace lllsat::detail {

class SetChains final : public Dynamics {
 public:
  /// `problem` must outlive this. There are no moves until `add_plain_moves`.
  [[gnu::noinline, gnu::cold]] SetChains(const Problem& problem, const Context& context)
      : Dynamics(problem, context.simd),
        occurs_(occurrences(problem, context.watch)),
        energy_(problem, context.watch),
        blocks_(problem, occurs_, energy_.switches(), context.watch),
        moves_(problem, occurs_, energy_, blocks_),
        prior_(problem) {}

  [[nodiscard]] const FlatLists<std::uint32_t>& occurs() const { return occurs_; }
  [[nodiscard]] const Energy& energy() const { return energy_; }
  [[nodiscard]] bool has_blocks() const { return !blocks_.empty(); }
  /// Whether any clause can keep a chain off the solutions.
  [[nodiscard]] bool has_hard_clauses() const { return !hard_.empty(); }
  [[nodiscard]] Moves& moves() { return moves_; }

  /// All but the repairs. Flipping all at once is for soft clauses, whose phases it crosses.
  [[gnu::noinline, gnu::cold]] void add_plain_moves(const Watch& watch) {
    for (Variable v = 0; v < problem().variables; ++v) {
      watch.poll_at(v);
      if (energy_.switches().is_switch(v)) continue;
      if (!blocks_.is_member(v)) moves_.add(std::array{Literal::of(v)});
      if (energy_.empty()) continue;
      reflected_.push_back(v);
      const double log_odds =
          problem().weight(Literal::of(v)).log() - problem().weight(Literal::of(v, true)).log();
      if (log_odds != 0) leanings_.emplace_back(v, log_odds);
    }
    for (std::size_t i = 0; i < blocks_.flips().size(); ++i) {
      watch.poll_at(i);
      moves_.add(blocks_.flips()[i]);
    }
    for (std::uint32_t index = 0; index < problem().clauses.size(); ++index) {
      if (energy_.switches().is_soft(index) || blocks_.owns(index)) continue;
      hard_.add(problem().clauses[index]);
    }
  }

  /// From now on every chain gets onto a solution by taking the one in its lane of `solutions`.
  void start_from(std::vector<Word> solutions) { starts_ = std::move(solutions); }

  [[nodiscard]] double cost() const override {
    return moves_.cost() +
           (energy_.empty() ? 0 : static_cast<double>(problem().clauses.items().size()) / 8);
  }
  [[nodiscard]] WideFloat free_weight() const override { return blocks_.free_weight(); }
  [[nodiscard]] double soft_span() const override {
    return std::min(energy_.mean_cost(), longest_span);
  }
  [[nodiscard]] std::span<const Variable> reflected() const override { return reflected_; }

  void scatter(Batch& batch, bool dispersed) const override {
    prior_.fill(batch.values, batch.bits, batch.watch);
    if (dispersed) disperse(problem(), batch);
    blocks_.draw(batch.values, batch.bits, batch.watch);
  }

  bool repair(Batch& batch) const override {
    if (!starts_.empty()) std::copy(starts_.begin(), starts_.end(), batch.values.begin());
    const Word valid = soften(batch, 0, nullptr);
    energy_.mark_broken(batch.values, simd());
    return !(~valid).any();
  }

  /// It leaves each switch on just where it is needed, which shows the checks the broken clauses.
  void sweep(Batch& batch) const override {
    update(batch, nullptr, 1);
    energy_.mark_broken(batch.values, simd());
    for (Variable v = 0; batch.moved != nullptr && !energy_.empty() && v < problem().variables;
         ++v) {
      if (energy_.switches().is_switch(v)) batch.moved[v] = Word::filled(true);
    }
  }

  LaneValues soft_sweep(Batch& batch, double softness) const override {
    if (!energy_.empty()) batch.costs = energy_.measure(batch.values, simd());
    Tally violated{simd()};
    soften(batch, softness, &violated);
    LaneValues counts{};
    violated.drain(counts);
    return counts;
  }

  void finish(Batch& batch) const override {
    energy_.switches().draw(problem().clauses, problem().weights, batch.values, batch.bits,
                            batch.watch);
  }

 private:
  // Hard clauses are as good as hard by this theta, so soft ones need not take longer.
  static constexpr double longest_span = 8;
  // All are flipped at once after this share of the sweeps, since weighing that costs about two.
  static constexpr double reflections = 1.0 / 8;

  // Hard clauses soften by switches of their own. Returns the lanes that satisfied them before.
  Word soften(Batch& batch, double softness, Tally* violated) const {
    const std::span<Word> switches = batch.switches.prepare(hard_.size());
    fill_biased(switches, softness, batch.bits, simd(), batch.watch);
    const Word valid = evaluate({.clauses = hard_,
                                 .values = batch.values.data(),
                                 .switches = switches.data(),
                                 .violated = violated},
                                simd(), batch.watch);
    update(batch, switches.data(), share_of_costs(softness));
    return valid;
  }

  void update(Batch& batch, const Word* switches, double share) const {
    moves_.sweep(batch, switches, share, simd());
    if (!reflected_.empty() && batch.bits.coin(reflections)) reflect(batch, share);
  }

  // Chooses between each state and its mirror image by their weights, where both satisfy every
  // clause that is not soft.
  [[gnu::noinline]] void reflect(Batch& batch, double share) const {
    const auto flip = [&](const Word& lanes) {
      for (const Variable v : reflected_) batch.values[v] ^= lanes;
    };
    Word lanes = Word::filled(true);
    LaneValues gains{};
    for (const double sign : {-1.0, 1.0}) {
      const LaneValues costs = energy_.measure(batch.values, simd());
      lanes &= evaluate({problem().clauses, batch.values.data()}, simd(), batch.watch);
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        gains[lane] -= sign * share * costs[lane];
      flip(Word::filled(true));
    }
    for (const auto& [v, log_odds] : leanings_) {
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        gains[lane] += batch.values[v].get(lane) ? -log_odds : log_odds;
    }
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      lanes.set(lane, batch.bits.coin(1 / (1 + std::exp(-gains[lane]))) && lanes.get(lane));
    flip(lanes);
    batch.reflected ^= lanes;
    for (std::size_t i = 0; batch.moved != nullptr && i < reflected_.size(); ++i)
      batch.moved[reflected_[i]] |= lanes;
  }

  FlatLists<std::uint32_t> occurs_;
  Energy energy_;
  Blocks blocks_;
  Moves moves_;
  Prior prior_;
  Clauses hard_;  // but for those of the blocks
  std::vector<Variable> reflected_;
  std::vector<std::pair<Variable, double>> leanings_;  // those with weights, and ln of their odds
  std::vector<Word> starts_;
};

}  // namespace lllsat::detail
