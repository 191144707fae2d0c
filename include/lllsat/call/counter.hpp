#pragma once

#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/counting.hpp"
#include "lllsat/detail/driver/answers/policies.hpp"

namespace lllsat {
namespace detail {

/// All of a Counter but its policies.
struct CountState {
  static constexpr routes::Goal goal = routes::Goal::count;

  CountState(Job question, const RouteTable& table)
      : job(std::move(question)), plans(table, goal) {}

  Job job;
  PlanCache plans;
};

}  // namespace detail

/// Prepares a formula once and counts it under changing assumptions. The same assumptions give the
/// same result again. One Counter serves one thread at a time; separate ones share nothing.
template <class Rng = DefaultRng, class Weighting = Uniform, class Routes = routes::All>
class Counter : public detail::WithPolicies<detail::CountState, Rng, Weighting, Routes> {
 public:
  using detail::WithPolicies<detail::CountState, Rng, Weighting, Routes>::WithPolicies;

  /// The count with `assumptions` held true for this call.
  CountResult count(const std::vector<int>& assumptions = {}) {
    return count_as<WideFloat>(assumptions);
  }

  /// The same, with an exact count also given as a Number.
  template <CountNumber Number>
  CountResultAs<Number> count_as(const std::vector<int>& assumptions = {}) {
    return detail::count_in<Number>(this->state().job, this->state().plans, assumptions);
  }
};

/// Deduces the policies.
Counter(Cnf) -> Counter<>;
/// Deduces the policies.
Counter(Cnf, Options) -> Counter<>;
/// Deduces the policies.
template <WeightingPolicy Weighting>
Counter(Cnf, Weighting, Options = {}) -> Counter<DefaultRng, Weighting>;

}  // namespace lllsat
