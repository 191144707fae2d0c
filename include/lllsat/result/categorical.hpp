#pragma once

// Reads results in terms of a formula's categorical variables, such as those of a UAI model.

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <span>
#include <stdexcept>
#include <vector>

#include "lllsat/formula/cnf.hpp"
#include "lllsat/result/results.hpp"

namespace lllsat {

/// The numbers of the categorical variables that samples hold in full. `extended` is as in Options.
inline std::vector<std::size_t> shown_categoricals(const Cnf& formula, bool extended = false) {
  std::vector<std::size_t> shown;
  for (std::size_t index = 0; index < formula.categorical_count(); ++index) {
    const std::span<const int> literals = formula.categorical(index);
    if (extended || std::all_of(literals.begin(), literals.end(),
                                [&](int literal) { return formula.projects(std::abs(literal)); }))
      shown.push_back(index);
  }
  return shown;
}

/// The value, from 0, of one of those in a sample.
inline std::size_t categorical_value(const Cnf& formula, std::size_t variable, SampleView sample) {
  const std::span<const int> literals = formula.categorical(variable);
  std::size_t value = 0;
  while (value + 1 < literals.size() &&
         sample.value(std::abs(literals[value])) != (literals[value] > 0))
    ++value;
  return value;
}

/// The chance of each value of one of those. Each `variable` in the result is that value's literal.
/// Throws std::out_of_range if `result` does not have them.
inline std::vector<Marginal> categorical_marginals(const Cnf& formula, std::size_t variable,
                                                   const MarginalsResult& result) {
  std::vector<Marginal> chances;
  for (const int literal : formula.categorical(variable)) {
    const auto found =
        std::lower_bound(result.marginals.begin(), result.marginals.end(), std::abs(literal),
                         [](const Marginal& each, int wanted) { return each.variable < wanted; });
    if (found == result.marginals.end() || found->variable != std::abs(literal))
      detail::fail<std::out_of_range>(
          {"the result has no marginals of categorical variable ", variable});
    chances.push_back(*found);
    if (literal > 0) continue;
    const double chance = result.chances[static_cast<std::size_t>(found - result.marginals.begin())]
                              .when_false.to_double();
    const bool is_exact = result.guarantee == Guarantee::exact;
    chances.back() = {literal, chance, is_exact ? chance : 1 - found->upper,
                      is_exact ? chance : 1 - found->lower};
  }
  return chances;
}

}  // namespace lllsat
