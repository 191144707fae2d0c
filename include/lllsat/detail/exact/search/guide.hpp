#pragma once

// Keeps a Traversal supplied with a decision order. The first comes from a cheap decomposition.
// While the search has not finished, a share of its work goes into looking for a better one, at
// ever longer intervals, and the search starts again when one is clearly better.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <utility>

#include "lllsat/detail/exact/decomposition/decomposition.hpp"
#include "lllsat/detail/exact/decomposition/elimination.hpp"
#include "lllsat/detail/exact/decomposition/rotations.hpp"
#include "lllsat/detail/exact/search/traversal.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

/// The measure of a problem by which budgets scale.
inline std::uint64_t size_of(const Problem& problem) {
  return problem.variables + problem.clauses.items().size();
}

class Guide {
 public:
  /// The reading of the search's meter at which `plan` is next due.
  [[nodiscard]] std::uint64_t due() const { return due_; }
  /// Whether the decomposition overrules what the search itself would choose.
  [[nodiscard]] bool is_strict() const { return pull_ >= 1; }
  /// Roughly the most work that a strict search can need.
  [[nodiscard]] double bound() const { return 100 * std::exp2(std::min(cost_, 100.0)); }

  /// The work that the next plan deserves, after `spent`.
  [[nodiscard]] std::uint64_t price(const Problem& problem, std::uint64_t spent) const {
    const bool promising = cost_ < hopeless_cost && failures_ < 3;
    const std::uint64_t size = size_of(problem);
    return std::clamp(spent / (promising ? 4 : 32), 40 * size, 30'000 * size);
  }

  /// Spends about `work` at most, and restarts `search` if that is worth it.
  [[gnu::noinline, gnu::cold]] void plan(const Problem& problem, Traversal& search,
                                         std::uint64_t work) {
    const Decomposition found = decompose(problem, search.meter(), work);
    ++failures_;
    if (plans_++ == 0 || is_worth_a_restart(found.cost(), search.progress())) {
      cost_ = found.cost();
      failures_ = 0;
      const Array<std::uint32_t> depths = found.depths(search.meter());
      std::uint32_t deepest = 1;
      for (const std::uint32_t depth : depths) deepest = std::max(deepest, depth);
      // A wide decomposition promises little, so the search only leans on it: the more so, the
      // longer it is beside its width.
      const double length = std::min(problem.variables / (found.width() + 1.0), 25.0);
      pull_ = cost_ <= narrow_cost
                  ? 1e6
                  : std::min(1e6, 100 * std::exp(length) / problem.variables / deepest);
      search.restart(depths, pull_);
    }
    due_ = std::max(3 * search.meter().work(), 150 * size_of(problem));
  }

 private:
  static constexpr double narrow_cost = 32;
  static constexpr double hopeless_cost = 50;

  // Fewest neighbours, then fewest new edges, then that with annealing.
  Decomposition decompose(const Problem& problem, Meter& meter, std::uint64_t work) const {
    const std::uint64_t limit = meter.after(work);
    const auto max_width = static_cast<std::uint32_t>(std::min(cost_ + 20, 300.0));
    FlatLists<Variable> bags =
        Elimination{problem, {plans_ > 0, plans_, max_width, work}, meter}.run();
    if (plans_ > 1 && bags.size() == problem.variables && meter.work() < limit) {
      bags = Rotations{problem, bags, meter}.run(limit, plans_);
    }
    return {problem, std::move(bags), meter};
  }

  // The cost of a wide decomposition says little about the search, so it must fall further.
  [[nodiscard]] bool is_worth_a_restart(double cost, double progress) const {
    const double gain = (cost_ - cost) / (cost <= narrow_cost ? 1 : cost / 8);
    return gain > 0.5 && progress < (1 - std::exp2(-gain)) / 2;
  }

  double cost_ = std::numeric_limits<double>::infinity();  // of the decomposition in use
  double pull_ = 0;
  std::uint64_t plans_ = 0;
  std::uint64_t failures_ = 0;  // plans since the last restart
  std::uint64_t due_ = 0;
};

}  // namespace lllsat::detail
