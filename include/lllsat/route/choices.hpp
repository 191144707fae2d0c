#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "lllsat/detail/driver/routing/weighted_draws.hpp"
#include "lllsat/detail/estimate/importance/choice_proposer.hpp"
#include "lllsat/detail/problem/traits.hpp"

namespace lllsat::routes {

/// Weighted draws that fill in one exactly-one group after another: docs/importance-sampling.md.
class Choices : public detail::WeightedDraws {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{
      .name = "choices",
      .guarantee = Guarantee::empirical,
      .why = "random choices with propagation give solutions of even weights",
      .method = Method::importance,
      .takes_projection = true};

  explicit Choices(const Task& task)
      : WeightedDraws(task, detail::budgets::usual_limit, &start, detail::budgets::choices,
                      is_puzzle(task.problem())) {}
  ///@}

 private:
  // Groups that are written pair by pair make most of the clauses, and several for each variable.
  static bool is_puzzle(const detail::Problem& problem) {
    return detail::share_of_pairs(problem) > 0.8 && problem.clauses.size() / 4 > problem.variables;
  }

  // Simplification shows a variable once it is known to be determined, but the projection still
  // tells which variables the puzzle is about.
  static std::vector<std::uint8_t> helpers_of(const Task& task) {
    const Cnf& formula = *task.terms().job.formula;
    std::vector<std::uint8_t> is_helper(static_cast<std::size_t>(formula.variable_count()),
                                        formula.projection() ? 1 : 0);
    if (formula.projection()) {
      for (const int shown : *formula.projection())
        is_helper[static_cast<std::size_t>(shown - 1)] = 0;
    }
    const detail::Part& part = *task.terms().bundle.part;
    std::vector<std::uint8_t> helpers;
    for (detail::Variable v = 0; v < part.problem.variables; ++v) {
      const bool is_added = part.origin[v] >= is_helper.size();
      helpers.push_back(is_added || part.problem.is_hidden(v) ? 1 : is_helper[part.origin[v]]);
    }
    return helpers;
  }

  static std::unique_ptr<detail::Proposer> start(const Task& task, double budget) {
    return std::make_unique<detail::ChoiceProposer>(task.problem(), helpers_of(task), budget,
                                                    task.context());
  }
};

}  // namespace lllsat::routes
