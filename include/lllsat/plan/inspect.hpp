#pragma once

// What `sample` and `count` would do. It runs the planner and its pilots for real, but not the
// long last search, so where it foresees `none` a full call may still answer.

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "lllsat/formula/regime.hpp"
#include "lllsat/plan/counting_plan.hpp"
#include "lllsat/plan/front_door.hpp"
#include "lllsat/plan/sampling_plan.hpp"

namespace lllsat {

struct Forecast {
  Guarantee guarantee = Guarantee::none;
  std::string method{};
  std::string reason{};
};

struct PartReport {
  std::size_t variables = 0;
  std::size_t clauses = 0;
  Forecast sampling{};
};

/// Its own guarantee is always `none`; the forecasts carry the words to expect.
struct Inspection : Outcome {
  Regime regime{};                  ///< of the formula as given
  std::vector<PartReport> parts{};  ///< after simplification; the tiny ones are gathered into one
  Forecast sampling{};
  Forecast counting{};
};

namespace detail {

inline std::string_view why(std::string_view method) {
  if (method == "circuit") return "exact search finishes within its budget";
  if (method == "rejection") return "a random assignment is a solution often enough";
  if (method == "bounding chain")
    return "the bounding chain coalesces, which certifies each sample";
  if (method == "paper") return "the formula is inside the paper's regime";
  if (method == "local lemma") return "the local lemma's two bounds are within epsilon";
  if (method == "annealing on exact samples")
    return "every stage can be sampled exactly at little cost";
  if (method == "simplification") return "simplification leaves nothing to do";
  return "nothing stronger was cheap or allowed, and the chains pass the convergence checks";
}

inline Forecast forecast(const Plan& plan, Guarantee guarantee, std::string_view method) {
  if (plan.failure()) return {Guarantee::none, "none", plan.failure()->reason};
  if (plan.unsatisfiable()) return {Guarantee::exact, "search", "the formula has no solution"};
  return {guarantee, std::string{method}, std::string{why(method)}};
}

/// The method noted last is the one that decides the word.
inline Forecast forecast(const Plan& plan, Guarantee guarantee) {
  const auto& methods = plan.statistics().methods;
  return forecast(plan, guarantee, methods.empty() ? "simplification" : methods.back());
}

inline Forecast forecast_part(const SamplingPlan& plan, std::size_t part) {
  if (plan.circuit(part) != nullptr)
    return {Guarantee::exact, "circuit", std::string{why("circuit")}};
  for (const SamplingPlan::Route& route : plan.routes()) {
    if (route.origin.data() != plan.parts()[part].origin.data()) continue;
    return {route.guarantee, std::string{route.method}, std::string{why(route.method)}};
  }
  return forecast(plan, plan.guarantee());
}

inline Inspection inspection_of(Job job) {
  job.options.cluster = {};
  Inspection result;
  run_call(job, result, [&](const Watch& watch) {
    result.regime = regime_of(lower(*job.formula, {}, watch));
    {
      CountingPlan counting{job};
      counting.prepare(job, {.patient = false, .forecast = true}, watch);
      result.counting = forecast(
          counting, counting.estimate() ? counting.estimate()->guarantee : Guarantee::exact);
    }
    SamplingPlan sampling{job};
    sampling.prepare(job, {.patient = false, .forecast = true}, watch);
    const bool negative = has_negative(job.tables.literals);
    const Forecast no_law{Guarantee::none, "none", "negative weights cannot be sampled"};
    result.sampling = negative ? no_law : forecast(sampling, sampling.guarantee());
    for (std::size_t part = 0; part < sampling.parts().size(); ++part) {
      const Problem& problem = sampling.parts()[part].problem;
      result.parts.push_back({problem.variables, problem.clauses.size(),
                              negative ? no_law : forecast_part(sampling, part)});
    }
    result.statistics = sampling.statistics();
    result.status = Status::answered;
  });
  return result;
}
LLLSAT_ENTRY_POINT(Inspection enter<Inspection, &inspection_of>(const Job&));

}  // namespace detail

template <class Rng = DefaultRng, detail::NotOptions Weighting>
Inspection inspect(const Cnf& formula, const Weighting& weighting, const Options& options = {}) {
  const detail::Job job = detail::one_off_job<Rng>(formula, weighting, options);
  return detail::enter<Inspection, &detail::inspection_of>(job);
}

template <class Rng = DefaultRng>
Inspection inspect(const Cnf& formula, const Options& options = {}) {
  return inspect<Rng>(formula, Uniform{}, options);
}

}  // namespace lllsat
