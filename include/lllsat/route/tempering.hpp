#pragma once

#include <memory>

#include "lllsat/detail/driver/routing/weighted_draws.hpp"
#include "lllsat/detail/estimate/importance/tempering_proposer.hpp"
#include "lllsat/detail/problem/traits.hpp"

namespace lllsat::routes {

/// Annealed importance sampling on the bit-sliced chains: docs/importance-sampling.md.
class Tempering : public detail::WeightedDraws {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{.name = "tempering",
                             .guarantee = Guarantee::empirical,
                             .why = "the chains freeze, but annealing runs have even weights",
                             .method = Method::importance};

  explicit Tempering(const Task& task)
      : WeightedDraws(task, detail::budgets::annealing_limit, &start, detail::budgets::tempering,
                      !detail::has_many_pairs(task.problem())) {}
  ///@}

 private:
  static std::unique_ptr<detail::Proposer> start(const Task& task, double budget) {
    return std::make_unique<detail::TemperingProposer>(task.problem(), budget, task.context());
  }
};

}  // namespace lllsat::routes
