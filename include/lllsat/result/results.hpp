#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/result/outcome.hpp"
#include "lllsat/result/sample_set.hpp"

namespace lllsat {

/// A call that ends early keeps the whole, valid samples that it had, under no guarantee.
struct SampleResult : Outcome {
  SampleSet samples{};      ///< empty when they went to a callback
  std::uint64_t drawn = 0;  ///< how many were delivered, either way
};

/// The count lies from `lower` to `upper` with probability `confidence`, to the standard of the
/// guarantee. An unknown count has no `value` or `upper` (both are 0), but when `confidence` is
/// above 0 its `lower` holds with that probability, whether or not the chains mixed.
struct CountResult : Outcome {
  WideFloat value{};
  WideFloat lower{};
  WideFloat upper{};
  double confidence = 0;
};

/// A count that is also given in the caller's own number type, such as GMP's whole numbers.
template <class Number>
struct CountResultAs : CountResult {
  /// Set when the guarantee is `exact` and Number can hold the weights.
  std::optional<Number> exact{};
};

/// With probability 1 - delta, the chance that `variable` is true lies from `lower` to `upper`.
struct Marginal {
  int variable = 0;
  double probability = 0;
  double lower = 0;
  double upper = 1;
};

struct MarginalsResult : Outcome {
  std::vector<Marginal> marginals{};  ///< for the projection, or else for every variable
};

}  // namespace lllsat
