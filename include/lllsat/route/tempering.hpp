#pragma once

#include <memory>

#include "lllsat/importance/tempering_pilot.hpp"
#include "lllsat/route/weighted_draws.hpp"

namespace lllsat::routes {

/// Weighted draws by annealing the bit-sliced chains: docs/weighted-draws.md.
class Tempering : public detail::WeightedDraws<detail::TemperingPilot> {
 public:
  static constexpr Info info{.name = "tempering",
                             .guarantee = Guarantee::empirical,
                             .why = "the chains freeze, but annealing runs have even weights",
                             .method = Method::importance};

  explicit Tempering(const Task& task)
      : WeightedDraws(task, detail::budgets::tempering_pilot, &start) {}

 private:
  static std::unique_ptr<detail::TemperingPilot> start(const Task& task, double budget) {
    return std::make_unique<detail::TemperingPilot>(task.problem(), budget, task.terms().bounds,
                                                    task.context());
  }
};

}  // namespace lllsat::routes
