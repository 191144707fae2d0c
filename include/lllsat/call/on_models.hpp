#pragma once

// The calls on a Model. They are those on its formula, but the reason of an unsatisfiable result
// names a conflict.

#include <concepts>

#include "lllsat/call/conflict.hpp"
#include "lllsat/call/count.hpp"
#include "lllsat/call/marginals.hpp"
#include "lllsat/call/sample.hpp"
#include "lllsat/model/values.hpp"

namespace lllsat {
namespace detail {

template <class Result>
Result explained(Result result, const Model& model, const Options& options) {
  explain(model, options, result);
  return result;
}

}  // namespace detail

/// Draws `options.samples` independent solutions of a model; `value_of` reads them.
template <class Rng = DefaultRng, std::same_as<Model> Stated>
SampleResult sample(const Stated& model, const Options& options = {},
                    const SampleCallback& callback = {}) {
  return detail::explained(sample<Rng>(model.formula(), options, callback), model, options);
}

/// Every solution of a model once.
template <class Rng = DefaultRng, std::same_as<Model> Stated>
SampleResult enumerate(const Stated& model, const Options& options = {},
                       const SampleCallback& callback = {}) {
  return detail::explained(enumerate<Rng>(model.formula(), options, callback), model, options);
}

/// The number of a model's solutions, or their total weight.
template <class Rng = DefaultRng, std::same_as<Model> Stated>
CountResult count(const Stated& model, const Options& options = {}) {
  return detail::explained(count<Rng>(model.formula(), options), model, options);
}

/// The marginals of a model; `probability_of` reads them.
template <class Rng = DefaultRng, std::same_as<Model> Stated>
MarginalsResult marginals(const Stated& model, const Options& options = {}) {
  return detail::explained(marginals<Rng>(model.formula(), options), model, options);
}

}  // namespace lllsat
