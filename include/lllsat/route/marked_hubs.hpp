#pragma once

#include <memory>

#include "lllsat/detail/driver/routing/weighted_draws.hpp"
#include "lllsat/detail/estimate/hubs/hub_proposer.hpp"
#include "lllsat/detail/problem/traits.hpp"

namespace lllsat::routes {

/// Importance sampling of the busiest variables, with exact search as Sample:
/// docs/importance-sampling.md.
class MarkedHubs : public detail::WeightedDraws {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{
      .name = "marked hubs",
      .guarantee = Guarantee::empirical,
      .why = "search is quick once a few variables are set, and draws of those have even weights",
      .method = Method::importance,
      .takes_projection = true};

  explicit MarkedHubs(const Task& task)
      : WeightedDraws(task, detail::budgets::annealing_limit, &start, detail::budgets::hubs,
                      detail::has_one_sided_hub(task.problem())) {}
  ///@}

 private:
  static std::unique_ptr<detail::Proposer> start(const Task& task, double budget) {
    return std::make_unique<detail::HubProposer>(task.problem(), budget, task.terms().bounds,
                                                 task.context());
  }
};

}  // namespace lllsat::routes
