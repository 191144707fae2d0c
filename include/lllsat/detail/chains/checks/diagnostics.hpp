#pragma once

// What the convergence checks measure on snapshots of 512 independent chains.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "lllsat/detail/chains/sliced/dynamics.hpp"
#include "lllsat/detail/problem/evaluate.hpp"
#include "lllsat/detail/support/buffer.hpp"
#include "lllsat/detail/support/significance.hpp"
#include "lllsat/detail/support/statistics.hpp"
#include "lllsat/detail/support/tally.hpp"
#include "lllsat/detail/support/text.hpp"

namespace lllsat::detail {

struct Diagnosis {
  std::string failure;  ///< empty when every check passed
  double correlation =
      0;             ///< an upper estimate, between neighbouring snapshots, over all variables
  double r_hat = 1;  ///< the largest
};

/// Four evenly spaced snapshots of every chain: two draws in each half of a split chain.
class Snapshots {
 public:
  static constexpr std::size_t count = 4;

  explicit Snapshots(const Dynamics& dynamics)
      : dynamics_(dynamics),
        previous_(dynamics.problem().variables),
        variables_(previous_.size()) {}

  void take(std::span<const Word> values, const Watch& watch) {
    const std::size_t index = taken_++;
    const bool is_ordered = !dynamics_.reflected().empty();
    Tally trues{dynamics_.simd()};
    for (std::size_t v = 0; v < variables_.size(); ++v) {
      watch.poll_at(v);
      const Word& value = values[v];
      const auto now = static_cast<std::uint16_t>(value.count());
      Seen& seen = variables_[v];
      seen =
          index == 0
              ? Seen{now, now, 0, 0}
              : Seen{seen.first, now, static_cast<std::uint16_t>(seen.in_steps + seen.last + now),
                     static_cast<std::uint16_t>(seen.stays + (value & previous_[v]).count())};
      for (std::size_t turn = 0; index > 0 && is_ordered && turn < strangers; ++turn) {
        Word other = previous_[v];
        std::rotate(other.limbs.begin(),
                    other.limbs.begin() + static_cast<std::ptrdiff_t>(turn) + 1, other.limbs.end());
        by_chance_[(index - 1) * strangers + turn] +=
            (value & other).count() - now * other.count() / double{lane_count};
      }
      previous_[v] = value;
      trues.add(load<Lanes<16>>(value));
    }
    Tally critical{dynamics_.simd()};
    evaluate(
        {.clauses = dynamics_.problem().clauses, .values = values.data(), .critical = &critical},
        dynamics_.simd(), watch);
    trues.drain(totals_[0][index]);
    critical.drain(totals_[1][index]);
  }

  /// Once all four are taken.
  [[nodiscard]] Diagnosis diagnose() const {
    Diagnosis result;
    check_variables(result);
    check_total(totals_[0], "the number of true variables", result);
    check_total(totals_[1], "the number of clauses with one true literal", result);
    return result;
  }

 private:
  /// How often one variable was true. A step is a pair of neighbouring snapshots of one chain.
  struct Seen {
    std::uint16_t first = 0;     ///< in the first snapshot
    std::uint16_t last = 0;      ///< in the last
    std::uint16_t in_steps = 0;  ///< at either end of a step
    std::uint16_t stays = 0;     ///< at both ends
  };
  static constexpr std::size_t strangers = Word::limb_count - 1;
  static constexpr double steps = (count - 1) * lane_count;

  // Each variable's correlation and drift are tested exactly enough for rare values, at a level
  // that allows for their number. The mean correlation is far more precise, and shows a slow mode
  // that touches each variable only a little.
  void check_variables(Diagnosis& result) const {
    constexpr double max_correlation = 0.002;
    const double level = std::log(static_cast<double>(variables_.size()) + 1) + 4;
    double variances = 0;
    double squared_variances = 0;
    double all_changes = 0;
    for (const Seen& seen : variables_) {
      const double chance = seen.in_steps / (2 * steps);
      const double variance = chance * (1 - chance);
      const double changes = seen.in_steps - 2.0 * seen.stays;
      variances += variance;
      squared_variances += variance * variance;
      all_changes += changes / steps;
      const double r_hat = split_r_hat(variance, changes / steps);
      if (variance > 0.09) result.r_hat = std::max(result.r_hat, r_hat);
      if (!result.failure.empty()) continue;
      if (std::abs(r_hat - 1) > 0.02 &&
          dependence(seen.stays, changes / 2, changes / 2, steps - changes - seen.stays) > level) {
        result.failure = text({"a variable has split R-hat ", r_hat});
      }
      const double drift = seen.first - seen.last;
      if (drift * drift > 8 * lane_count * variance &&
          dependence(seen.first, double{lane_count} - seen.first, seen.last,
                     double{lane_count} - seen.last) > level) {
        result.failure = "a variable is still drifting";
      }
    }
    if (variances == 0) return;
    const double correlation = 1 - all_changes / (2 * variances);
    // Soft clauses can order the variables, which then move as one, and average less noise away.
    // Pairing each chain with the past of others shows how much.
    const double chance_squares = (count - 1) * Moments{by_chance_}.variance() / (steps * steps);
    const double noise = std::sqrt(std::max(squared_variances / steps, chance_squares)) / variances;
    result.correlation = std::abs(correlation) + 2 * noise;
    if (std::abs(correlation) > max_correlation + 3 * noise) {
      result.failure = text({"the chains keep a correlation of ", correlation, " with their past"});
    }
  }

  static void check_total(const std::array<LaneValues, count>& total, const char* name,
                          Diagnosis& result) {
    constexpr double max_r_hat = 1.05;
    constexpr double max_drift = 4;  // standard errors
    Moments all;
    Moments drift;
    double squared_steps = 0;
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      drift.add(total[0][lane] - total[count - 1][lane]);
      for (std::size_t i = 0; i < count; ++i) {
        all.add(total[i][lane]);
        if (i > 0) squared_steps += std::pow(total[i][lane] - total[i - 1][lane], 2);
      }
    }
    const double r_hat = split_r_hat(all.variance(), squared_steps / steps);
    result.r_hat = std::max(result.r_hat, r_hat);
    if (r_hat > max_r_hat) {
      result.failure = text({name, " has split R-hat ", r_hat});
    } else if (std::abs(drift.mean()) > max_drift * drift.standard_error()) {
      result.failure = text({name, " is still drifting"});
    }
  }

  const Dynamics& dynamics_;
  Buffer<Word> previous_;
  std::vector<Seen> variables_;
  std::array<std::array<LaneValues, count>, 2> totals_{};
  std::array<double, (count - 1) * strangers> by_chance_{};  // covariances, summed
  std::size_t taken_ = 0;
};

}  // namespace lllsat::detail
