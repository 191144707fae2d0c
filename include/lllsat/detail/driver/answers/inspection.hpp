#pragma once

// What `sample` and `count` would do. It races the routes for real, but gives each only a short
// look, so where it foresees `none` a full call may still answer.

#include <cstddef>
#include <memory>
#include <string>

#include "lllsat/detail/driver/answers/plan_cache.hpp"
#include "lllsat/detail/driver/answers/run_call.hpp"
#include "lllsat/detail/driver/race/unanswered.hpp"
#include "lllsat/detail/problem/numbers.hpp"
#include "lllsat/result/inspection.hpp"

namespace lllsat::detail {

inline Forecast forecast_of(const Plan& plan, const Plan::Answer& answer, routes::Goal goal) {
  if (plan.unsatisfiable) return {Guarantee::exact, "search", "the formula has no solution"};
  if (answer.route == nullptr) return {Guarantee::none, "none", plan.failure.value_or("")};
  return {answer.guarantee, std::string{name_for(*answer.route, goal)},
          std::string{answer.route->why}};
}

/// That of the part with the weakest guarantee, which decides the whole.
inline Forecast forecast_of(const Plan& plan, routes::Goal goal) {
  static constexpr routes::Info nothing{.name = "simplification",
                                        .why = "simplification leaves nothing to do"};
  const Plan::Answer none_needed{&nothing, Guarantee::exact};
  const Plan::Answer* weakest = &none_needed;
  for (const Plan::Answer& answer : plan.answers) {
    if (plan.failure ? answer.route == nullptr : answer.guarantee <= weakest->guarantee)
      weakest = &answer;
  }
  return forecast_of(plan, *weakest, goal);
}

inline Inspection look_ahead(Job job, const RouteTable& samplers, const RouteTable& counters) {
  job.options.cluster = {};
  Inspection result;
  run_call(job, result, [&](const Watch& watch) {
    result.regime = regime_of(lower(*job.formula, {}, watch));
    std::shared_ptr<Plan> plan;
    make_plan(job, counters, {.goal = routes::Goal::count, .patient = false, .forecast = true},
              watch, plan);
    result.counting = forecast_of(*plan, routes::Goal::count);

    make_plan(job, samplers, {.patient = false, .forecast = true}, watch, plan);
    const bool negative = has_negative(job.tables.literals);
    const Forecast no_law{Guarantee::none, "none", "negative weights cannot be sampled"};
    result.sampling = negative ? no_law : forecast_of(*plan, routes::Goal::samples);
    for (std::size_t part = 0; part < plan->parts().size(); ++part) {
      const Problem& problem = plan->parts()[part].problem;
      result.parts.push_back(
          {problem.variables, problem.clauses.size(),
           negative ? no_law : forecast_of(*plan, plan->answers[part], routes::Goal::samples)});
    }
    result.statistics = plan->statistics;
    result.status = Status::answered;
  });
  return result;
}

}  // namespace lllsat::detail
