#pragma once

#include <concepts>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/plan_cache.hpp"
#include "lllsat/detail/driver/answers/run_call.hpp"
#include "lllsat/detail/problem/numbers.hpp"
#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/detail/support/product.hpp"
#include "lllsat/policy/number.hpp"
#include "lllsat/result/results.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/detail/driver/answers/count_result.hpp"
#include "lllsat/detail/driver/answers/recounts.hpp"
#endif

namespace lllsat::detail {

/// The product of everything but the parts that are not solved, given a way to count the others.
template <class Number, class CountPart>
Number product_over_parts(const Job& job, const Plan& plan, const Weighing<Number>& weighing,
                          const Restriction& restriction, const CountPart& count_part) {
  if (restriction.impossible) return Number(0);
  std::vector<Number> factors;
  factors.push_back(plan.reduction.factor(weighing, restriction.free));
  factors.push_back(multiplier_of<Number>(*job.formula));
  for (std::size_t part = 0; part < plan.parts().size(); ++part) {
    if (plan.solved(part) != nullptr) factors.push_back(count_part(part));
  }
  return balanced_product(factors);
}

/// The same, by a pass over each. A whole Number takes no weights, and one that takes weights, if
/// it is no Ball, needs circuits.
template <class Number>
Number compiled_product(const Job& job, const Plan& plan, const Weighing<Number>& weighing,
                        const Restriction& restriction, const Watch& watch) {
  std::vector<std::conditional_t<TakesWeights<Number>, Number, WideFloat>> room;
  return product_over_parts(job, plan, weighing, restriction, [&](std::size_t part) {
    const Circuit* const circuit = plan.circuit(part);
    if constexpr (std::same_as<Number, Ball>) {
      return plan.solved(part)->weigh(restriction.apply(plan, part, weighing.parts[part], room),
                                      watch);
    } else if constexpr (TakesWeights<Number>) {
      return circuit->weigh(restriction.apply(plan, part, weighing.parts[part], room), watch);
    } else {
      const std::span<const WideFloat> weights = restriction.apply(plan, part, {}, room);
      return circuit != nullptr ? circuit->count<Number>(weights, watch)
                                : from_digits<Number>(plan.solved(part)->digits(weights, watch));
    }
  });
}

#if defined(LLLSAT_HAS_BODIES)
/// The same in floats. Assumptions on a plan that is kept for many get an index to its circuits.
inline Ball chosen_product(const Job& job, const PlanCache::Choice& choice, const Watch& watch) {
  const Plan& plan = choice.plan;
  if (choice.recounts == nullptr || choice.restriction.impossible ||
      !Recounts::fit(plan, static_cast<double>(job.options.memory_limit)))
    return compiled_product(job, plan, plan.weighing, choice.restriction, watch);
  std::shared_ptr<const Recounts>& recounts = *choice.recounts;
  if (!recounts) recounts = std::make_shared<Recounts>(plan, watch);
  return product_over_parts(job, plan, plan.weighing, choice.restriction, [&](std::size_t part) {
    return recounts->count(part, choice.restriction, watch);
  });
}
#endif

/// Given a plan that has answered, and its compiled product in floats, which it may make sharper.
using ExactCount = FunctionRef<void(const Plan&, const Restriction&, Ball&, const Watch&)>;

LLLSAT_ENTRY void count_into(const Job& job, PlanCache& plans, std::span<const int> assumptions,
                             ExactCount exact, CountResult& result) LLLSAT_BODY({
  const Plan* unanswered = nullptr;
  run_call(job, result, [&](const Watch& watch) {
    const PlanCache::Choice choice = plans.choose(job, assumptions, watch);
    const Plan& plan = choice.plan;
    result.statistics = plan.statistics;
    if (plan.failure) {
      unanswered = &plan;
      throw GaveUp{*plan.failure};
    }
    Ball compiled = chosen_product(job, choice, watch);
    exact(plan, choice.restriction, compiled, watch);
    conclude(job, plan, choice.restriction, compiled, assumptions, result, watch);
  });
  const std::shared_ptr<const Plan> half_made = plans.take_interrupted();
  if (result.guarantee != Guarantee::none || result.confidence > 0) return;
  if (half_made) add_what_was_tried(unanswered = half_made.get(), result);
  if (unanswered != nullptr && unanswered->failure) {
    // A solved part may still be long to weigh, and the call's time may be up.
    if (!half_made || half_made->has_only_circuits())
      set_bounds(job, *unanswered, compiled_product(job, *unanswered, unanswered->weighing, {}, {}),
                 result);
  }
  apply_plainest_bounds(job, multiplier_of<Ball>(*job.formula), result);
});

/// A count, with an exact one also given as a Number.
template <class Number>
CountResultAs<Number> count_in(const Job& job, PlanCache& plans, std::span<const int> assumptions) {
  CountResultAs<Number> result;
  // A power of e is no fraction.
  const bool is_weighed = TakesWeights<Number> && !std::same_as<Number, WideFloat> &&
                          !(HoldsFractions<Number> && job.tables.are_rounded);
  if (is_weighed) plans.ask_for_circuits();
  const auto exact = [&](const Plan& plan, const Restriction& restriction, Ball& compiled,
                         const Watch& watch) {
    const bool is_whole = !plan.estimate || compiled.is_zero();
    if constexpr (std::same_as<Number, WideFloat>) {
      result.exact = compiled.value();
    } else if constexpr (TakesWeights<Number>) {
      if (!is_weighed || (!HoldsFractions<Number> && !is_whole)) return;
      const std::vector<Number> weights =
          weights_as<Number>(*job.formula, job.tables, plan.weights, watch);
      result.exact =
          compiled_product(job, plan, plan.reduction.weigh<Number>(weights), restriction, watch);
      if constexpr (HoldsFractions<Number>) compiled = to_ball(*result.exact);
    } else if (is_whole && !job.is_weighted()) {
      result.exact = compiled_product<Number>(job, plan, {}, restriction, watch);
    }
  };
  count_into(job, plans, assumptions, exact, result);
  if (result.guarantee != Guarantee::exact) result.exact.reset();
  return result;
}

}  // namespace lllsat::detail
