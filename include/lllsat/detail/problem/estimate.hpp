#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "lllsat/core/parallel.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/support/function_ref.hpp"
#include "lllsat/detail/support/statistics.hpp"
#include "lllsat/result/estimate.hpp"

namespace lllsat::detail {

/// The count is wanted within e^epsilon, with probability 1 - delta.
struct Accuracy {
  double epsilon;
  double delta;

  /// ln(2 / delta), which does not overflow for the smallest delta.
  [[nodiscard]] double log_odds() const { return std::numbers::ln2 - std::log(delta); }
};

using routes::Estimate;

/// The most runs whose results are held at once.
inline constexpr double max_round = 1024;

using Run = FunctionRef<void(std::uint64_t run, std::span<double> results)>;

/// Computes runs `first` to `first + count` on the threads and processes at hand, and returns their
/// `width` results each, end to end. A run depends only on its number, so the sharing cannot show.
[[gnu::noinline]] inline std::vector<double> share_runs(std::uint64_t first, std::uint64_t count,
                                                        std::size_t width, std::string_view phase,
                                                        const Context& context, const Run& run) {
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
