#pragma once

// The paper's counting algorithm (section 7.1), as stated: a fixed schedule theta_i = i / (dn), one
// fresh Gibbs sample at each step, and the mean of many such products.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>

#include "lllsat/chain/paper_sampler.hpp"
#include "lllsat/core/text.hpp"
#include "lllsat/core/wide_float.hpp"
#include "lllsat/formula/assignment.hpp"
#include "lllsat/formula/hypergraph.hpp"
#include "lllsat/formula/regime.hpp"

namespace lllsat {

struct PaperSchedule {
  double theta_step = 0;       ///< 1 / (dn)
  std::uint64_t steps = 0;     ///< l
  std::uint64_t products = 0;  ///< m
  double total_variation = 0;  ///< what each sample must be within: 1 / (8lm)
};

/// The schedule for a count within e^epsilon with probability 3/4, for epsilon up to 1.
inline PaperSchedule paper_schedule(const Regime& regime, double epsilon) {
  if (!(epsilon >= 1e-8) || epsilon > 1) {
    detail::fail<std::invalid_argument>(
        {"the paper's counter takes epsilon from 1e-8 to 1, not ", epsilon});
  }
  const double nd = std::max(1.0, static_cast<double>(regime.variables * regime.max_degree));
  const double steps = nd * std::ceil(std::log(4 * nd / epsilon));
  const double products = std::ceil(144 / (epsilon * epsilon));
  return {1 / nd, static_cast<std::uint64_t>(steps), static_cast<std::uint64_t>(products),
          1 / (8 * steps * products)};
}

/// The paper's algorithm A: a fresh sample of the Gibbs law at theta, or nothing on failure.
using GibbsOracle = std::function<std::optional<Assignment>(double theta)>;

namespace detail {

/// Lines 2 to 5: one product W.
inline std::optional<WideFloat> paper_product(const Hypergraph& hypergraph,
                                              const PaperSchedule& schedule,
                                              const GibbsOracle& oracle) {
  double violations = 0;
  for (std::uint64_t step = 0; step < schedule.steps; ++step) {
    const std::optional<Assignment> sample =
        oracle(static_cast<double>(step) * schedule.theta_step);
    if (!sample) return {};
    violations += static_cast<double>(hypergraph.violated(*sample));
  }
  return free_weight(hypergraph.internals().problem) *
         WideFloat::from_log(-schedule.theta_step * violations);
}

}  // namespace detail

/// The estimate, or nothing if the oracle failed.
inline std::optional<WideFloat> paper_count(const Hypergraph& hypergraph,
                                            const PaperSchedule& schedule,
                                            const GibbsOracle& oracle) {
  WideFloat sum;
  for (std::uint64_t product = 0; product < schedule.products; ++product) {
    const std::optional<WideFloat> weight = detail::paper_product(hypergraph, schedule, oracle);
    if (!weight) return {};
    sum += *weight;
  }
  return sum / static_cast<double>(schedule.products);
}

}  // namespace lllsat
