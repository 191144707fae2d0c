#pragma once

// What the convergence checks measure on 512 independent chains.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "lllsat/chain/dynamics.hpp"
#include "lllsat/core/buffer.hpp"
#include "lllsat/core/statistics.hpp"
#include "lllsat/core/tally.hpp"
#include "lllsat/core/text.hpp"
#include "lllsat/formula/evaluate.hpp"

namespace lllsat::detail {

/// Watches for chains that have held a variable's minority value ever since tracking began. One
/// such chain is evidence: it may be the only one in the cluster that holds most solutions.
class Stragglers {
 public:
  /// `allowed` is how many chains may be left for each variable.
  explicit Stragglers(unsigned allowed) : allowed_(allowed) {}

  /// Whether every variable has been seen with few enough. Linear over all calls together.
  bool cleared(const Batch& batch) {
    for (; next_ < batch.values.size(); ++next_) {
      const Word& value = batch.values[next_];
      const Word still = ~batch.moved[next_];
      if (!still.any()) continue;
      left_ = (still & (value ^ Word::filled(2 * value.count() > lane_count))).count();
      if (left_ > allowed_) return false;
    }
    return true;
  }

  /// After `cleared` returned false: how many chains are stuck on the variable that stopped it.
  [[nodiscard]] unsigned left() const { return left_; }

 private:
  unsigned allowed_;
  unsigned left_ = 0;
  std::size_t next_ = 0;
};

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
        variables_(dynamics.problem().variables) {}

  void take(const Batch& batch) {
    const std::size_t index = taken_++ % count;
    Tally trues{dynamics_.simd()};
    for (std::size_t v = 0; v < variables_.size(); ++v) {
      batch.watch.poll_at(v);
      const Word& value = batch.values[v];
      Seen& seen = variables_[v];
      seen = index == 0 ? Seen{} : Seen{seen.trues, seen.changes + (value ^ previous_[v]).count()};
      seen.trues += value.count();
      previous_[v] = value;
      trues.add(load<Lanes<16>>(value));
    }
    Tally critical{dynamics_.simd()};
    evaluate({.clauses = dynamics_.problem().clauses,
              .values = batch.values.data(),
              .critical = &critical},
             dynamics_.simd(), batch.watch);
    trues.drain(totals_[0][index] = {});
    critical.drain(totals_[1][index] = {});
  }

  /// Judges the last four snapshots.
  [[nodiscard]] Diagnosis diagnose() const {
    Diagnosis result;
    check_variables(result);
    check_total(totals_[0], "the number of true variables", result);
    check_total(totals_[1], "the number of clauses with one true literal", result);
    return result;
  }

 private:
  struct Seen {
    std::uint32_t trues = 0;
    std::uint32_t changes = 0;
  };
  static constexpr double draws = count * lane_count;
  static constexpr double steps = (count - 1) * lane_count;

  void check_variables(Diagnosis& result) const {
    // One variable's R-hat is noisy and the worst of millions is taken, so its limit is loose. The
    // mean correlation is precise, and shows a slow mode that touches each variable only a little.
    constexpr double max_r_hat = 1.2;
    constexpr double max_correlation = 0.002;
    constexpr double min_minority = 200;  // rarer values are left to Stragglers
    double variances = 0;
    double squared_variances = 0;
    double changes = 0;
    for (const Seen& seen : variables_) {
      const double variance = seen.trues * (draws - seen.trues) / (draws * (draws - 1));
      variances += variance;
      squared_variances += variance * variance;
      changes += seen.changes / steps;
      if (std::min<double>(seen.trues, draws - seen.trues) < min_minority) continue;
      result.r_hat = std::max(result.r_hat, split_r_hat(variance, seen.changes / steps));
    }
    if (variances == 0) return;
    const double correlation = 1 - changes / (2 * variances);
    const double noise = std::sqrt(squared_variances / steps) / variances;
    result.correlation = std::max(correlation, 0.0) + 2 * noise;
    if (result.r_hat > max_r_hat) {
      result.failure = text({"a variable has split R-hat ", result.r_hat});
    } else if (correlation > max_correlation + 3 * noise) {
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
  std::size_t taken_ = 0;
};

}  // namespace lllsat::detail
