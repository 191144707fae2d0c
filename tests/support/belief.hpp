#pragma once

// Belief propagation: an independent reference on large formulas that have few short cycles.

#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <vector>

#include "lllsat/formula/cnf.hpp"

namespace reference {

struct Beliefs {
  double log_count = 0;         ///< the Bethe estimate
  double critical_clauses = 0;  ///< the mean number with exactly one true literal
};

inline Beliefs propagate_beliefs(const lllsat::Cnf& formula) {
  const auto slot = [](int literal) {
    return 2 * static_cast<std::size_t>(std::abs(literal)) + (literal < 0 ? 1U : 0U);
  };
  // slack[occurrence]: the chance that its clause holds without it. Each literal's falseness weighs
  // the product of its slacks.
  std::vector<double> slack(formula.literal_count(), 1);
  std::vector<double> if_false(slot(-formula.variable_count()) + 1, 1);
  Beliefs result;
  for (int round = 0; round < 100; ++round) {
    result = {};
    std::size_t first = 0;
    for (std::size_t index = 0; index < formula.clause_count();
         first += formula.clause(index++).size()) {
      const auto clause = formula.clause(index);
      std::vector<double> falseness;
      double all_false = 1;
      double odds = 0;
      for (std::size_t i = 0; i < clause.size(); ++i) {
        const double without = if_false[slot(clause[i])] / slack[first + i];
        all_false *= falseness.emplace_back(without / (without + if_false[slot(-clause[i])]));
        odds += 1 / falseness.back() - 1;
      }
      result.critical_clauses += all_false * odds / (1 - all_false);
      result.log_count -= static_cast<double>(clause.size() - 1) * std::log1p(-all_false);
      for (std::size_t i = 0; i < clause.size(); ++i) {
        const double fresh = 1 - all_false / falseness[i];
        if_false[slot(clause[i])] *= fresh / slack[first + i];
        slack[first + i] = fresh;
      }
    }
  }
  for (int v = 1; v <= formula.variable_count(); ++v)
    result.log_count += std::log(if_false[slot(v)] + if_false[slot(-v)]);
  return result;
}

}  // namespace reference
