#pragma once

// Soft clauses and tables as factors on the weight of one solution.

#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <span>
#include <stdexcept>
#include <vector>

#include "lllsat/detail/problem/weights.hpp"
#include "lllsat/detail/support/function_ref.hpp"

namespace lllsat::detail {

/// Visits each clause that may be broken, and the factor for breaking it. A table gives one for
/// each entry, relative to its scale. Throws std::invalid_argument if one has a variable outside
/// the projection, since a solution's weight is then a sum.
[[gnu::noinline, gnu::cold]] inline void for_each_factor(
    const Cnf& formula, const WeightTables& tables,
    FunctionRef<void(std::span<const int>, const WideFloat&)> visit) {
  const auto offer = [&](std::span<const int> clause, const WideFloat& factor) {
    if (factor == 1) return;
    for (const int literal : clause) {
      if (factor.is_zero() || formula.projects(std::abs(literal))) continue;
      fail<std::invalid_argument>({"a solution's weight is a sum over variable ", std::abs(literal),
                                   ", which is in a soft clause or a table but is projected away"});
    }
    visit(clause, factor);
  };
  for (std::size_t index = 0; index < tables.violations.size(); ++index) {
    if (!tables.is_hard(index)) offer(formula.clause(index), tables.violations[index]);
  }
  for (std::size_t index = 0; index < formula.soft_clause_count(); ++index)
    offer(formula.soft_clause(index).literals, violation_of(formula.soft_clause(index), tables));
  for (const WeightTable& table : formula.tables()) {
    const WideFloat scale = scale_of(table);
    for (std::size_t entry = 0; entry < table.weights.size(); ++entry) {
      std::vector<int> clause;
      for (std::size_t i = table.axes.size(), rest = entry; i-- > 0; rest /= table.axes[i].size())
        clause.push_back(-table.axes[i][rest % table.axes[i].size()]);
      if (table.weights[entry] != 0) offer(clause, table.weights[entry] / scale);
    }
  }
}

}  // namespace lllsat::detail
