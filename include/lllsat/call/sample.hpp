#pragma once

// `sample` and `Sampler`, with every route.

#include "lllsat/call/sampler.hpp"
#include "lllsat/route/all.hpp"

namespace lllsat {

/// Draws `options.samples` independent samples, into the result or to `callback`.
template <class Rng = DefaultRng, detail::NotOptions Weighting>
SampleResult sample(const Cnf& formula, const Weighting& weighting, const Options& options = {},
                    const SampleCallback& callback = {}) {
  detail::SampleStream stream{detail::one_off_job<Rng>(formula, weighting, options),
                              detail::table_of<routes::Goal::samples, routes::All>()};
  return detail::draw_from(stream, options.samples, {}, callback);
}

/// The same, under Uniform.
template <class Rng = DefaultRng>
SampleResult sample(const Cnf& formula, const Options& options = {},
                    const SampleCallback& callback = {}) {
  return sample<Rng>(formula, Uniform{}, options, callback);
}

}  // namespace lllsat
