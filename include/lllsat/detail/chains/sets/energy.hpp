#pragma once

// The soft clauses of a problem, with their switches summed out. Breaking one costs a whole number
// of units, so that a change of cost can be added up on sliced bits.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "lllsat/detail/problem/evaluate.hpp"
#include "lllsat/detail/problem/switches.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/support/lane_sums.hpp"
#include "lllsat/detail/support/tally.hpp"

namespace lllsat::detail {

class Energy {
 public:
  /// `problem` must outlive this.
  [[gnu::noinline, gnu::cold]] Energy(const Problem& problem, const Watch& watch)
      : problem_(problem), switches_(problem, watch), units_(problem.clauses.size()) {
    const auto cost_of = [&](std::size_t clause) {
      const WideFloat on = problem.weight(switches_[clause]);
      return ((on + problem.weight(~switches_[clause])) / on).log();
    };
    unit_ = most_cost;
    for (std::size_t clause = 0; clause < units_.size(); ++clause) {
      if (!switches_.is_soft(clause)) continue;
      if (problem.weight(switches_[clause]).is_zero() || cost_of(clause) > most_cost) {
        switches_.keep_as_variable(clause);
        continue;
      }
      soft_.push_back(static_cast<std::uint32_t>(clause));
      unit_ = std::max(std::min(unit_, cost_of(clause)), finest_unit);
    }
    const auto is_whole = [&](std::uint32_t clause) {
      return std::abs(std::remainder(cost_of(clause), unit_)) <= finest_unit / 2;
    };
    if (!std::all_of(soft_.begin(), soft_.end(), is_whole)) unit_ = finest_unit;
    for (const std::uint32_t clause : soft_) {
      units_[clause] = std::llround(cost_of(clause) / unit_);
      rests_.push(switches_[clause]);
      for (const Literal literal : problem.clauses[clause]) {
        if (literal != switches_[clause]) rests_.push(literal);
      }
      rests_.close();
      mean_cost_ += cost_of(clause) / static_cast<double>(soft_.size());
    }
  }

  [[nodiscard]] const Switches& switches() const { return switches_; }
  [[nodiscard]] bool empty() const { return soft_.empty(); }
  [[nodiscard]] double unit() const { return unit_; }
  /// Of a soft clause.
  [[nodiscard]] std::int64_t units(std::size_t clause) const { return units_[clause]; }
  [[nodiscard]] double mean_cost() const { return mean_cost_; }

  /// Whether switches would slow a chain down much. A switch that is off pins the last true literal
  /// of its clause, so this asks how many pins a typical occurrence's variable would have.
  [[nodiscard, gnu::cold]] bool is_dense() const {
    constexpr double many_pins =
        0.8;  // a critical Ising lattice has 1.2, and sparse k-CNF under 0.5
    std::vector<double> pins(problem_.variables);
    std::vector<double> uses(problem_.variables);
    double all_uses = 0;
    for (const std::uint32_t clause : soft_) {
      const double share = -std::expm1(-unit_ * static_cast<double>(units_[clause])) *
                           std::exp2(1 - static_cast<double>(problem_.clauses[clause].size()));
      for (const Literal literal : problem_.clauses[clause]) {
        if (literal == switches_[clause]) continue;
        pins[literal.variable()] += share;
        uses[literal.variable()] += 1;
        all_uses += 1;
      }
    }
    return std::inner_product(pins.begin(), pins.end(), uses.begin(), 0.0) > many_pins * all_uses;
  }

  /// Turns each switch on just where its clause needs it.
  void mark_broken(std::span<Word> values, Simd simd) const {
    dispatch(simd, Kernel{*this, values.data(), nullptr, nullptr});
  }

  /// The same, and returns what the broken clauses cost in each lane.
  [[nodiscard, gnu::noinline]] LaneValues measure(std::span<Word> values, Simd simd) const {
    Tally single{simd};
    LaneSums others;
    dispatch(simd, Kernel{*this, values.data(), &single, &others});
    LaneValues costs{};
    single.drain(costs, unit_);
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      costs[lane] += unit_ * static_cast<double>(others[lane]);
    return costs;
  }

 private:
  // A dearer clause is as good as hard to a chain, and is annealed as one.
  static constexpr double most_cost = 32;
  // Where costs have no common unit, rounding to this moves a clause's factor by 3 parts in 10^8.
  static constexpr double finest_unit = 0x1p-24;

  struct Kernel {
    const Energy& energy;
    Word* values;
    Tally* single;  // for the clauses that cost one unit, or null
    LaneSums* others;

    template <class L>
    LLLSAT_INLINE void run() const {
      const Kernel job = *this;  // a copy that vector stores cannot alias
      for (std::size_t index = 0; index < job.energy.rests_.size(); ++index) {
        const std::span<const Literal> literals = job.energy.rests_[index];
        const L broken = ~load_clause<L>(job.values, literals.subspan(1));
        store(job.values[literals[0].variable()], broken ^ uniform<L>(literals[0].code & 1U));
        if (job.single == nullptr) continue;
        const std::int64_t units = job.energy.units_[job.energy.soft_[index]];
        units == 1 ? job.single->add(broken)
                   : job.others->add(
                         units, truth({job.values, job.energy.problem_.variables}, literals[0]));
      }
    }
  };

  const Problem& problem_;
  Switches switches_;
  std::vector<std::uint32_t> soft_;
  Clauses rests_;                    // for each of those: its switch, and then its other literals
  std::vector<std::int64_t> units_;  // by clause
  double unit_ = 0;
  double mean_cost_ = 0;
};

}  // namespace lllsat::detail
