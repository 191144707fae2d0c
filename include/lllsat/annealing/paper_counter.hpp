#pragma once

// The paper's counting algorithm (section 7.1), as stated: a fixed schedule theta_i = i / (dn), one
// fresh Gibbs sample at each step, and the mean of many such products.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "lllsat/annealing/importance.hpp"
#include "lllsat/chain/paper_sampler.hpp"
#include "lllsat/core/text.hpp"
#include "lllsat/core/wide_float.hpp"
#include "lllsat/formula/assignment.hpp"
#include "lllsat/formula/hypergraph.hpp"
#include "lllsat/formula/regime.hpp"
#include "lllsat/work/estimate.hpp"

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

/// How many estimates that are each right with chance 3/4 have a median that is wrong with at most
/// `delta`, by Chernoff's bound.
inline std::uint64_t estimates_for_median(double delta) {
  if (delta >= 0.25) return 1;
  return static_cast<std::uint64_t>(std::ceil(2 * std::log(delta) / std::log(0.75))) | 1U;
}

/// ln of the median of so many of the paper's estimates, on its own sampler.
inline double median_of_means(const Hypergraph& hypergraph, const PaperSchedule& schedule,
                              const PaperSettings& settings, std::uint64_t estimates,
                              const Context& context) {
  const PaperSource source{hypergraph, settings, schedule.total_variation, context};
  const std::vector<double> logs = share_runs(
      0, estimates * schedule.products, 1, "annealing", context,
      [&](std::uint64_t run, std::span<double> out) {
        RandomBits bits = context.streams[Purpose::annealing][run].open();
        MarkedChain chain = source.chain(context.watch);
        const auto product = paper_product(hypergraph, schedule, [&](double theta) {
          chain.set_theta(theta);
          return chain.sample(settings.steps, bits);
        });
        if (!product)
          throw GaveUp{"Sample gave up on a component; try another seed", chain.give_ups()};
        out[0] = product->log();
      });
  context.statistics.runs = logs.size();
  std::vector<double> means;
  for (std::size_t first = 0; first < logs.size(); first += schedule.products) {
    const double mean = Weights{std::span{logs}.subspan(first, schedule.products)}.log_mean();
    means.insert(std::lower_bound(means.begin(), means.end(), mean), mean);
  }
  return means[means.size() / 2];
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
