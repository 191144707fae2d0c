#pragma once

// Gives chains the repairs that they need, and a solver's solutions to start from. Repairs are
// found only where the chains are, so chains start behind every literal too, and the search goes on
// until it finds no more. The moves may still not connect the solutions; the checks then see the
// starts differ.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/checks/scout.hpp"
#include "lllsat/detail/chains/sets/repairs.hpp"
#include "lllsat/detail/chains/sets/set_chains.hpp"

namespace lllsat::detail {

class RepairPilot {
 public:
  /// `chains` and `context` must outlive this.
  [[gnu::noinline, gnu::cold]] RepairPilot(SetChains& chains, double budget, const Context& context)
      : chains_(chains),
        budget_(budget),
        meter_(context.watch),
        scout_(chains.problem(), budget / 2, context.watch),
        values_(chains.problem().variables),
        batch_{values_, context.streams[Purpose::marking].open(), context.watch},
        most_cost_(most_growth * chains.cost() + small_cost) {}

  [[nodiscard]] double spent() const {
    return static_cast<double>(meter_.work() + scout_.work_done());
  }

  /// The likely work of the next step.
  [[nodiscard]] double next_step() const { return std::clamp(budget_ - spent(), 0.0, next_step_); }

  /// True once the chains are ready. Throws GaveUp if they will not be.
  [[gnu::noinline, gnu::cold]] bool step() {
    batch_.watch.report("looking for repairs");
    if (starts_ < blind_starts) {
      add_blind_start();
      return false;
    }
    if (spent() > budget_ || chains_.cost() > most_cost_) throw GaveUp{};
    const double before = spent();
    bool has_found = false;
    RepairSearch{chains_.problem(), chains_.occurs(), chains_.energy().switches(), meter_}.run(
        values_, size_, as_work(budget_), [&](std::span<const Literal> set) {
          meter_.charge(300);
          if (chains_.cost() > most_cost_) throw GaveUp{};
          has_found = chains_.moves().add(set) || has_found;
          for (const Literal literal : set) is_movable_[literal.variable()] = 1;
        });
    for (std::size_t sweep = 0; sweep < sweeps_between; ++sweep) chains_.sweep(batch_);
    meter_.add(as_work(sweeps_between * chains_.cost()));
    next_step_ = spent() - before;
    quiet_ = has_found ? 0 : quiet_ + 1;
    if (quiet_ < quiet_rounds) return false;
    quiet_ = 0;
    if (can_move_all()) return !add_starts_behind_doors();
    if (size_ += 2; size_ > largest_set) throw GaveUp{};
    next_step_ *= growth_with_size;
    return false;
  }

 private:
  // As many as test a proposal of weighted draws.
  static constexpr std::size_t blind_starts = 64;
  // The search grows exponentially with the size of a set.
  static constexpr std::size_t largest_set = 6;
  static constexpr double growth_with_size = 30;
  // Repairs may make a sweep so many times dearer, and dearer by a millisecond.
  static constexpr double most_growth = 4;
  static constexpr double small_cost = 1e5;
  // A search costs about so many sweeps.
  static constexpr std::size_t sweeps_between = 32;
  // A chain that lacks a move stays where that is found, so a few searches in vain are enough.
  static constexpr std::size_t quiet_rounds = 3;

  void add_blind_start() {
    scout_.roam(batch_.bits);
    for (std::size_t lane = starts_++; lane < lane_count; lane += blind_starts) take_solution(lane);
    // A solver that is this slow would never get through the doors.
    if (static_cast<double>(scout_.work_done()) >
        budget_ * static_cast<double>(starts_ + 8) / (8 * blind_starts))
      throw GaveUp{};
    if (starts_ == blind_starts) chains_.start_from(values_);
  }

  void take_solution(std::size_t lane) {
    for (Variable v = 0; v < values_.size(); ++v) values_[v].set(lane, scout_.value(v));
  }

  [[nodiscard]] bool is_constant(Variable v) const {
    return values_[v] == Word::filled(values_[v].get(0));
  }

  // Whether each variable that the chains differ on is in some repair.
  [[nodiscard]] bool can_move_all() const {
    for (Variable v = 0; v < values_.size(); ++v) {
      if (is_movable_[v] == 0 && !is_constant(v) && !chains_.energy().switches().is_switch(v))
        return false;
    }
    return true;
  }

  // For the values that no chain has, as far as the lanes go. False if there are no more.
  bool add_starts_behind_doors() {
    if (!std::exchange(has_doors_, true)) {
      Doors doors{{}, false};
      for (Variable v = 0; v < values_.size(); ++v) {
        if (is_constant(v) && !chains_.energy().switches().is_switch(v))
          doors.literals.add(std::array{Literal::of(v, values_[v].get(0))});
      }
      scout_.set_doors(std::move(doors));
    }
    std::size_t lane = 0;
    while (lane < lane_count && scout_.enter(batch_.bits)) take_solution(lane++);
    return lane > 0;
  }

  SetChains& chains_;
  double budget_;
  Meter meter_;
  Scout scout_;
  std::vector<Word> values_;
  Batch batch_;
  double most_cost_;
  std::vector<std::uint8_t> is_movable_ = std::vector<std::uint8_t>(values_.size());
  std::size_t starts_ = 0;
  std::size_t size_ = 2;   // of the sets that are looked for
  std::size_t quiet_ = 0;  // searches in a row that found nothing new
  double next_step_ = 0;
  bool has_doors_ = false;
};

}  // namespace lllsat::detail
