#pragma once

// Annealing with conditional expectations in place of weights, for large sparse formulas.
//
// With softness s, ln Z(1) - ln Z(0) is the integral over [0, 1] of g(s) = E[F] / s. Counting
// violated clauses measures g poorly, since they are rare. But each update of a fair variable shows
// its clauses' chance of being violated given everything else: s / (1 + s) for a clause that is the
// only critical one. A clause of k literals is seen k times a sweep, and mostly through that chance
// rather than a coin's verdict on it, which cuts the variance about tenfold at k = 5.
//
// g is a sum of terms 1 / (s - z) over the zeros z of Z, so it is as smooth as they are far from
// [0, 1]; seven nodes integrate it, and its high Legendre coefficients show when they would not.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/annealing/estimate.hpp"
#include "lllsat/chain/convergence.hpp"
#include "lllsat/chain/sliced_glauber.hpp"
#include "lllsat/core/statistics.hpp"
#include "lllsat/core/tally.hpp"

namespace lllsat::detail {

class Integration {
 public:
  /// The Gauss-Legendre nodes, rounded so that their coins take five random words at most.
  static constexpr std::array<double, 7> nodes{1 / 32.0,  1 / 8.0, 5 / 16.0, 1 / 2.0,
                                               11 / 16.0, 7 / 8.0, 31 / 32.0};

  Integration(const SlicedGlauber& chains, const RunLength& length, const Context& context)
      : chains_(chains), length_(length), context_(context) {}

  static bool applies_to(const SlicedGlauber& chains) {
    return !chains.has_gadgets() && !chains.rows().has_wide;
  }

  /// The sweeps of the first pair of runs, which is the least that `estimate` costs.
  [[nodiscard]] double least_sweeps() const {
    return 2.0 * static_cast<double>(nodes.size() * (length_.sweeps + min_stay));
  }

  /// ln (Z(0) / Z(1)), or nothing if a check fails or it would take over `max_sweeps`.
  /// `variance_hint` guesses the variance of a chain that measures for one sweep in all.
  [[nodiscard]] std::optional<Estimate> estimate(Accuracy accuracy, double variance_hint,
                                                 double max_sweeps) const {
    const double z = two_sided_quantile(accuracy.delta);
    const double target = empirical_margin * accuracy.epsilon / z;
    // Runs are kept to a few times their burn-in, so that a long count has many to share out.
    const double wanted = variance_hint / (target * target * 2 * lane_count * nodes.size());
    const double stay =
        std::clamp(wanted, double{min_stay}, 8.0 * static_cast<double>(length_.sweeps));
    const double run_sweeps = nodes.size() * (stay + static_cast<double>(length_.sweeps));
    std::array<std::array<Moments, measures>, 2> seen;  // by direction
    std::uint64_t done = 0;
    for (double runs = 2; runs * run_sweeps <= max_sweeps;) {
      const auto total = static_cast<std::uint64_t>(runs);
      const std::vector<double> results =
          share_runs(done, total - done, measures * lane_count, "integrating", context_,
                     [&](std::uint64_t run, std::span<double> out) { walk(run, stay, out); });
      for (std::size_t i = 0; i < results.size(); ++i) {
        seen[i / (measures * lane_count) % 2][i / lane_count % measures].add(results[i]);
      }
      done = total;
      const auto mean = [&](std::size_t m) { return (seen[0][m].mean() + seen[1][m].mean()) / 2; };
      const auto error = [&](std::size_t m) {
        return std::hypot(seen[0][m].standard_error(), seen[1][m].standard_error()) / 2;
      };
      // Cooling and heating lag in opposite directions, so they agree only in equilibrium.
      if (std::abs(seen[0][0].mean() - seen[1][0].mean()) > tolerance * 2 * error(0)) return {};
      for (std::size_t m = 1; m < measures; ++m) {
        if (std::abs(mean(m)) > tolerance * error(m) + accuracy.epsilon / 10) return {};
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
  static constexpr std::size_t min_stay = 4;
  static constexpr double tolerance = 4;  // standard errors
  /// The Legendre coefficients taken of each chain's g: the integral, and the two highest.
  static constexpr std::array<std::size_t, 3> degrees{0, 5, 6};
  static constexpr std::size_t measures = degrees.size();

  // The weight of `node` in a Legendre coefficient of the polynomial through all the nodes, by
  // Simpson's rule on its Lagrange basis function.
  static double node_weight(std::size_t node, std::size_t degree) {
    constexpr int intervals = 4096;
    double sum = 0;
    for (int i = 0; i <= intervals; ++i) {
      const double s = static_cast<double>(i) / intervals;
      double value = i % intervals == 0 ? 1 : 2 + 2 * (i % 2);
      for (const double other : nodes) {
        if (other != nodes[node]) value *= (s - other) / (nodes[node] - other);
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

  // Visits the nodes, cooling from free draws if `run` is even and otherwise heating from
  // solutions, and writes each chain's coefficients.
  void walk(std::uint64_t run, double stay, std::span<double> out) const {
    Buffer<Word> values{chains_.problem().variables};
    Batch batch{values.span(), context_.streams[Purpose::integration][run].open(), context_.watch};
    const bool cooling = run % 2 == 0;
    cooling ? chains_.scatter(batch, false) : run_chains(chains_, batch, length_);
    for (std::size_t visit = 0; visit < nodes.size(); ++visit) {
      const std::size_t node = cooling ? nodes.size() - 1 - visit : visit;
      for (std::size_t sweep = 0; sweep < length_.sweeps; ++sweep) {
        chains_.soften(batch, nodes[node], nullptr, nullptr);
      }
      // Time goes where weight and noise are; the noise grows as 1 / sqrt(s) towards s = 0.
      const double share =
          node_weight(node, 0) * nodes.size() * std::sqrt(0.55 + 0.2 / nodes[node]);
      const LaneValues g =
          measure(batch, nodes[node], static_cast<std::size_t>(std::ceil(stay * share)));
      for (std::size_t m = 0; m < measures; ++m) {
        const double weight = node_weight(node, degrees[m]);
        for (std::size_t lane = 0; lane < lane_count; ++lane)
          out[m * lane_count + lane] += weight * g[lane];
      }
    }
  }

  LaneValues measure(Batch& batch, double softness, std::size_t sweeps) const {
    std::vector<Tally> sole(Rows::max_width, Tally{chains_.simd()});
    std::vector<Tally> violated = sole;
    Buffer<Word> scratch{chains_.rows().max_degree};
    const Census census{sole.data(), violated.data(), scratch.data()};
    LaneValues g{};
    for (std::size_t sweep = 0; sweep < sweeps; ++sweep) {
      chains_.soften(batch, softness, nullptr, &census);
      for (std::size_t others = 0; others < sole.size(); ++others) {
        const auto sightings = static_cast<double>((others + 1) * sweeps);
        sole[others].drain(g, 1 / ((1 + softness) * sightings));
        violated[others].drain(g, 1 / (softness * sightings));
      }
    }
    return g;
  }

  const SlicedGlauber& chains_;
  RunLength length_;
  const Context& context_;
};

}  // namespace lllsat::detail
