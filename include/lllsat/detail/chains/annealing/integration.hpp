#pragma once

// Annealing with conditional expectations in place of weights, for large sparse formulas.
//
// With softness s, ln Z(1) - ln Z(0) is the integral over [0, 1] of g(s) = E[F] / s, which
// detail/chains/annealing/cavity.hpp measures. g is a sum of terms 1 / (s - z) over the zeros z of
// Z, so it is as smooth as they are far from the path. A zero near enough to spoil the quadrature
// shows in the high Legendre coefficients, or at the sentinel of
// detail/chains/annealing/quadrature.hpp.
//
// The lanes of a run are shared among the nodes, so one burn-in serves them all. Half of the runs
// start from free draws and half from solutions, and so come to each node from opposite sides.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <optional>
#include <span>
#include <vector>

#include "lllsat/detail/chains/annealing/cavity.hpp"
#include "lllsat/detail/chains/annealing/importance.hpp"
#include "lllsat/detail/chains/annealing/quadrature.hpp"
#include "lllsat/detail/chains/perfect/rejection.hpp"
#include "lllsat/detail/chains/sliced/run.hpp"
#include "lllsat/detail/chains/sliced/sliced_glauber.hpp"
#include "lllsat/detail/problem/estimate.hpp"
#include "lllsat/detail/support/significance.hpp"
#include "lllsat/detail/support/statistics.hpp"

namespace lllsat::detail {

class Integration {
 public:
  static bool applies_to(const SlicedGlauber& chains) { return !chains.rows().has_wide; }

  /// Up to this work for a sweep, about 150,000 literals in clauses of five, 512 chains come to
  /// each node from each side however loose the accuracy. Beyond it their number falls, down to 64.
  static constexpr double thorough_cost = 4e4;

  /// The sweeps that bring 512 chains from each side to each node.
  static double thorough_sweeps(const RunLength& length) {
    return 2.0 * unit_nodes.size() * static_cast<double>(length.sweeps);
  }

  Integration(const SlicedGlauber& chains, const RunLength& length, Accuracy accuracy,
              const Context& context)
      : chains_(chains),
        length_(length),
        burn_in_(length.cooling + length.sweeps),
        context_(within_memory(
            context, sizeof(Word) * (3.0 * chains.problem().variables +
                                     static_cast<double>(chains.problem().clauses.size())))),
        roles_(choose_roles(chains.rows(), context.watch)),
        accuracy_(accuracy),
        // With more noise than this, the sentinel could not show a zero at s = 0.
        target_(std::min(1.0, error_to_reach(accuracy))) {}

  static double error_to_reach(Accuracy accuracy) {
    return empirical_margin * accuracy.epsilon / two_sided_quantile(accuracy.delta);
  }

  /// ln (Z(0) / Z(1)), or nothing if a check fails or it would take over `max_sweeps`.
  std::optional<Estimate> estimate(double max_sweeps) {
    constexpr std::size_t max_panels = 5;
    // Soft clauses can wake slow modes that the hard chains never showed.
    constexpr std::size_t growth = 4;
    const std::size_t longest = growth * growth * burn_in_;
    while (edges_.size() <= max_panels + 1 && burn_in_ <= longest) {
      nodes_ = quadrature(edges_);
      const double roughness = share_lanes();
      if (edges_.size() == 2 && roughness > target_) {
        split_panel(edges_, 0);
        continue;
      }
      const Ending ending = run(max_sweeps);
      if (ending == Ending::done)
        return Estimate{-integral().mean, accuracy_.epsilon, accuracy_.delta, Guarantee::empirical};
      if (ending == Ending::too_dear) break;
      if (ending == Ending::too_short) burn_in_ *= growth;
    }
    return {};
  }

 private:
  enum class Ending : std::uint8_t { done, too_rough, too_short, too_dear };
  static constexpr double tolerance = 4;  // standard errors

  /// What the chains at one node reported.
  struct Seen {
    Moments cooled;
    Moments heated;
    Moments solved;  ///< 1 for each cooled chain that went on to a solution
  };

  /// A weighted sum over the nodes, whose chains are independent.
  struct Integral {
    double mean = 0;
    double lag = 0;  ///< half of cooled less heated, which is as noisy as the mean
    double error = 0;

    void add(const Seen& seen, double weight) {
      mean += weight * (seen.cooled.mean() + seen.heated.mean()) / 2;
      lag += weight * (seen.cooled.mean() - seen.heated.mean()) / 2;
      error = std::hypot(
          error,
          weight * std::hypot(seen.cooled.standard_error(), seen.heated.standard_error()) / 2);
    }
  };

  [[nodiscard]] Integral integral() const {
    Integral sum;
    for (std::size_t node = 0; node < nodes_.size(); ++node)
      sum.add(seen_[node], nodes_[node].weight);
    return sum;
  }
  // Sweeps from one measurement to the next.
  [[nodiscard]] std::size_t gap() const {
    return std::clamp<std::size_t>(length_.sweeps / 25, 1, 8);
  }
  [[nodiscard]] Streams streams() const {
    return context_.streams[Purpose::integration][nodes_.size()][burn_in_];
  }

  [[nodiscard]] double first_runs() const {
    const auto nodes = static_cast<double>(nodes_.size());
    return 2 * std::clamp(std::floor(nodes * thorough_cost / chains_.cost()),
                          std::ceil(nodes * 64 / lane_count), nodes);
  }

  // Takes what it spends from `max_sweeps`.
  Ending run(double& max_sweeps) {
    const auto run_sweeps = static_cast<double>(burn_in_ + stay_ * (gap() + 1));
    seen_.assign(nodes_.size(), {});
    std::uint64_t done = 0;
    for (double runs = first_runs();;) {
      const auto total = static_cast<std::uint64_t>(runs);
      max_sweeps -= static_cast<double>(total - done) * run_sweeps;
      if (max_sweeps < 0) break;
      const std::vector<double> results =
          share_runs(done, total - done, 2 * lane_count, "integrating", context_,
                     [&](std::uint64_t number, std::span<double> out) { walk(number, out); });
      for (const double* out = results.data(); done < total; ++done, out += 2 * lane_count) {
        for (std::size_t lane = 0; lane < lane_count; ++lane) {
          Seen& seen = seen_[node_of_[lane]];
          (done % 2 == 0 ? seen.cooled : seen.heated).add(out[lane]);
          if (done % 2 == 0) seen.solved.add(out[lane_count + lane]);
        }
      }
      if (!is_in_equilibrium()) return Ending::too_short;
      if (split_rough_panels()) return Ending::too_rough;
      const double error = integral().error;
      if (error <= target_) {
        context_.statistics.runs += done * lane_count;
        context_.statistics.sweeps = static_cast<std::uint64_t>(run_sweeps);
        return Ending::done;
      }
      const double needed = 2 * std::ceil(runs / 2 * std::pow(error / target_, 2));
      if ((needed - runs) * run_sweeps > max_sweeps) break;
      runs = std::clamp(needed, runs + 2, runs + max_round);
    }
    return Ending::too_dear;
  }

  // Cooling and heating lag in opposite directions, so they agree only in equilibrium. A lag that
  // passes could go into the answer, while a false alarm only lengthens the burn-in, so the
  // integral is held to a level that noise exceeds once in 80 times.
  [[nodiscard]] bool is_in_equilibrium() const {
    constexpr double strict = 2.5;
    const auto lags = [](const Integral& sum, double errors) {
      return std::abs(sum.lag) > errors * sum.error + 1e-9;
    };
    for (const Seen& seen : seen_) {
      Integral alone;
      alone.add(seen, 1);
      if (lags(alone, tolerance) || seen.solved.mean() < 0.95) return false;
    }
    return !lags(integral(), strict);
  }

  bool split_rough_panels() {
    const std::size_t before = edges_.size();
    for (std::size_t panel = before - 1; panel-- > 0;) {
      bool is_rough = false;
      for (std::size_t t = 0; t < nodes_[0].tail.size(); ++t) {
        Integral tail;
        for (std::size_t node = 0; node < nodes_.size(); ++node) {
          if (nodes_[node].panel == panel) tail.add(seen_[node], nodes_[node].tail[t]);
        }
        is_rough = is_rough || std::abs(tail.mean) > tolerance * tail.error + 4 * target_;
      }
      if (is_rough) split_panel(edges_, panel);
    }
    return edges_.size() > before;
  }

  // Each node gets half of an even share, and the other lanes go where they cut the variance most.
  // Returns that variance, for one measurement by one run.
  double deal_lanes(std::span<const double> variances) {
    std::vector<double> lanes(nodes_.size());
    const auto gain = [&](std::size_t node) {
      return variances[node] / (lanes[node] * (lanes[node] + 1));
    };
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      std::size_t best = lane % nodes_.size();
      for (std::size_t node = 0; lane >= lane_count / 2 && node < nodes_.size(); ++node) {
        if (gain(node) > gain(best)) best = node;
      }
      lanes[best] += 1;
      node_of_[lane] = best;
      softness_[lane] = nodes_[best].position;
    }
    double variance = 0;
    for (std::size_t node = 0; node < nodes_.size(); ++node)
      variance += variances[node] / lanes[node];
    return variance;
  }

  [[nodiscard]] double controlled(const Cavity::Sums& sums, std::size_t lane) const {
    return sums.g[lane] - slopes_[node_of_[lane]] * sums.control[lane];
  }

  // A quick pass, whose chains no answer uses, fits each node's slope and finds its noise. That
  // decides its lanes and the length of a run. Returns a guess at the tail of one panel, from how
  // much g rises along the path.
  double share_lanes() {
    context_.watch.report("sharing out the lanes");
    std::vector<double> variances(nodes_.size(), 1);
    deal_lanes(variances);
    Buffer<Word> values{chains_.problem().variables};
    Batch batch{values.span(), streams()[Purpose::schedule].open(), context_.watch};
    chains_.scatter(batch, false);
    for (std::size_t sweep = 0; sweep < 2 + length_.sweeps / 4; ++sweep)
      chains_.soften(batch, softness_);
    Cavity cavity{chains_.rows(), roles_, context_.simd};
    cavity.measure(batch, softness_);
    const Cavity::Sums& sums = cavity.sums();
    std::vector<Slope> fits(nodes_.size());
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      fits[node_of_[lane]].add(sums.control[lane], sums.g[lane]);
    slopes_.clear();
    for (const Slope& fit : fits) slopes_.push_back(std::max(0.0, fit.value()));
    std::vector<Moments> seen(nodes_.size());
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      seen[node_of_[lane]].add(controlled(sums, lane));
    for (std::size_t node = 0; node < nodes_.size(); ++node) {
      // Measurements are correlated, and most so near s = 0.
      const double memory = 1 + static_cast<double>(length_.sweeps) /
                                    static_cast<double>(32 * gap()) * (1 - nodes_[node].position);
      variances[node] = std::pow(nodes_[node].weight, 2) * seen[node].variance() * memory;
    }
    // A run measures not so much longer than it burns in that a long count has few runs to share
    // out.
    const double allowed = 8 * static_cast<double>(burn_in_) / static_cast<double>(gap() + 1);
    const double wanted = deal_lanes(variances) / (target_ * target_ * first_runs());
    stay_ = 1 + static_cast<std::size_t>(wanted / std::ceil(wanted / allowed + 1e-9));
    const double rise = std::abs(seen[seen.size() - 2].mean() - seen.front().mean());
    return rise * std::pow(1.5 * rise / (seen.front().mean() + 1), 4);
  }

  // Starts from free draws if `number` is even, and otherwise from solutions. Writes each chain's
  // mean of g, and then whether it could go on to a solution.
  void walk(std::uint64_t number, std::span<double> out) const {
    Buffer<Word> values{chains_.problem().variables};
    Batch batch{values.span(), streams()[number].open(), context_.watch};
    const bool cooling = number % 2 == 0;
    cooling ? chains_.scatter(batch, false) : run_chains(chains_, batch, length_);
    for (std::size_t sweep = 0; sweep < burn_in_; ++sweep) chains_.soften(batch, softness_);
    Cavity cavity{chains_.rows(), roles_, context_.simd};
    for (std::size_t taken = 0; taken < stay_; ++taken) {
      for (std::size_t sweep = 0; taken > 0 && sweep < gap(); ++sweep)
        chains_.soften(batch, softness_);
      cavity.measure(batch, softness_);
    }
    // From every node, violations must simply die out.
    Word valid{};
    for (std::size_t sweep = 0; cooling && sweep < 8 * burn_in_ && (~valid).any(); ++sweep)
      valid = chains_.soften(batch, 0);
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      out[lane] = controlled(cavity.sums(), lane) / static_cast<double>(stay_);
      out[lane_count + lane] = valid.get(lane) ? 1 : 0;
    }
  }

  const SlicedGlauber& chains_;
  RunLength length_;
  std::size_t burn_in_;  // soft sweeps before the first measurement
  Context context_;
  std::vector<LiteralRole> roles_;
  Accuracy accuracy_;
  double target_;  // the standard error to reach
  std::vector<double> edges_{1, 0};
  std::vector<Node> nodes_;
  std::array<std::size_t, lane_count> node_of_{};
  LaneValues softness_{};
  std::vector<double> slopes_;  // by node: of g on its control variate
  std::size_t stay_ = 0;        // measurements in a run
  std::vector<Seen> seen_;      // by node
};

/// The sweeps of annealed importance sampling whose runs take `steps`, or 0 unless integration is
/// well below that.
inline double sweeps_to_beat(const SlicedGlauber& chains, const RunLength& length,
                             Accuracy accuracy, double steps) {
  const double target = Integration::error_to_reach(accuracy);
  // Whole batches, and one more in reverse.
  const double sweeps = steps * (1 + std::ceil(1 / (target * target * lane_count)));
  return Integration::applies_to(chains) && sweeps >= 2 * Integration::thorough_sweeps(length)
             ? sweeps
             : 0;
}

/// The count by integration, where even perfect mixing would not make importance sampling cheaper.
/// It is for formulas so large that a trial of that would cost more than the count, and be too
/// noisy to check it.
inline std::optional<Estimate> integrate_untried(const SlicedGlauber& chains,
                                                 const RunLength& length, Accuracy accuracy,
                                                 const Context& context) {
  // Violations are about Poisson, so T steps leave a variance of 4 violations / T.
  const double steps = 4 * expected_violations(chains.problem());
  const double max_sweeps = sweeps_to_beat(chains, length, accuracy, steps);
  if (chains.cost() < 2 * Integration::thorough_cost || max_sweeps == 0) return {};
  std::optional<Estimate> result =
      Integration{chains, length, accuracy, context}.estimate(max_sweeps);
  if (result) result->log_count += chains.free_weight().log();
  return result;
}

/// The count by integration, where a trial shows that to be the cheaper way. It must agree with the
/// trial runs: they lose about half their variance in the mean log weight, and by Jensen's
/// inequality they cannot gain.
inline std::optional<Estimate> integrate_if_cheaper(const SlicedGlauber& chains,
                                                    const RunLength& length, Accuracy accuracy,
                                                    const Trial& trial, const Context& context) {
  const double max_sweeps = sweeps_to_beat(chains, length, accuracy, trial.steps_needed);
  if (max_sweeps == 0 || trial.steps_needed > trial.max_steps) return {};
  std::optional<Estimate> result =
      Integration{chains, length, accuracy, context}.estimate(max_sweeps);
  if (!result) return {};
  const Weights& runs = trial.weights;
  const double loss = result->log_count - runs.logs().mean();
  const bool consistent = runs.survivors() < 0.01 || loss < 2 * runs.logs().variance() + 1;
  if (!consistent || result->log_count + 10 < runs.log_mean()) return {};
  result->log_count += trial.log_free;
  return result;
}

}  // namespace lllsat::detail
