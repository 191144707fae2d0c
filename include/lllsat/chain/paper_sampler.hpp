#pragma once

// The sampler of the paper's main theorem: its algorithms with the constants of section 6.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <stdexcept>

#include "lllsat/chain/marked_glauber.hpp"
#include "lllsat/formula/regime.hpp"
#include "lllsat/marking/marking.hpp"

namespace lllsat {

/// The constants of section 6.
struct PaperSettings {
  MarkingOptions marking{};  ///< for the marker
  SampleLimits limits{};     ///< for Sample
  std::uint64_t steps = 0;   ///< T, for the chain
};

/// The paper's constants for a sample within `epsilon` in total variation. They prove that only
/// where `regime.failed()` is null.
[[gnu::noinline, gnu::cold]] inline PaperSettings paper_settings(const Regime& regime,
                                                                 double epsilon) {
  if (!(epsilon > 0) || epsilon >= 1) {
    detail::fail<std::invalid_argument>(
        {"a total variation must be between 0 and 1, not ", epsilon});
  }
  const double n = std::max(1.0, static_cast<double>(regime.variables));
  const double k = std::max(1.0, static_cast<double>(regime.max_width));
  const auto d = static_cast<double>(regime.max_degree);
  const double steps = std::ceil(2 * n * (std::log2(4 * n) - std::log2(epsilon)));
  const double log_n_over_delta = std::log2(n * 4 * (steps + 1)) - std::log2(epsilon);
  const double trials =
      std::exp2(log_n_over_delta * detail::paper_eta(regime) / 10) * log_n_over_delta;
  return {.marking = {.min_marked = regime.min_marked,
                      .min_unmarked = regime.min_unmarked,
                      .max_resamplings = static_cast<std::uint64_t>(4 * n / k),
                      .attempts = static_cast<unsigned>(std::ceil(2 - std::log2(epsilon)))},
          .limits = {.max_clauses = static_cast<std::size_t>(d * k * log_n_over_delta),
                     .max_trials = static_cast<std::uint64_t>(std::ceil(trials)),
                     .max_search = 0},
          .steps = static_cast<std::uint64_t>(steps)};
}

}  // namespace lllsat
