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
#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/support/text.hpp"
#include "lllsat/formula/assignment.hpp"
#include "lllsat/formula/hypergraph.hpp"
#include "lllsat/formula/regime.hpp"

namespace lllsat {

/// The constants of section 7.1.
struct PaperSchedule {
  double theta_step = 0;       ///< 1 / (dn)
  std::uint64_t steps = 0;     ///< l
  std::uint64_t products = 0;  ///< m
  double total_variation = 0;  ///< what each sample must be within: 1 / (8lm)
};

/// The schedule for a count within e^epsilon with probability 3/4, for epsilon up to 1.
[[gnu::noinline, gnu::cold]] inline PaperSchedule paper_schedule(const Regime& regime,
                                                                 double epsilon) {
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

/// Calls `each` with the most that theta matters to each clause that `sample` violates: infinity,
/// unless the weighting makes the clause soft. Switches are ignored, and need not be set.
template <class Each>
void for_violated(const Graph& graph, const Assignment& sample, const Each& each) {
  if (sample.size() != graph.own) graph.check_size(sample);
  const auto is_true = [&](Literal literal) {
    if (graph.is_switch(literal.variable())) return false;
    if (literal.variable() >= sample.size() || !sample.is_set(literal))
      fail<std::invalid_argument>({"the oracle did not set variable ", literal.variable() + 1});
    return sample.value(literal);
  };
  for (std::size_t clause = 0; clause < graph.problem.clauses.size(); ++clause) {
    const auto literals = graph.problem.clauses[clause];
    if (std::none_of(literals.begin(), literals.end(), is_true))
      each(-std::log(graph.softness(clause)));
  }
}

/// Lines 2 to 5: ln of one product W, over the free weight, along `theta_at(0)` to
/// `theta_at(steps)`.
template <class ThetaAt, class Oracle>
std::optional<double> log_product(const Graph& graph, std::uint64_t steps, const ThetaAt& theta_at,
                                  Oracle& oracle) {
  double sum = 0;
  for (std::uint64_t step = 0; step < steps; ++step) {
    const double theta = theta_at(step);
    const double next = theta_at(step + 1);
    const std::optional<Assignment> sample = oracle(theta);
    if (!sample) return {};
    for_violated(graph, *sample,
                 [&](double most) { sum -= std::min(next, most) - std::min(theta, most); });
  }
  return sum;
}

}  // namespace detail

/// The paper's Algorithm 7: the estimate, or nothing if the oracle failed.
inline std::optional<WideFloat> paper_count(const Hypergraph& hypergraph,
                                            const PaperSchedule& schedule,
                                            const GibbsOracle& oracle) {
  const auto theta_at = [&](std::uint64_t step) {
    return static_cast<double>(step) * schedule.theta_step;
  };
  WideFloat sum;
  for (std::uint64_t product = 0; product < schedule.products; ++product) {
    const std::optional<double> log_weight =
        detail::log_product(hypergraph.internals(), schedule.steps, theta_at, oracle);
    if (!log_weight) return {};
    sum += WideFloat::from_log(*log_weight);
  }
  return free_weight(hypergraph.internals().problem) * sum / static_cast<double>(schedule.products);
}

}  // namespace lllsat
