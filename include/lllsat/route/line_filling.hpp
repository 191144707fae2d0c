#pragma once

#include <cstddef>
#include <memory>

#include "lllsat/detail/driver/routing/weighted_draws.hpp"
#include "lllsat/detail/estimate/lines/line_proposer.hpp"

namespace lllsat::routes {

/// Weighted draws that fill in one sum after another: docs/linear-constraints.md. Sums are kept
/// only in a list that has FrontierSweep or Tilting, so it needs one of those beside it.
class LineFilling : public detail::WeightedDraws {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{
      .name = "lines",
      .guarantee = Guarantee::empirical,
      .why = "filling in one sum after another gives solutions of even weights",
      .method = Method::importance};

  explicit LineFilling(const Task& task)
      : WeightedDraws(task, detail::budgets::usual_limit, &start, detail::budgets::choices, true) {
    // It sees a clause only when that is nearly broken, so sums must be a good part of the whole.
    std::size_t terms = 0;
    for (const detail::Sum& sum : task.as_stated().sums) terms += sum.terms.size();
    if (terms < task.as_stated().variables) throw GaveUp{};
  }
  ///@}

 private:
  static std::unique_ptr<detail::Proposer> start(const Task& task, double budget) {
    return std::make_unique<detail::LineProposer>(task.as_stated(), budget, task.context());
  }
};

}  // namespace lllsat::routes
