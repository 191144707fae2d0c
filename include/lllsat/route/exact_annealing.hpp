#pragma once

#include "lllsat/detail/chains/annealing/ratios.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// A `proven` count, by annealing on exact samples. By default it runs only where it is cheap.
class ExactAnnealing {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{.name = "annealing on exact samples",
                             .guarantee = Guarantee::proven,
                             .why = "every stage can be sampled exactly at little cost",
                             .method = Method::perfect,
                             .pools_parts = true};

  explicit ExactAnnealing(const Task& task)
      : required_(task.require() > Guarantee::empirical),
        allowed_(required_ ? detail::budgets::slow_count * task.effort()
                           : detail::budgets::cheap_proof +
                                 detail::budgets::cheap_trials * trial_cost(task.problem())),
        counter_(task.problem(), task.terms().accuracy, detail::budgets::count_overrun * allowed_,
                 task.context()) {
    check(counter_.expected_work(), allowed_);
  }

  static Budget budget() { return {Budget::unlimited, Budget::unlimited}; }

  Standing advance(double /*work*/) {
    const bool done = counter_.try_next_stage();
    check(counter_.measured_work(), detail::budgets::count_overrun * allowed_);
    return {done ? Standing::State::ready : Standing::State::running, counter_.pilot_work()};
  }

  Estimate count(const Task& task) {
    return counter_.estimate(task.terms().accuracy, task.context());
  }
  ///@}

 private:
  void check(double work, double most) const {
    if (work <= most) return;
    throw GaveUp{.reason = "it would take too long, or a stage has no exact sampler",
                 .more_effort = required_ ? work / most : 0};
  }

  bool required_;
  double allowed_;
  detail::RatioCounter counter_;
};

}  // namespace lllsat::routes
