#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <type_traits>
#include <utility>
#include <vector>

#include "lllsat/core/product.hpp"
#include "lllsat/plan/counting_plan.hpp"
#include "lllsat/plan/prepared.hpp"
#include "lllsat/result/results.hpp"

namespace lllsat {

/// The number policy, for exact counts. If it can be built from a WideFloat it can hold weighted
/// counts too; otherwise it is taken to hold whole numbers.
template <class Number>
concept CountNumber = std::copyable<Number> && std::constructible_from<Number, int> &&
                      std::is_class_v<Number> && requires(const Number& a) {
                        { a + a } -> std::convertible_to<Number>;
                        { a* a } -> std::convertible_to<Number>;
                      };

namespace detail {

template <class Number>
Number to_number(const Multiplier& multiplier) {
  Number value(0);
  for (const char digit : multiplier.digits)
    value = Number(value * Number(10)) + Number(digit - '0');
  return value * power_of_two<Number>(multiplier.power_of_two);
}

/// All of a Counter but its policies.
class CountEngine {
 public:
  explicit CountEngine(Job job) : job_(std::move(job)) {}

  [[nodiscard]] Job& job() { return job_; }

  template <class Number>
  CountResultAs<Number> count(std::span<const int> assumptions) {
    CountResultAs<Number> result;
    const CountingPlan* used = nullptr;
    run_call(job_, result, [&](const Watch& watch) {
      const auto [plan, restriction] = prepared_.choose(job_, assumptions, watch);
      result.statistics = plan.statistics();
      if (plan.failure()) {
        used = &plan;
        throw GaveUp{*plan.failure()};
      }
      const auto compiled = product<WideFloat>(plan, restriction, watch);
      std::optional<Number> exact;
      if (!plan.estimate() || compiled.is_zero()) {
        if constexpr (std::same_as<Number, WideFloat>) {
          exact = compiled;
        } else if (HoldsWeights<Number> || !job_.is_weighted()) {
          exact = product<Number>(plan, restriction, watch);
        }
      }
      conclude(compiled, plan, assumptions, result, watch);
      result.exact = std::move(exact);
    });
    // Under assumptions, an interrupted plan may be the one for the formula without them.
    if (used == nullptr && assumptions.empty()) used = prepared_.interrupted();
    if (result.guarantee == Guarantee::none) add_lower_bound(used, result);
    return result;
  }

 private:
  // Everything but the estimated parts.
  template <class Number>
  [[nodiscard]] Number product(const CountingPlan& plan, const Restriction& restriction,
                               const Watch& watch) const {
    if (restriction.impossible) return Number(0);
    std::vector<Number> factors{plan.reduction().factor<Number>(restriction.free),
                                to_number<Number>(job_.formula->multiplier())};
    for (std::size_t part = 0; part < plan.parts().size(); ++part) {
      if (const Circuit* circuit = plan.circuit(part))
        factors.push_back(circuit->count<Number>(restriction.weights(plan, part), watch));
    }
    return balanced_product(factors);
  }

  void conclude(const WideFloat& compiled, const CountingPlan& plan,
                std::span<const int> assumptions, CountResult& result, const Watch& watch) const {
    const Estimate estimate = compiled.is_zero() || !plan.estimate()
                                  ? Estimate{.guarantee = Guarantee::exact}
                                  : *plan.estimate();
    result.status = compiled.is_zero() && !has_weightless_solution(assumptions, watch)
                        ? Status::unsatisfiable
                        : Status::answered;
    result.guarantee = estimate.guarantee;
    result.value = compiled * WideFloat::from_log(estimate.log_count);
    const double error = compiled.is_negative() ? -estimate.error : estimate.error;
    result.lower = result.value * WideFloat::from_log(-error);
    result.upper = result.value * WideFloat::from_log(error);
    result.confidence = 1 - estimate.risk;
  }

  // Weights can vanish or cancel, so a weighted count of 0 does not show unsatisfiability.
  [[nodiscard]] bool has_weightless_solution(std::span<const int> assumptions,
                                             const Watch& watch) const {
    const auto& weights = job_.tables.literals;
    if (std::all_of(weights.begin(), weights.end(),
                    [](const WideFloat& w) { return w > WideFloat{}; }))
      return false;
    Solver solver{job_.problem(assumptions, watch), watch};
    const Verdict verdict = solver.solve({}, as_work(10 * work_per_second * job_.options.effort));
    if (verdict == Verdict::undecided)
      throw GaveUp{
          "the weighted count is 0, but it is not known whether there is a solution; try more "
          "effort"};
    return verdict == Verdict::satisfiable;
  }

  void add_lower_bound(const CountingPlan* plan, CountResult& result) const {
    if (plan == nullptr || plan->bound().log_bound() == -infinity) return;
    result.lower = WideFloat::from_log(plan->bound().log_bound()) *
                   to_number<WideFloat>(job_.formula->multiplier());
    result.confidence = 1 - job_.options.delta;
  }

  Job job_;
  Prepared<CountingPlan> prepared_;
};
LLLSAT_ENTRY_POINT(
    CountResultAs<WideFloat> enter<CountResultAs<WideFloat>, &CountEngine::count<WideFloat>>(
        CountEngine&, std::span<const int>&));

template <class Number>
CountResultAs<Number> count_from(CountEngine& engine, std::span<const int> assumptions) {
  return enter<CountResultAs<Number>, &CountEngine::count<Number>>(engine, assumptions);
}

}  // namespace detail
}  // namespace lllsat
