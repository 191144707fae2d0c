#pragma once

// A departure from the paper: exact search draws a component that rejection does not. Of the
// components' headers, only this one and chain/marked_chain.hpp bring in the SAT solver.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <vector>

#include "lllsat/component/component_sampler.hpp"  // IWYU pragma: export
#include "lllsat/detail/support/entry_point.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/detail/exact/search/remainder.hpp"
#endif

namespace lllsat {
namespace detail {

LLLSAT_ENTRY SampleOutcome search_component(const ConnectedComponent& component, std::uint64_t work,
                                            std::span<std::uint8_t> values, RandomBits& bits)
    LLLSAT_BODY({
      Problem problem;
      while (problem.variables < values.size()) {
        const auto variable = static_cast<int>(++problem.variables);
        problem.weights.push_back(component.weight(variable));
        problem.weights.push_back(component.weight(-variable));
      }
      std::vector<Literal> clause;
      for (std::size_t index = 0; index < component.clause_count(); ++index) {
        clause.clear();
        for (const int literal : component.clause(index))
          clause.push_back(Literal::from_dimacs(literal));
        add_clause(problem, clause, component.violation_weight(index));
      }
      Remainder search(problem, std::numeric_limits<std::uint64_t>::max(), component.watch());
      const std::optional<double> log_weight = search.weigh({}, work);
      if (!log_weight) return SampleOutcome::exhausted;
      if (*log_weight == -infinity) return SampleOutcome::impossible;
      std::vector<std::uint8_t> drawn(problem.variables);
      search.draw(drawn, bits);
      std::copy_n(drawn.begin(), values.size(), values.begin());
      return SampleOutcome::drawn;
    });

constexpr ComponentSearch included_search(AnySearch* /*any*/) { return &search_component; }

}  // namespace detail

/// A Sample policy: rejection, and exact search for a component that it does not draw soon.
class SearchSample : public detail::LimitedSample {
 public:
  /// It heeds `max_trials` and `max_search`.
  explicit(false) SearchSample(const SampleLimits& limits = {})
      : LimitedSample{limits.max_trials, limits.max_search, &detail::search_component} {}
};

}  // namespace lllsat
