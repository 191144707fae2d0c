#pragma once

// The paper's counter on its own sampler, repeated until delta is as small as asked for.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/annealing/importance.hpp"
#include "lllsat/annealing/paper_counter.hpp"
#include "lllsat/chain/paper_source.hpp"
#include "lllsat/work/estimate.hpp"

namespace lllsat::detail {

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

}  // namespace lllsat::detail
