#pragma once

// `marginals`, with every route.

#include "lllsat/detail/driver/answers/policies.hpp"
#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/result/results.hpp"
#include "lllsat/route/all.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/detail/driver/answers/marginals.hpp"
#endif

namespace lllsat {
namespace detail {

LLLSAT_ENTRY MarginalsResult marginals_of(const Job& job)
    LLLSAT_BODY({ return find_marginals(job, table_of<routes::Goal::samples, routes::All>()); });

}  // namespace detail

/// Each marginal is within epsilon / 10, and inside its own interval, with probability 1 - delta.
template <class Rng = DefaultRng, detail::NotOptions Weighting>
MarginalsResult marginals(const Cnf& formula, const Weighting& weighting,
                          const Options& options = {}) {
  return detail::marginals_of(detail::one_off_job<Rng>(formula, weighting, options));
}

/// The same, under Uniform.
template <class Rng = DefaultRng>
MarginalsResult marginals(const Cnf& formula, const Options& options = {}) {
  return marginals<Rng>(formula, Uniform{}, options);
}

}  // namespace lllsat
