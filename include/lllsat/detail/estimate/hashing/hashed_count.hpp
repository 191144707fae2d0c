#pragma once

// Counts by listing random cells until their mean is within epsilon of both ends of their interval.
// The guess only sizes the cells and the stakes: a bad one costs time, and cannot make the count
// wrong.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <span>
#include <vector>

#include "lllsat/detail/estimate/hashing/cell_lister.hpp"
#include "lllsat/detail/estimate/hashing/interval.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/estimate.hpp"

namespace lllsat::detail {

/// How much listing an accuracy is likely to take.
struct CellPlan {
  /// Up to this mass, listing it all is cheaper than cells with as many members.
  static constexpr double most_listed_whole = 2048;

  /// The most mass in Poisson cells that are listed as one. More would leave other threads idle.
  static constexpr double largest_run = 1024;

  explicit CellPlan(Accuracy accuracy)
      : stake(std::expm1(std::min(accuracy.epsilon, std::numbers::ln2))),
        mass(2 * accuracy.log_odds() / std::pow(std::min(accuracy.epsilon, 1.0), 2)),
        cell_mass(std::clamp(mass / (cells_per_odds * accuracy.log_odds()), 2.0, largest_cell)) {}

  /// For a total mass of about 2^`guess`.
  [[nodiscard]] bool lists_whole(double guess) const {
    return guess <= std::log2(std::clamp(mass, 64.0, most_listed_whole));
  }
  [[nodiscard]] std::uint32_t level(double guess) const {
    return static_cast<std::uint32_t>(std::max(1.0, std::round(guess - std::log2(cell_mass))));
  }

  double stake;
  double mass;  ///< of all cells together
  double cell_mass;

 private:
  // A solver's time grows more slowly than the cell, but the bets lose power when cells are few.
  static constexpr double cells_per_odds = 4;
  // Each member adds a long clause, which slows the search for the next.
  static constexpr double largest_cell = 128;
};

/// The count of the kernel's source, which has a solution. 2^`guess` is about the total mass.
[[gnu::noinline, gnu::cold]] inline Estimate hashed_count(const CellLister& cells, double guess,
                                                          Accuracy accuracy,
                                                          const Context& whole_context) {
  const Context context = within_memory(whole_context, cells.bytes());
  const Kernel& kernel = cells.kernel();
  const CellPlan plan{accuracy};
  if (plan.lists_whole(guess)) {
    RandomBits unused = context.streams.open();
    const double mass = kernel.mass(cells.list(0, unused, context.watch));
    return {kernel.scale.log() + std::log(mass), 0, 0, Guarantee::proven};
  }
  MassInterval interval{accuracy.log_odds(), static_cast<double>(kernel.hashed)};
  // The guess counts as one more cell, of this mass. Shares are in units of 2^-`first_guess`.
  const double first_guess = guess;
  double mass = 4;
  double share = mass;
  double wanted = plan.mass;
  for (std::uint64_t listed = 0;;) {
    const std::uint32_t level = plan.level(guess);
    // Stakes that shrink once the plan is overrun make the interval close whatever the cells' law.
    const double stake = plan.stake * std::min(1.0, std::sqrt(2 * plan.mass / mass));
    const double each = std::exp2(guess - level);
    const double count = std::clamp(std::ceil(wanted / each), 1.0, max_round);
    const double runs = cells.is_poisson()
                            ? std::min(count, std::ceil(count * each / CellPlan::largest_run))
                            : count;
    const std::vector<double> masses =
        share_runs(listed, as_work(runs), as_work(std::ceil(count / runs)), "hashing", context,
                   [&](std::uint64_t run, std::span<double> results) {
                     RandomBits random = context.streams[run].open();
                     cells.weigh(level, results, random, context.watch);
                   });
    for (const double found : masses) {
      interval.add(found, level, stake, guess);
      mass += found;
      share += std::exp2(first_guess - level);
    }
    listed += masses.size();
    context.statistics.runs += masses.size();
    guess = std::min<double>(first_guess + std::log2(mass / share), kernel.hashed);
    const double error =
        std::max({guess - interval.lower(), interval.upper() - guess, 0.0}) * std::numbers::ln2;
    if (error <= accuracy.epsilon) {
      return {kernel.scale.log() + guess * std::numbers::ln2, error, accuracy.delta,
              Guarantee::proven};
    }
    wanted = mass * std::min(1.0, error / accuracy.epsilon - 1);
    wanted = std::max({wanted, mass / 16, plan.mass - mass});
  }
}

}  // namespace lllsat::detail
