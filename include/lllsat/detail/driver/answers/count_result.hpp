#pragma once

// Turns a plan, and the product of its compiled pieces, into the result of a count.

#include <algorithm>
#include <cmath>
#include <span>

#include "lllsat/detail/driver/answers/restriction.hpp"
#include "lllsat/detail/driver/race/plan.hpp"
#include "lllsat/detail/driver/race/unanswered.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/problem/numbers.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/detail/support/ball.hpp"
#include "lllsat/result/results.hpp"

namespace lllsat::detail {

/// Sets the result's interval to `compiled` times the numbers from `low` to `high`.
[[gnu::cold]] inline void set_interval(const Ball& compiled, const WideFloat& low,
                                       const WideFloat& high, CountResult& result) {
  result.lower = std::min(compiled.lower() * low, compiled.lower() * high);
  result.upper = std::max(compiled.upper() * low, compiled.upper() * high);
  result.lower = std::min(result.lower, compiled.upper() * low);
  result.upper = std::max(result.upper, compiled.lower() * low);
}

/// Weights can vanish or cancel, so a weighted count of 0 does not show unsatisfiability.
[[gnu::cold]] inline bool has_weightless_solution(const Job& job, std::span<const int> assumptions,
                                                  const Watch& watch) {
  bool may_vanish = job.formula->factor().is_zero();
  for (const WideFloat& weight : job.tables.literals) may_vanish = may_vanish || weight <= 0;
  if (!may_vanish) return false;
  Problem problem = job.problem(assumptions, watch);
  encode_sums(problem, watch);
  Solver solver{problem, watch};
  const Verdict verdict =
      solver.solve({}, as_work(budgets::usual_limit * std::min(job.options.effort, max_effort)));
  if (verdict != Verdict::undecided) return verdict == Verdict::satisfiable;
  throw GaveUp{
      "the weighted count is 0, but it is not known whether there is a solution; try more effort"};
}

/// ln of the count of the parts that are not solved. The estimate's interval is cut to the routes'
/// bounds, unless a part was resumed, since those are of the formula without the assumptions.
[[gnu::cold]] inline LogInterval interval_around(const Estimate& estimate, const Plan& plan,
                                                 const Restriction& restriction) {
  const LogInterval own{estimate.log_count - estimate.error, estimate.log_count + estimate.error};
  LogInterval cut = own;
  tighten(cut, plan.bounds);
  return restriction.estimate || cut.lower > cut.upper ? own : cut;
}

/// For a plan that has answered every part.
[[gnu::cold]] inline void conclude(const Job& job, const Plan& plan, const Restriction& restriction,
                                   const Ball& compiled, std::span<const int> assumptions,
                                   CountResult& result, const Watch& watch) {
  const bool estimated = plan.estimate && !compiled.is_zero();
  const Estimate estimate = estimated ? restriction.estimate.value_or(*plan.estimate) : Estimate{};
  const LogInterval logs =
      estimated ? interval_around(estimate, plan, restriction) : LogInterval{0, 0};
  const double rounding = estimated ? plan.log_rounding : 0;
  const double error = estimate.error + rounding;
  set_interval(compiled, WideFloat::from_log(logs.lower - rounding),
               WideFloat::from_log(logs.upper + rounding), result);
  result.confidence = result.upper_confidence = 1 - estimate.risk;
  Guarantee word = estimated ? plan.guarantee() : Guarantee::exact;

  // Only terms of both signs can lose more than each step's own rounding.
  if (has_negative(job.tables.literals) && !compiled.is_within(plan.log_rounding)) {
    word = std::min(word, Guarantee::proven);
    if (word < job.options.require ||
        !compiled.is_within(-std::expm1(std::min(error - job.options.epsilon, 0.0)) / 2)) {
      // An interval that rests on the chains' mixing is no bound.
      if (word == Guarantee::empirical) result.confidence = result.upper_confidence = 0;
      throw GaveUp{
          "weights of both signs cancel, and floats lose the digits; count in fractions "
          "(count_fraction in lllsat/gmp.hpp)"};
    }
  }
  const bool none = compiled.is_zero() && !has_weightless_solution(job, assumptions, watch);
  result.status = none ? Status::unsatisfiable : Status::answered;
  result.guarantee = word;
  result.value = compiled.value() *
                 WideFloat::from_log(std::clamp(estimate.log_count, logs.lower, logs.upper));
}

/// e^`log`, moved outwards by more than its rounding.
inline WideFloat outwards(double log, double direction, double rounding) {
  constexpr double largest_log = 1e17;  // that a WideFloat holds
  if (log < -largest_log) return {};
  return WideFloat::from_log(log + direction * (rounding + 16 * unit_roundoff * std::abs(log)));
}

/// For a plan that has left parts open. A part with a negative weight may count below 0.
[[gnu::cold]] inline void set_bounds(const Job& job, const Plan& plan, const Ball& compiled,
                                     CountResult& result) {
  bool any_sign = false;
  for (std::size_t part = 0; part < plan.parts().size(); ++part)
    any_sign =
        any_sign || (plan.solved(part) == nullptr && plan.parts()[part].has_negative_weights);
  const WideFloat high = outwards(plan.bounds.upper, 1, plan.log_rounding);
  // A lower bound that chance put above the upper one is known to be wrong.
  const WideFloat low = std::min(outwards(plan.bounds.lower, -1, plan.log_rounding), high);
  set_interval(compiled, any_sign ? -high : low, high, result);
  const double confidence = plan.bounds.lower_is_certain || any_sign ? 1 : 1 - job.options.delta;
  result.confidence = compiled.lower() > 0 ? confidence : 1;
  result.upper_confidence = compiled.upper() < 0 ? confidence : 1;
}

/// No count is beyond that of no clauses at all. That is all there is to say of a call that ended
/// before it had any parts, and it can be sharper than their bounds, which range over helpers too.
[[gnu::cold]] inline void apply_plainest_bounds(const Job& job, const Ball& multiplier,
                                                CountResult& result) {
  const Cnf& formula = *job.formula;
  Problem everything{static_cast<Variable>(formula.variable_count()), {}, job.tables.literals, {}};
  everything.hidden = projected_away(formula, job.tables, everything);
  const WideFloat high = outwards(log_of_everything(everything), 1,
                                  16 * unit_roundoff * (100.0 + formula.variable_count()));
  CountResult plainest;
  set_interval(multiplier, has_negative(job.tables.literals) ? -high : 0, high, plainest);
  if (result.confidence == 0 || result.lower < plainest.lower || plainest.upper < result.lower) {
    result.lower = plainest.lower;
    result.confidence = 1;
  }
  if (result.upper_confidence == 0 || plainest.upper < result.upper ||
      result.upper < plainest.lower) {
    result.upper = plainest.upper;
    result.upper_confidence = 1;
  }
}

}  // namespace lllsat::detail
