#pragma once

// How often a variable flips when no clause pins it. A fair coin wastes half of those chances. But
// flipping a fair variable wherever it is free only permutes the solutions, so any chance below 1
// keeps their law, and reaches the same ones. A larger one mixes sooner, up to the point at which
// the variable flips in most sweeps and merely oscillates.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/chains/sliced/coins.hpp"
#include "lllsat/detail/problem/problem.hpp"

namespace lllsat::detail {

/// By literal code: the chance that no clause needs it to be true, if all literals were independent
/// and had these chances of being false.
inline std::vector<float> chances_unneeded(const Problem& problem, std::span<const float> falseness,
                                           const Watch& watch) {
  std::vector<float> unneeded(falseness.size(), 1);
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    watch.poll_at(index);
    double all_false = 1;
    for (const Literal literal : problem.clauses[index]) all_false *= falseness[literal.code];
    for (const Literal literal : problem.clauses[index])
      unneeded[literal.code] *= static_cast<float>(1 - all_false / falseness[literal.code]);
  }
  return unneeded;
}

/// By variable: its pace p, from 1 to 3. It flips if one of p fair coins says so. The guess behind
/// it bears only on speed: two rounds of belief propagation, the first to find literals that are
/// nearly always true.
[[gnu::noinline]] inline std::vector<std::uint8_t> choose_paces(const Problem& problem,
                                                                const Prior& prior,
                                                                const Watch& watch) {
  // Free less often than each of these, a variable takes one more coin, and then flips in at most
  // two sweeps of three.
  constexpr std::array<double, 2> limits{0.88, 0.75};
  constexpr double tiny = 1e-6;  // keeps the quotients finite
  std::vector<float> falseness(2 * std::size_t{problem.variables});
  std::vector<float> unneeded(falseness.size(), 1);
  for (int round = 0; round < 2; ++round) {
    for (std::uint32_t code = 0; code < falseness.size(); ++code) {
      const double if_false = prior.chance(~Literal{code}) * (unneeded[code] + tiny);
      const double if_true = prior.chance(Literal{code}) * (unneeded[code ^ 1U] + tiny);
      falseness[code] = static_cast<float>(std::max(if_false / (if_false + if_true), tiny));
    }
    unneeded = chances_unneeded(problem, falseness, watch);
  }
  std::vector<std::uint8_t> paces(problem.variables, 1);
  for (Variable variable = 0; variable < problem.variables; ++variable) {
    const double up = unneeded[Literal::of(variable).code] + tiny;
    const double down = unneeded[Literal::of(variable, true).code] + tiny;
    for (const double limit : limits) {
      if (prior.is_fair(variable) && 2 * up * down / (up + down) < limit) ++paces[variable];
    }
  }
  return paces;
}

}  // namespace lllsat::detail
