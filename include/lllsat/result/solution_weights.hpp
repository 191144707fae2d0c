#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/factors.hpp"
#include "lllsat/detail/problem/numbers.hpp"
#include "lllsat/result/sample_set.hpp"

namespace lllsat {

/// Gives the weight of a formula's solutions. Those add up to its count.
class SolutionWeights {
 public:
  /// Throws std::invalid_argument if a soft clause or a table has a variable outside the
  /// projection.
  template <WeightingPolicy Weighting = Uniform>
  explicit SolutionWeights(const Cnf& formula, const Weighting& weighting = {})
      : constant_(detail::multiplier_of<WideFloat>(formula)) {
    const detail::WeightTables tables = detail::tabulate(formula, weighting);
    for (std::size_t code = 0; code < tables.literals.size(); code += 2) {
      const int variable = static_cast<int>(code / 2) + 1;
      if (tables.literals[code] != 1 || tables.literals[code + 1] != 1)
        weighted_.push_back({variable, tables.literals[code], tables.literals[code + 1]});
    }
    detail::for_each_factor(formula, tables,
                            [&](std::span<const int> clause, const WideFloat& factor) {
                              if (factor.is_zero()) return;  // no solution breaks it
                              clauses_.add(clause);
                              factors_.push_back(factor);
                            });
  }

  /// Throws std::out_of_range if it lacks a variable of `Cnf::determined`; `Options::extend` adds
  /// those.
  [[nodiscard]] WideFloat operator()(SampleView solution) const {
    WideFloat weight = constant_;
    for (const auto& [variable, when_true, when_false] : weighted_)
      weight = weight * (solution.value(variable) ? when_true : when_false);
    for (std::size_t index = 0; index < factors_.size(); ++index) {
      if (std::none_of(clauses_[index].begin(), clauses_[index].end(),
                       [&](int literal) { return solution.value(literal); }))
        weight = weight * factors_[index];
    }
    return weight;
  }

 private:
  struct Weighted {
    int variable;
    WideFloat when_true;
    WideFloat when_false;
  };

  WideFloat constant_;
  std::vector<Weighted> weighted_;
  detail::FlatLists<int> clauses_;
  std::vector<WideFloat> factors_;  // by clause
};

}  // namespace lllsat
