#pragma once

// `count` and `Counter`, with every route.

#include "lllsat/call/counter.hpp"
#include "lllsat/route/all.hpp"

namespace lllsat {

/// The total weight of the solutions, with an exact count also given as a Number.
template <CountNumber Number, class Rng = DefaultRng, detail::NotOptions Weighting>
CountResultAs<Number> count_as(const Cnf& formula, const Weighting& weighting,
                               const Options& options = {}) {
  detail::CountState state{detail::one_off_job<Rng>(formula, weighting, options),
                           detail::table_of<routes::Goal::count, routes::All>()};
  return detail::count_in<Number>(state.job, state.plans, {});
}

/// The same, under Uniform.
template <CountNumber Number, class Rng = DefaultRng>
CountResultAs<Number> count_as(const Cnf& formula, const Options& options = {}) {
  return count_as<Number, Rng>(formula, Uniform{}, options);
}

/// The total weight of the solutions: under Uniform, their number.
template <class Rng = DefaultRng, detail::NotOptions Weighting>
CountResult count(const Cnf& formula, const Weighting& weighting, const Options& options = {}) {
  return count_as<WideFloat, Rng>(formula, weighting, options);
}

/// The same, under Uniform.
template <class Rng = DefaultRng>
CountResult count(const Cnf& formula, const Options& options = {}) {
  return count<Rng>(formula, Uniform{}, options);
}

}  // namespace lllsat
