#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/result/outcome.hpp"
#include "lllsat/result/sample_set.hpp"

namespace lllsat {

/// Gets each sample in order, on the calling thread.
using SampleCallback = std::function<void(SampleView)>;

/// A call that ends early keeps the whole, valid samples that it had, under no guarantee.
struct SampleResult : Outcome {
  SampleSet samples{};      ///< empty when they went to a callback
  std::uint64_t drawn = 0;  ///< how many were delivered, either way
  /// For `proven` samples: except with probability delta for each call, they are independent and
  /// each is within this of the target law, in total variation.
  double total_variation = 0;
  /// For `enumerate` and distinct samples: whether it is known that no solution is left.
  bool exhausted = false;
};

/// The count lies from `lower` to `upper` with probability `confidence`, to the standard of the
/// guarantee; around an `exact` count they leave room for rounding. An unknown count has no
/// `value`. Its `lower` holds with probability `confidence` and its `upper` with
/// `upper_confidence`, whether or not any chain mixed. A confidence of 0 means that there is no
/// such bound.
struct CountResult : Outcome {
  WideFloat value{};            ///< the count, or its estimate
  WideFloat lower{};            ///< the lower end of the interval
  WideFloat upper{};            ///< and the upper
  double confidence = 0;        ///< of the interval, or else of `lower`
  double upper_confidence = 0;  ///< of `upper`
};

/// A count that is also given in the caller's own number type, such as GMP's whole numbers.
template <class Number>
struct CountResultAs : CountResult {
  /// Set when the guarantee is `exact` and Number can hold the weights.
  std::optional<Number> exact{};
};

/// With probability 1 - delta, the chance that `variable` is true lies from `lower` to `upper`.
/// An `exact` probability is 0 or 1 only if the value is impossible or certain.
struct Marginal {
  int variable = 0;        ///< a DIMACS number
  double probability = 0;  ///< that it is true
  double lower = 0;        ///< the lower end of the interval
  double upper = 1;        ///< and the upper
};

/// A variable's two chances, each to full relative precision however small it is.
struct Chances {
  WideFloat when_true{};   ///< the chance of true
  WideFloat when_false{};  ///< and of false
};

/// What `marginals` returns.
struct MarginalsResult : Outcome {
  std::vector<Marginal> marginals{};  ///< for the projection, or else for every variable
  std::vector<Chances> chances{};     ///< in the same order
};

}  // namespace lllsat
