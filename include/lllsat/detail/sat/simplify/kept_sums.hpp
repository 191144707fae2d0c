#pragma once

// Keeps a problem's sums in step with its simplification, which sees only the clauses. A variable
// of a sum is never eliminated, but it may be fixed or found equal to another. The sum may then
// force literals in turn, or shrink to a clause.

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/sums.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class KeptSums {
 public:
  KeptSums(std::vector<Sum> sums, Variable variables)
      : sums_(std::move(sums)), steps_(sums_.empty() ? 0 : variables) {}

  /// Hands the formula what the sums imply, until that is nothing new or the meter reads `limit`.
  /// Afterwards no sum has a variable that was removed.
  [[gnu::noinline, gnu::cold]] void update(Workspace& formula, std::uint64_t limit) {
    const History& history = formula.history();
    while (!sums_.empty() && seen_ < history.steps.size() && !formula.refuted()) {
      for (; seen_ < history.steps.size(); ++seen_)
        steps_[history.literals[seen_][0].variable()] = static_cast<std::uint32_t>(seen_ + 1);
      const bool may_force = formula.meter().work() < limit;
      Clauses implied;
      std::vector<Sum> kept;
      for (Sum& sum : sums_) {
        formula.meter().charge(10 + 5 * sum.terms.size());
        if (!substitute(sum, history) || reduce(sum, implied)) kept.push_back(std::move(sum));
      }
      sums_ = std::move(kept);
      for (std::size_t index = 0; index < implied.size(); ++index) {
        if (may_force || implied[index].size() != 1) {
          formula.add(implied[index]);
        } else {
          sums_.push_back({{{1, implied[index][0]}}, 1, 1});
        }
      }
      formula.propagate();
    }
  }

  std::vector<Sum> take() { return std::move(sums_); }

 private:
  // False if the sum stays as it was.
  bool substitute(Sum& sum, const History& history) const {
    bool has_changed = false;
    for (auto& [coefficient, literal] : sum.terms) {
      while (coefficient != 0 && steps_[literal.variable()] != 0) {
        has_changed = true;
        const std::size_t step = steps_[literal.variable()] - 1;
        const std::span<const Literal> literals = history.literals[step];
        if (history.steps[step] == History::Step::copy) {
          literal = literal == literals[0] ? literals[1] : ~literals[1];
          continue;
        }
        const std::int64_t added = literal == literals[0] ? coefficient : 0;
        sum.low -= added;
        sum.high -= added;
        coefficient = 0;
      }
    }
    if (has_changed) normalise(sum);
    return has_changed;
  }

  std::vector<Sum> sums_;
  Array<std::uint32_t> steps_;  // by variable: the step of the history that removed it, from 1
  std::size_t seen_ = 0;        // steps
};

}  // namespace lllsat::detail
