#pragma once

// Reveal, then heal: a proof, made for the formula at hand, that a short run of the Glauber chain
// is close to the law mu of the solutions. It needs no theorem on mixing.
//
// 1. A run of the Revealer shows most values of a sample X that has exactly the law mu. The proof
//    of that opens revealer.hpp.
// 2. Let X_t be the Glauber chain from X, under fresh coins. It has law mu at every fixed t. The
//    bounding chain, started from what was shown and given the same coins, encloses it.
// 3. Let Y_t be a Walk: the Glauber chain from a free draw, under those coins too. Let tau be the
//    first t at which the bounding chain knows every variable and equals Y_t. From then on
//    Y_t = X_t. So for every fixed T, Y_T is within P(tau > T) of mu in total variation.
// 4. Independent copies of tau bound that. Fix a rate f and a risk r beforehand, and call T bad if
//    P(tau > T) > f. Bet against a bad T: the capital starts at 1, and each copy multiplies it by
//    a = 1/8 if tau > T, and otherwise by b = (1 - a f) / (1 - f). The mean factor is at most 1, so
//    by Ville's inequality the capital ever reaches 1 / r with chance at most r.
// 5. The certificate takes for T the largest tau that was seen, and bets as if every copy that was
//    cut short had tau > T. If that T is bad, its capital is at most that of the largest bad T, a
//    number that does not depend on the draws. (If all T are bad, bet on whether tau is finite.)
//    So a bad T is certified with chance at most r, however the runs were cut or their number was
//    chosen.
//
// The samples are new Walks of T sweeps. Except with chance r over the certificate they are
// independent and each within f of mu, and the distance that is stated is f + r.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/detail/chains/reveal/coupling.hpp"
#include "lllsat/detail/chains/reveal/revealer.hpp"
#include "lllsat/detail/chains/sliced/rows.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/estimate.hpp"

namespace lllsat::detail {

class Certificate {
 public:
  /// To be earned for a total variation of at most `accuracy.epsilon`. That includes the risk,
  /// which is at most `accuracy.delta`, and otherwise about the share that needs the fewest runs.
  [[gnu::cold]] explicit Certificate(Accuracy accuracy)
      : total_variation_(std::min(accuracy.epsilon, max_total_variation)),
        risk_(std::min(accuracy.delta, total_variation_ / (2 - std::log(total_variation_)))) {
    const double rate = (total_variation_ - risk_) * (1 - rounding);
    log_goal_ = -std::log(risk_) * (1 + rounding);
    log_gain_ = std::log1p(-loss * rate) - std::log1p(-rate);
  }

  void add(const Meetings& meetings) {
    runs_ += meetings.runs;
    log_capital_ += meetings.met * log_gain_ + (meetings.runs - meetings.met) * std::log(loss);
    depth_ = std::max(depth_, meetings.depth);
  }

  /// How many more runs will earn it, if they all meet.
  [[nodiscard]] double runs_needed() const {
    return std::max(0.0, std::ceil((log_goal_ - log_capital_) / log_gain_));
  }
  [[nodiscard]] bool is_earned() const { return log_capital_ >= log_goal_; }
  /// Whether the runs so far leave it worth trying for.
  [[nodiscard]] bool is_within_reach() const {
    return is_earned() || runs_ + runs_needed() <= max_overrun * (log_goal_ / log_gain_ + 1);
  }

  /// Once it is earned, Walks of `depth` sweeps are within `total_variation`.
  [[nodiscard]] std::size_t depth() const { return static_cast<std::size_t>(depth_); }
  [[nodiscard]] double total_variation() const { return total_variation_; }
  [[nodiscard]] double risk() const { return risk_; }
  [[nodiscard]] double runs() const { return runs_; }

 private:
  /// The factor a. With it a clean record takes a seventh more runs than if one miss were fatal.
  static constexpr double loss = 0.125;
  /// A larger distance would say next to nothing, and save only a few runs.
  static constexpr double max_total_variation = 0.5;
  /// In multiples of the runs of a clean record.
  static constexpr double max_overrun = 4;
  static constexpr double rounding = 1e-9;

  double total_variation_;
  double risk_;
  double log_goal_ = 0;
  double log_gain_ = 0;
  double log_capital_ = 0;
  double runs_ = 0;
  double depth_ = 0;
};

/// Makes runs, on all threads, until they earn a certificate. Throws GaveUp if too few meet.
[[gnu::cold]] inline Certificate certify(const Rows& rows, const Revealer& revealer,
                                         Accuracy accuracy, const Context& caller,
                                         std::size_t max_depth = Coupling::default_max_depth) {
  const Context context = within_memory(caller, Coupling::bytes(rows, revealer));
  Certificate certificate{accuracy};
  for (std::uint64_t first = 0; !certificate.is_earned();) {
    if (!certificate.is_within_reach())
      throw GaveUp{"too many revealed samples did not heal for the distance asked for"};
    const double needed = std::max(1.0, certificate.runs_needed());
    const double batches = std::min(std::ceil(needed / lane_count), max_round);
    const auto runs =
        static_cast<std::size_t>(std::min<double>(std::ceil(needed / batches), lane_count));
    // Threads that have no batch of their own help with the reveals.
    const unsigned threads = std::max(1U, context.threads / static_cast<unsigned>(batches));
    const auto run = [&](std::uint64_t number, std::span<double> out) {
      Coupling coupling{rows,    revealer,     runs,          context.streams[number],
                        threads, context.simd, context.watch, max_depth};
      while (coupling.sweep()) {
      }
      out[0] = coupling.meetings().met;
      out[1] = coupling.meetings().depth;
    };
    const std::vector<double> results = share_runs(first, static_cast<std::uint64_t>(batches), 2,
                                                   "certifying the chain", context, run);
    for (std::size_t at = 0; at < results.size(); at += 2, ++first)
      certificate.add({static_cast<double>(runs), results[at], results[at + 1]});
  }
  return certificate;
}

}  // namespace lllsat::detail
