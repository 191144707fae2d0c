#pragma once

// `enumerate`, with every route that gives a circuit.

#include "lllsat/detail/driver/answers/policies.hpp"
#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/result/results.hpp"
#include "lllsat/route/all.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/detail/driver/answers/listing.hpp"
#endif

namespace lllsat {
namespace detail {

LLLSAT_ENTRY SampleResult solutions_of(const Job& job, const SampleCallback& callback) LLLSAT_BODY({
  return list_solutions(job, table_of<routes::Goal::samples, routes::All>(), callback);
});

}  // namespace detail

/// Every solution once, whatever its weight, into the result or to `callback`. It starts at number
/// `options.first_sample` of an order that no seed changes, and stops after
/// `options.max_solutions`.
template <class Rng = DefaultRng>
SampleResult enumerate(const Cnf& formula, const Options& options = {},
                       const SampleCallback& callback = {}) {
  return detail::solutions_of(detail::unweighted_job<Rng>(formula, options), callback);
}

}  // namespace lllsat
