#pragma once

// The second component: the policy that chooses the marked variables, and the paper's own.

#include <concepts>
#include <optional>

#include "lllsat/detail/problem/theorem.hpp"
#include "lllsat/marking/fitted_marking.hpp"
#include "lllsat/marking/marking.hpp"

namespace lllsat {

/// The marker policy. It gives the variables to mark, or nothing if it finds no marking. Any choice
/// among those that are `is_markable` keeps the law. With too few marks, Sample meets components
/// that it cannot draw; with too many, the chain may not mix.
template <class M>
concept MarkerPolicy = requires(M& marker, const Hypergraph& hypergraph, RandomBits& bits) {
  { marker(hypergraph, bits) } -> std::convertible_to<std::optional<Marking>>;
};

/// The Moser-Tardos marker of section 3.1.
struct MoserTardosMarker {
  /// If these are not given, it takes the paper's inside its regime. Outside, where those leave
  /// giant components, it departs from the paper and fits thresholds to each clause.
  std::optional<MarkingOptions> thresholds{};

  /// Nothing if the thresholds cannot be met.
  std::optional<Marking> operator()(const Hypergraph& hypergraph, RandomBits& bits) const {
    if (thresholds) return moser_tardos_marking(hypergraph, *thresholds, bits);
    const Regime regime = detail::regime_of(hypergraph.internals());
    if (regime.failed() != nullptr) return detail::fit_small_components(hypergraph, bits, {});
    return moser_tardos_marking(hypergraph, {regime.min_marked, regime.min_unmarked}, bits);
  }
};

}  // namespace lllsat
