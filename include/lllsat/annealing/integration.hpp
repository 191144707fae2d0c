#pragma once

// Annealing with conditional expectations in place of weights, for large sparse formulas.
//
// With softness s, ln Z(1) - ln Z(0) is the integral over [0, 1] of g(s) = E[F] / s, which
// annealing/cavity.hpp measures. g is a sum of terms 1 / (s - z) over the zeros z of Z, so it is as
// smooth as they are far from the path. A zero near enough to spoil the quadrature shows in the
// high Legendre coefficients: one at s = 0 adds over 2 to them, and one that adds under 0.5 moves
// the integral by under 0.02.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "lllsat/annealing/cavity.hpp"
#include "lllsat/annealing/importance.hpp"
#include "lllsat/annealing/quadrature.hpp"
#include "lllsat/chain/run.hpp"
#include "lllsat/chain/sliced_glauber.hpp"
#include "lllsat/core/statistics.hpp"
#include "lllsat/work/estimate.hpp"

namespace lllsat::detail {

class Integration {
 public:
  static bool applies_to(const SlicedGlauber& chains) {
    return !chains.has_gadgets() && !chains.rows().has_wide;
  }

  /// The least that an estimate costs: a pair of runs reaching equilibrium at each node.
  static double least_sweeps(const RunLength& length) {
    return 2.0 * unit_nodes.size() * static_cast<double>(length.sweeps);
  }

  Integration(const SlicedGlauber& chains, const RunLength& length, Accuracy accuracy,
              const Context& context)
      : chains_(chains),
        length_(length),
        context_(context),
        cavity_(chains.rows(), context.simd, context.watch),
        accuracy_(accuracy),
        // With more noise than this, the checks could not see a zero at s = 0.
        target_(std::min(
            0.05, empirical_margin * accuracy.epsilon / two_sided_quantile(accuracy.delta))) {}

  /// ln (Z(0) / Z(1)), or nothing if a check fails or it would take over `max_sweeps`.
  std::optional<Estimate> estimate(double max_sweeps) {
    constexpr std::size_t max_panels = 5;
    while (edges_.size() <= max_panels + 1) {
      nodes_ = quadrature(edges_);
      const double roughness = share_time();
      if (edges_.size() == 2 && roughness > target_) {
        split_panel(edges_, 0);
        continue;
      }
      const Ending ending = run(max_sweeps);
      if (ending == Ending::done)
        return Estimate{-mean(integral), accuracy_.epsilon, accuracy_.delta, Guarantee::empirical};
      if (ending == Ending::failed) break;
    }
    return {};
  }

 private:
  enum class Ending : std::uint8_t { done, too_rough, failed };
  // What a chain reports: its integral, whether it ended on a solution, and each panel's tail.
  static constexpr std::size_t integral = 0, solved = 1, tails = 2;
  static constexpr double tolerance = 4;  // standard errors

  [[nodiscard]] std::size_t measures() const { return tails + 2 * (nodes_.back().panel + 1); }
  [[nodiscard]] double mean(std::size_t m) const {
    return (seen_[0][m].mean() + seen_[1][m].mean()) / 2;
  }
  [[nodiscard]] double error(std::size_t m) const {
    return std::hypot(seen_[0][m].standard_error(), seen_[1][m].standard_error()) / 2;
  }
  // Sweeps from one measurement to the next.
  [[nodiscard]] std::size_t gap() const {
    return std::clamp<std::size_t>(length_.sweeps / 50, 1, 8);
  }
  [[nodiscard]] Streams streams() const {
    return context_.streams[Purpose::integration][nodes_.size()];
  }

  Ending run(double max_sweeps) {
    double run_sweeps = 0;
    for (const std::size_t stay : stays_)
      run_sweeps += static_cast<double>(length_.sweeps + stay * (gap() + 1));
    seen_.fill(std::vector<Moments>(measures()));
    std::uint64_t done = 0;
    for (double runs = 2; runs * run_sweeps <= max_sweeps;) {
      const auto total = static_cast<std::uint64_t>(runs);
      const std::vector<double> results =
          share_runs(done, total - done, measures() * lane_count, "integrating", context_,
                     [&](std::uint64_t number, std::span<double> out) { walk(number, out); });
      for (std::size_t i = 0; i < results.size(); ++i) {
        seen_[i / (measures() * lane_count) % 2][i / lane_count % measures()].add(results[i]);
      }
      done = total;
      // Cooling and heating lag in opposite directions, so they agree only in equilibrium.
      const double lag = std::abs(seen_[0][integral].mean() - seen_[1][integral].mean());
      if (lag > tolerance * 2 * error(integral) + 1e-9 || seen_[0][solved].mean() < 0.95)
        return Ending::failed;
      if (split_rough_panels()) return Ending::too_rough;
      if (error(integral) <= target_) {
        context_.statistics.runs += done * lane_count;
        context_.statistics.sweeps = static_cast<std::uint64_t>(run_sweeps);
        return Ending::done;
      }
      const double needed = 2 * std::ceil(runs / 2 * std::pow(error(integral) / target_, 2));
      if (needed * run_sweeps > max_sweeps) break;
      runs = std::clamp(needed, runs + 2, runs + max_round);
    }
    return Ending::failed;
  }

  bool split_rough_panels() {
    const auto is_rough = [&](std::size_t m) {
      return std::abs(mean(m)) > tolerance * error(m) + 4 * target_;
    };
    const std::size_t before = edges_.size();
    for (std::size_t panel = before - 1; panel-- > 0;) {
      if (is_rough(tails + 2 * panel) || is_rough(tails + 2 * panel + 1))
        split_panel(edges_, panel);
    }
    return edges_.size() > before;
  }

  // A quick pass finds each node's noise, and time is shared in proportion to weight times noise.
  // Returns a guess at the tail of one panel, from how much g rises along the path.
  double share_time() {
    Buffer<Word> values{chains_.problem().variables};
    Buffer<Word> pins;
    Batch batch{values.span(), streams()[Purpose::schedule].open(), context_.watch};
    chains_.scatter(batch, false);
    std::vector<double> noise;
    std::vector<double> means;
    double total = 0;
    for (const Node& node : nodes_) {
      context_.watch.report("sharing out the time", noise.size(), nodes_.size());
      for (std::size_t sweep = 0; sweep < 2 + length_.sweeps / 8; ++sweep)
        chains_.soften(batch, node.position);
      LaneValues g{};
      cavity_.measure(batch, node.position, 1, pins, g);
      const Moments moments{g};
      // Measurements are correlated, and most so near s = 0.
      const double memory = 1 + static_cast<double>(length_.sweeps) /
                                    static_cast<double>(16 * gap()) * (1 - node.position);
      total += noise.emplace_back(node.weight * std::sqrt(moments.variance() * memory));
      means.push_back(moments.mean());
    }
    // A run measures for at least as long as it burns in, but not so much longer that a long count
    // has few runs to share out.
    const double least =
        static_cast<double>(nodes_.size() * length_.sweeps) / static_cast<double>(gap() + 1);
    const double allowed = 8 * least;
    const double wanted = std::max(least, total * total / (target_ * target_ * 2 * lane_count));
    const double stay = wanted / std::ceil(wanted / allowed + 1e-9);
    stays_.clear();
    for (const double share : noise)
      stays_.push_back(2 + static_cast<std::size_t>(total > 0 ? stay * share / total : 0));
    const double rise = std::abs(means.back() - means.front());
    return rise * std::pow(1.5 * rise / (means.front() + 1), 4);
  }

  // Visits the nodes, cooling from free draws if `number` is even and otherwise heating from
  // solutions, and writes each chain's measures.
  void walk(std::uint64_t number, std::span<double> out) const {
    Buffer<Word> values{chains_.problem().variables};
    Buffer<Word> pins;
    Batch batch{values.span(), streams()[number].open(), context_.watch};
    const bool cooling = number % 2 == 0;
    cooling ? chains_.scatter(batch, false) : run_chains(chains_, batch, length_);
    for (std::size_t visit = 0; visit < nodes_.size(); ++visit) {
      const std::size_t index = cooling ? visit : nodes_.size() - 1 - visit;
      const Node& node = nodes_[index];
      for (std::size_t sweep = gap(); sweep < length_.sweeps; ++sweep)
        chains_.soften(batch, node.position);
      LaneValues g{};
      for (std::size_t taken = 0; taken < stays_[index]; ++taken) {
        for (std::size_t sweep = 0; sweep < gap(); ++sweep) chains_.soften(batch, node.position);
        cavity_.measure(batch, node.position, 1 / static_cast<double>(stays_[index]), pins, g);
      }
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        out[integral * lane_count + lane] += node.weight * g[lane];
        for (std::size_t t = 0; t < 2; ++t)
          out[(tails + 2 * node.panel + t) * lane_count + lane] += node.tail[t] * g[lane];
      }
    }
    // Below the last node, violations must simply die out.
    Word valid{};
    for (std::size_t sweep = 0; cooling && sweep < 4 * length_.sweeps && (~valid).any(); ++sweep)
      valid = chains_.soften(batch, 0);
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      out[solved * lane_count + lane] = valid.get(lane) ? 1 : 0;
  }

  const SlicedGlauber& chains_;
  RunLength length_;
  const Context& context_;
  Cavity cavity_;
  Accuracy accuracy_;
  double target_;  // the standard error to reach
  std::vector<double> edges_{1, 0};
  std::vector<Node> nodes_;
  std::vector<std::size_t> stays_;            // measurements at each node
  std::array<std::vector<Moments>, 2> seen_;  // by direction and measure
};

/// The count by integration, where that is the cheaper way. It must agree with the trial runs: they
/// lose about half their variance in the mean log weight, and by Jensen's inequality they cannot
/// gain.
inline std::optional<Estimate> integrate_if_cheaper(const SlicedGlauber& chains,
                                                    const RunLength& length, Accuracy accuracy,
                                                    const Trial& trial, const Context& context) {
  const double target = empirical_margin * accuracy.epsilon / two_sided_quantile(accuracy.delta);
  const double plain_sweeps =
      trial.steps_needed * (1 + std::max(1.0, 1 / (target * target * lane_count)));
  if (!Integration::applies_to(chains) || plain_sweeps < 2 * Integration::least_sweeps(length) ||
      trial.steps_needed > trial.max_steps)
    return {};
  std::optional<Estimate> result =
      Integration{chains, length, accuracy, context}.estimate(plain_sweeps);
  if (!result) return {};
  const Weights& runs = trial.weights;
  const double loss = result->log_count - runs.logs().mean();
  const bool consistent = runs.survivors() < 0.01 || loss < 2 * runs.logs().variance() + 1;
  if (!consistent || result->log_count + 10 < runs.log_mean()) return {};
  result->log_count += trial.log_free;
  return result;
}

}  // namespace lllsat::detail
