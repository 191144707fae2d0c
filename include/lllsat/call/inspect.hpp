#pragma once

// `inspect`, with every route.

#include "lllsat/detail/driver/answers/policies.hpp"
#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/result/inspection.hpp"
#include "lllsat/route/all.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/detail/driver/answers/inspection.hpp"
#endif

namespace lllsat {
namespace detail {

LLLSAT_ENTRY Inspection inspection_of(const Job& job) LLLSAT_BODY({
  return look_ahead(job, table_of<routes::Goal::samples, routes::All>(),
                    table_of<routes::Goal::count, routes::All>());
});

}  // namespace detail

/// What `sample` and `count` would do. Where it foresees `none`, a full call may still answer.
template <class Rng = DefaultRng, detail::NotOptions Weighting>
Inspection inspect(const Cnf& formula, const Weighting& weighting, const Options& options = {}) {
  return detail::inspection_of(detail::one_off_job<Rng>(formula, weighting, options));
}

/// The same, under Uniform.
template <class Rng = DefaultRng>
Inspection inspect(const Cnf& formula, const Options& options = {}) {
  return inspect<Rng>(formula, Uniform{}, options);
}

}  // namespace lllsat
