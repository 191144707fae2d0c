#pragma once

// Exponential tilting of a few sums. The sums are dropped, and each term's literal weighs
// e^(rate * coefficient) more, so that draws from the rest tend to meet them. A draw that does is
// kept by a coin that takes the tilt out again, and then has the right law.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "lllsat/detail/estimate/tilting/late_checks.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/support/lane_sums.hpp"
#include "lllsat/detail/support/significance.hpp"
#include "lllsat/detail/support/statistics.hpp"
#include "lllsat/detail/support/tally.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

class SumTilt {
 public:
  /// `problem` must outlive this. The tilt is flat, and draws just face LateChecks, where the sums
  /// are many or add up gates, which would be hard to draw under weights.
  [[gnu::cold]] SumTilt(const Problem& problem, const Watch& watch) : problem_(&problem) {
    if (problem.sums.empty()) return;
    checks_.emplace(problem, watch);
    if (problem.sums.size() > most_sums || checks_->sums_up_outputs()) return;
    checks_.reset();
    rates_.resize(problem.sums.size());
  }

  [[nodiscard]] bool is_flat() const { return checks_.has_value(); }
  /// A guess at the share of draws that are kept, from a batch that `keep` has completed.
  [[nodiscard]] double likely_share(std::span<const Word> values) const {
    return checks_ ? checks_->share_if_independent(values) : 1;
  }
  /// The work of `keep`, where that is not small beside a draw.
  [[nodiscard]] double cost() const { return checks_ ? checks_->cost() : 0; }

  /// The problem without its sums, and with the tilt in its weights.
  [[nodiscard, gnu::cold]] Problem relaxed() const {
    if (checks_) return checks_->rest();
    Problem rest{problem_->variables, problem_->clauses, problem_->weights, {}};
    for (std::size_t j = 0; j < rates_.size(); ++j) {
      if (rates_[j] == 0) continue;
      rest.weights.resize(2 * std::size_t{rest.variables}, WideFloat{1});
      for (const auto& [coefficient, literal] : problem_->sums[j].terms)
        rest.weights[literal.code] *=
            WideFloat::from_log(rates_[j] * static_cast<double>(coefficient));
    }
    return rest;
  }

  /// ln of the count is that of `relaxed`, plus that of the share kept, less this.
  [[nodiscard]] double log_factor() const {
    double sum = 0;
    for (std::size_t j = 0; j < rates_.size(); ++j)
      sum += rates_[j] * static_cast<double>(anchor(j));
    return sum;
  }

  /// Completes a batch of draws from `relaxed`, and returns the lanes to keep.
  [[gnu::noinline]] Word keep(std::span<Word> values, RandomBits& bits, const Watch& watch) const {
    if (checks_) return checks_->pass(values, bits, watch);
    Word kept = Word::filled(true);
    for (std::size_t j = 0; j < rates_.size() && kept.any(); ++j) {
      const LaneSums sums = lane_sums(problem_->sums[j].terms, values);
      kept &= sums.within(problem_->sums[j].low, problem_->sums[j].high);
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        if (kept.get(lane))
          kept.set(lane,
                   bits.coin(std::exp(-rates_[j] * static_cast<double>(sums[lane] - anchor(j)))));
      }
    }
    return kept;
  }

  /// One step of Newton's method, from a batch of such draws. False if none is needed, because each
  /// mean lies near where it is wanted.
  [[gnu::noinline, gnu::cold]] bool improve(std::span<const Word> values, const Watch& watch) {
    if (checks_) return checks_->improve(values, watch);
    std::vector<LaneValues> seen(rates_.size());
    std::vector<double> means;
    bool is_near = true;
    for (std::size_t j = 0; j < rates_.size(); ++j) {
      const LaneSums sums = lane_sums(problem_->sums[j].terms, values);
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        seen[j][lane] = static_cast<double>(sums[lane]);
      const Moments moments{seen[j]};
      means.push_back(moments.mean());
      const double wanted =
          rates_[j] != 0 ? static_cast<double>(anchor(j)) : std::clamp(means[j], low(j), high(j));
      is_near =
          is_near && std::abs(means[j] - wanted) <= tolerance * std::sqrt(moments.variance() + 1);
    }
    if (is_near) return false;
    // The means move with the rates as the covariances say. Each rate in turn is set by that model.
    const std::vector<double> before = rates_;
    for (int round = 0; round < rounds; ++round) {
      for (std::size_t j = 0; j < rates_.size(); ++j) {
        const double variance = covariance(seen[j], seen[j]) + 1.0 / lane_count;
        const double untilted = means[j] - rates_[j] * variance;
        const double longest = longest_step / largest_coefficient(j);
        const double rate =
            std::clamp((std::clamp(untilted, low(j), high(j)) - untilted) / variance,
                       before[j] - longest, before[j] + longest);
        for (std::size_t k = 0; k < rates_.size(); ++k)
          means[k] += (rate - rates_[j]) * (k == j ? variance : covariance(seen[j], seen[k]));
        rates_[j] = rate;
      }
    }
    return true;
  }

 private:
  // Each equality keeps a tenth of the draws at best, so a tilt is of no use for more sums.
  static constexpr std::size_t most_sums = 8;
  // Standard deviations. Off by so many, a sum is met 4% less often.
  static constexpr double tolerance = 0.3;
  // In ln of a literal's weight. A mean is far from linear over more.
  static constexpr double longest_step = 1.5;
  static constexpr int rounds = 32;

  [[nodiscard]] double low(std::size_t j) const {
    return static_cast<double>(problem_->sums[j].low);
  }
  [[nodiscard]] double high(std::size_t j) const {
    return static_cast<double>(problem_->sums[j].high);
  }
  // The value within the bounds that the tilt favours least.
  [[nodiscard]] std::int64_t anchor(std::size_t j) const {
    return rates_[j] > 0 ? problem_->sums[j].low : problem_->sums[j].high;
  }

  [[nodiscard]] double largest_coefficient(std::size_t j) const {
    std::int64_t largest = 1;
    for (const Term& term : problem_->sums[j].terms) largest = std::max(largest, term.coefficient);
    return static_cast<double>(largest);
  }

  static double covariance(const LaneValues& one, const LaneValues& other) {
    Slope slope;
    for (std::size_t lane = 0; lane < lane_count; ++lane) slope.add(one[lane], other[lane]);
    return slope.value() * Moments{one}.variance();
  }

  const Problem* problem_;
  std::vector<double> rates_;  // by sum
  std::optional<LateChecks> checks_;
};

}  // namespace lllsat::detail
