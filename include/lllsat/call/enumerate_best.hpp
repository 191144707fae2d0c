#pragma once

#include <utility>

#include "lllsat/detail/driver/answers/policies.hpp"
#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/result/results.hpp"
#include "lllsat/result/solution_weights.hpp"
#include "lllsat/route/all.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/detail/driver/answers/ranking.hpp"
#endif

namespace lllsat {
namespace detail {

LLLSAT_ENTRY SampleResult heaviest_of(Job job, const SampleCallback& callback) LLLSAT_BODY({
  return list_heaviest(std::move(job), table_of<routes::Goal::samples, routes::All>(), callback);
});

}  // namespace detail

/// As `enumerate`, but from the heaviest solution down, and only as far as `options.max_solutions`.
/// Throws std::invalid_argument for a negative weight, and where SolutionWeights does.
template <detail::NotOptions Weighting>
SampleResult enumerate_best(const Cnf& formula, const Weighting& weighting,
                            const Options& options = {}, const SampleCallback& callback = {}) {
  return detail::heaviest_of(detail::one_off_job<DefaultRng>(formula, weighting, options),
                             callback);
}

/// The same, under Uniform and the formula's own weights.
inline SampleResult enumerate_best(const Cnf& formula, const Options& options = {},
                                   const SampleCallback& callback = {}) {
  return enumerate_best(formula, Uniform{}, options, callback);
}

}  // namespace lllsat
