#pragma once

// Annealing with conditional expectations in place of weights, for large sparse formulas.
//
// With softness s, ln Z(1) - ln Z(0) is the integral over [0, 1] of g(s) = E[F] / s, which
// annealing/cavity.hpp measures. g is a sum of terms 1 / (s - z) over the zeros z of Z, so it is as
// smooth as they are far from [0, 1]. Seven nodes integrate it, and a zero near enough to spoil
// that shows in the high Legendre coefficients.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/annealing/cavity.hpp"
#include "lllsat/annealing/estimate.hpp"
#include "lllsat/chain/convergence.hpp"
#include "lllsat/chain/sliced_glauber.hpp"
#include "lllsat/core/statistics.hpp"

namespace lllsat::detail {

/// The Gauss-Legendre nodes, rounded so that their coins take seven random words at most.
inline constexpr std::array<double, 7> softness_nodes{3 / 128.0, 1 / 8.0, 19 / 64.0,  1 / 2.0,
                                                      45 / 64.0, 7 / 8.0, 125 / 128.0};

/// The weight of `node` in a Legendre coefficient of the polynomial through all the nodes, by
/// Simpson's rule on its Lagrange basis function. Degree 0 gives the integral.
inline double node_weight(std::size_t node, std::size_t degree) {
  constexpr int intervals = 2048;
  double sum = 0;
  for (int i = 0; i <= intervals; ++i) {
    const double s = static_cast<double>(i) / intervals;
    double value = i % intervals == 0 ? 1 : 2 + 2 * (i % 2);
    for (const double other : softness_nodes) {
      if (other != softness_nodes[node]) value *= (s - other) / (softness_nodes[node] - other);
    }
    double legendre = 1;
    double before = 0;
    for (std::size_t order = 0; order < degree; ++order) {
      const auto n = static_cast<double>(order);
      before =
          std::exchange(legendre, ((2 * n + 1) * (2 * s - 1) * legendre - n * before) / (n + 1));
    }
    sum += value * legendre;
  }
  return sum / (3 * intervals) * static_cast<double>(2 * degree + 1);
}

class Integration {
 public:
  static bool applies_to(const SlicedGlauber& chains) {
    return !chains.has_gadgets() && !chains.rows().has_wide;
  }

  /// The sweeps that the first pair of runs spends on reaching equilibrium.
  static double burn_in(const RunLength& length) {
    return 2.0 * nodes * static_cast<double>(length.sweeps);
  }

  Integration(const SlicedGlauber& chains, const RunLength& length, const Context& context)
      : chains_(chains),
        length_(length),
        context_(context),
        cavity_(chains.rows(), context.simd, context.watch) {
    for (std::size_t m = 0; m < measures; ++m) {
      for (std::size_t node = 0; node < nodes; ++node)
        weights_[m][node] = node_weight(node, degrees[m]);
    }
  }

  /// ln (Z(0) / Z(1)), or nothing if a check fails or it would take over `max_sweeps`.
  std::optional<Estimate> estimate(Accuracy accuracy, double max_sweeps) {
    const double target = empirical_margin * accuracy.epsilon / two_sided_quantile(accuracy.delta);
    const double run_sweeps = share_time(target);
    std::array<std::array<Moments, measures>, 2> seen;  // by direction
    std::uint64_t done = 0;
    for (double runs = 2; runs * run_sweeps <= max_sweeps;) {
      const auto total = static_cast<std::uint64_t>(runs);
      const std::vector<double> results =
          share_runs(done, total - done, measures * lane_count, "integrating", context_,
                     [&](std::uint64_t run, std::span<double> out) { walk(run, out); });
      for (std::size_t i = 0; i < results.size(); ++i) {
        seen[i / (measures * lane_count) % 2][i / lane_count % measures].add(results[i]);
      }
      done = total;
      const auto mean = [&](std::size_t m) { return (seen[0][m].mean() + seen[1][m].mean()) / 2; };
      const auto error = [&](std::size_t m) {
        return std::hypot(seen[0][m].standard_error(), seen[1][m].standard_error()) / 2;
      };
      // Cooling and heating lag in opposite directions, so they agree only in equilibrium.
      if (std::abs(seen[0][0].mean() - seen[1][0].mean()) > tolerance * 2 * error(0) + 1e-9)
        return {};
      // A zero near the path puts the integral out by a few percent of these coefficients.
      for (std::size_t m = 1; m < measures; ++m) {
        if (std::abs(mean(m)) > tolerance * error(m) + std::min(accuracy.epsilon, 1.0)) return {};
      }
      if (error(0) <= target) {
        context_.statistics.runs += done * lane_count;
        context_.statistics.sweeps = static_cast<std::uint64_t>(run_sweeps);
        return Estimate{-mean(0), accuracy.epsilon, accuracy.delta, Guarantee::empirical};
      }
      runs = std::max(runs + 2, 2 * std::ceil(runs / 2 * std::pow(error(0) / target, 2)));
    }
    return {};
  }

 private:
  static constexpr std::size_t nodes = softness_nodes.size();
  static constexpr double tolerance = 4;  // standard errors
  /// The Legendre coefficients taken of each chain's g: the integral, and the two highest.
  static constexpr std::array<std::size_t, 3> degrees{0, 5, 6};
  static constexpr std::size_t measures = degrees.size();

  // A quick pass finds each node's noise, and time is shared in proportion to weight times noise.
  // Returns the sweeps of one run, counting a measurement as one.
  double share_time(double target) {
    Buffer<Word> values{chains_.problem().variables};
    Buffer<Word> pins;
    Batch batch{values.span(), context_.streams[Purpose::integration][Purpose::schedule].open(),
                context_.watch};
    chains_.scatter(batch, false);
    std::array<double, nodes> noise{};
    double total = 0;
    for (std::size_t node = nodes; node-- > 0;) {
      context_.watch.report("sharing out the time", nodes - 1 - node, nodes);
      for (std::size_t sweep = 0; sweep < 2 + length_.sweeps / 16; ++sweep)
        chains_.soften(batch, softness_nodes[node]);
      LaneValues g{};
      cavity_.measure(batch, softness_nodes[node], 1, pins, g);
      // Measurements are correlated, and most so near s = 0.
      const double memory = 1.5 + static_cast<double>(length_.sweeps) / 10 *
                                      (1 - softness_nodes[node]) / static_cast<double>(gap());
      total += noise[node] = weights_[0][node] * std::sqrt(Moments{g}.variance() * memory);
    }
    // Runs are kept to a few times their burn-in, so that a long count has many to share out.
    const double wanted = total * total / (target * target * 2 * lane_count);
    const double allowed = 4 * burn_in(length_) / static_cast<double>(gap() + 1);
    const double stay = wanted / std::ceil(wanted / allowed + 1e-9);
    double sweeps = burn_in(length_) / 2;
    for (std::size_t node = 0; node < nodes; ++node) {
      stays_[node] = 2 + static_cast<std::size_t>(total > 0 ? stay * noise[node] / total : 0);
      sweeps += static_cast<double>(stays_[node] * (gap() + 1));
    }
    return sweeps;
  }

  // Sweeps from one measurement to the next.
  [[nodiscard]] std::size_t gap() const {
    return std::clamp<std::size_t>(length_.sweeps / 50, 1, 8);
  }

  // Visits the nodes, cooling from free draws if `run` is even and otherwise heating from
  // solutions, and writes each chain's coefficients.
  void walk(std::uint64_t run, std::span<double> out) const {
    Buffer<Word> values{chains_.problem().variables};
    Buffer<Word> pins;
    Batch batch{values.span(), context_.streams[Purpose::integration][run].open(), context_.watch};
    const bool cooling = run % 2 == 0;
    cooling ? chains_.scatter(batch, false) : run_chains(chains_, batch, length_);
    for (std::size_t visit = 0; visit < nodes; ++visit) {
      const std::size_t node = cooling ? nodes - 1 - visit : visit;
      const double softness = softness_nodes[node];
      for (std::size_t sweep = gap(); sweep < length_.sweeps; ++sweep)
        chains_.soften(batch, softness);
      LaneValues g{};
      for (std::size_t taken = 0; taken < stays_[node]; ++taken) {
        for (std::size_t sweep = 0; sweep < gap(); ++sweep) chains_.soften(batch, softness);
        cavity_.measure(batch, softness, 1 / static_cast<double>(stays_[node]), pins, g);
      }
      for (std::size_t m = 0; m < measures; ++m) {
        for (std::size_t lane = 0; lane < lane_count; ++lane)
          out[m * lane_count + lane] += weights_[m][node] * g[lane];
      }
    }
  }

  const SlicedGlauber& chains_;
  RunLength length_;
  const Context& context_;
  Cavity cavity_;
  std::array<std::array<double, nodes>, measures> weights_{};
  std::array<std::size_t, nodes> stays_{};  // measurements at each node
};

}  // namespace lllsat::detail
