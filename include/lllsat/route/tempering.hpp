#pragma once

#include <memory>

#include "lllsat/importance/tempering_proposer.hpp"
#include "lllsat/route/weighted_draws.hpp"

namespace lllsat::routes {

/// Weighted draws by annealing the bit-sliced chains: docs/weighted-draws.md.
class Tempering : public detail::WeightedDraws {
 public:
  static constexpr Info info{.name = "tempering",
                             .guarantee = Guarantee::empirical,
                             .why = "the chains freeze, but annealing runs have even weights",
                             .method = Method::importance};

  explicit Tempering(const Task& task)
      : WeightedDraws(task, detail::budgets::tempering_pilot, &start) {}

 private:
  static std::unique_ptr<detail::Proposer> start(const Task& task, double budget) {
    return std::make_unique<detail::TemperingProposer>(task.problem(), budget, task.context());
  }
};

}  // namespace lllsat::routes
