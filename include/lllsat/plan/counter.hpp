#pragma once

#include <vector>

#include "lllsat/plan/count_engine.hpp"
#include "lllsat/plan/front_door.hpp"

namespace lllsat {

/// Prepares a formula once and counts it under changing assumptions. The same assumptions give the
/// same result again. One Counter serves one thread at a time; separate ones share nothing.
template <class Rng = DefaultRng, class Weighting = Uniform>
class Counter : public detail::FrontDoor<detail::CountEngine, Rng, Weighting> {
 public:
  using detail::FrontDoor<detail::CountEngine, Rng, Weighting>::FrontDoor;

  /// The count with `assumptions` held true for this call.
  CountResult count(const std::vector<int>& assumptions = {}) {
    return count_as<WideFloat>(assumptions);
  }

  /// The same, with an exact count also given as a Number.
  template <CountNumber Number>
  CountResultAs<Number> count_as(const std::vector<int>& assumptions = {}) {
    return detail::count_from<Number>(this->engine(), assumptions);
  }
};

Counter(Cnf) -> Counter<>;
Counter(Cnf, Options) -> Counter<>;
template <WeightingPolicy Weighting>
Counter(Cnf, Weighting, Options = {}) -> Counter<DefaultRng, Weighting>;

/// The total weight of the solutions, with an exact count also given as a Number.
template <CountNumber Number, class Rng = DefaultRng, detail::NotOptions Weighting>
CountResultAs<Number> count_as(const Cnf& formula, const Weighting& weighting,
                               const Options& options = {}) {
  detail::CountEngine engine{detail::one_off_job<Rng>(formula, weighting, options)};
  return detail::count_from<Number>(engine, {});
}

template <CountNumber Number, class Rng = DefaultRng>
CountResultAs<Number> count_as(const Cnf& formula, const Options& options = {}) {
  return count_as<Number, Rng>(formula, Uniform{}, options);
}

/// The total weight of the solutions: under Uniform, their number.
template <class Rng = DefaultRng, detail::NotOptions Weighting>
CountResult count(const Cnf& formula, const Weighting& weighting, const Options& options = {}) {
  return count_as<WideFloat, Rng>(formula, weighting, options);
}

template <class Rng = DefaultRng>
CountResult count(const Cnf& formula, const Options& options = {}) {
  return count<Rng>(formula, Uniform{}, options);
}

}  // namespace lllsat
