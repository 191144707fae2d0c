#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "lllsat/core/parallel.hpp"
#include "lllsat/core/statistics.hpp"
#include "lllsat/result/outcome.hpp"
#include "lllsat/work/context.hpp"

namespace lllsat::detail {

/// The count is wanted within e^epsilon, with probability 1 - delta.
struct Accuracy {
  double epsilon;
  double delta;
};

/// The count lies within e^`error` of e^`log_count`, unless with probability `risk`.
struct Estimate {
  double log_count = 0;
  double error = 0;
  double risk = 0;
  Guarantee guarantee = Guarantee::none;
};

/// Measured standard errors are themselves noisy, so an empirical count stops only when its
/// interval fills at most this share of epsilon.
inline constexpr double empirical_margin = 0.8;

/// A bound that needs no mixing. A cooling estimate has mean Z, so by Markov's inequality it is
/// above Z / a with probability at most a. The j-th estimate spends a = delta / (j (j + 1)), which
/// sums to delta however many there are, so the best may be kept.
class LowerBound {
 public:
  explicit LowerBound(double delta) : delta_(delta) {}

  /// Later offers are for a part of the formula, whose other parts count e^`log_scale`.
  void set_log_scale(double log_scale) { log_scale_ = log_scale; }

  void offer(double log_estimate) {
    offers_ += 1;
    const double risk = delta_ / (offers_ * (offers_ + 1));
    log_bound_ = std::max(log_bound_, log_scale_ + log_estimate + std::log(risk));
  }
  /// For the whole formula. Minus infinity until a run has reached a solution.
  [[nodiscard]] double log_bound() const { return log_bound_; }

 private:
  double delta_;
  double offers_ = 0;
  double log_scale_ = 0;
  double log_bound_ = -infinity;
};

/// The most runs whose results are held at once.
inline constexpr double max_round = 1024;

using Run = std::function<void(std::uint64_t run, std::span<double> results)>;

/// Computes runs `first` to `first + count` on the threads and processes at hand, and returns their
/// `width` results each, end to end. A run depends only on its number, so the sharing cannot show.
inline std::vector<double> share_runs(std::uint64_t first, std::uint64_t count, std::size_t width,
                                      std::string_view phase, const Context& context,
                                      const Run& run) {
  const Cluster& cluster = context.cluster;
  std::vector<double> results(count * width);
  const std::uint64_t mine = (count + cluster.size - 1 - cluster.rank) / cluster.size;
  context.watch.report(phase, 0, mine);
  // A process that gives up still joins the merge, so that all give up together.
  std::optional<GaveUp> failure;
  try {
    Pipeline{mine, context.threads}.run(
        [&](std::uint64_t job, std::size_t /*slot*/) {
          const std::uint64_t index = job * cluster.size + cluster.rank;
          run(first + index, std::span{results}.subspan(index * width, width));
        },
        [&](std::uint64_t job, std::size_t /*slot*/) {
          context.watch.report(phase, job + 1, mine);
        });
  } catch (const GaveUp& own) {
    failure = own;
  }
  if (cluster.size > 1) {
    std::vector<std::uint64_t> words(results.size() + 1, failure ? 1 : 0);
    for (std::size_t i = 0; i < results.size(); ++i)
      words[i] = std::bit_cast<std::uint64_t>(results[i]);
    cluster.merge(words);
    for (std::size_t i = 0; i < results.size(); ++i) results[i] = std::bit_cast<double>(words[i]);
    if (words.back() != 0 && !failure) failure = GaveUp{"a run on another process gave up"};
  }
  if (failure) throw GaveUp{*failure};
  return results;
}

}  // namespace lllsat::detail
