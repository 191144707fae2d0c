#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <utility>

#include "lllsat/core/parallel.hpp"
#include "lllsat/core/simd.hpp"
#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/streams.hpp"
#include "lllsat/result/estimate.hpp"

namespace lllsat::detail {

/// Work is counted, never timed, so that a seed fixes the output. A unit is about 10 ns.
inline constexpr double work_per_second = 1e8;
/// Vector loads from cache to a unit of work.
inline constexpr double loads_per_work = 25;

/// A GaveUp for want of effort, where nothing tells how much more would do.
[[nodiscard]] inline routes::GaveUp out_of_effort(std::string reason) {
  return {.reason = std::move(reason), .more_effort = 4};
}

/// A budget as a whole number, however large the effort made it.
inline std::uint64_t as_work(double work) {
  return static_cast<std::uint64_t>(std::min(work, 1e18));
}

using routes::GaveUp;

/// What one call lends to the methods that it runs.
struct Context {
  const Watch& watch;
  Streams streams;
  Statistics& statistics;  ///< the route's own
  Simd simd = Simd::automatic;
  unsigned threads = 1;
  double effort = 1;
  std::uint64_t memory_limit = std::uint64_t{8} << 30U;
  Cluster cluster{};

  /// The work of about so many seconds, scaled by the caller's effort.
  [[nodiscard]] double budget(double seconds) const { return seconds * work_per_second * effort; }

  /// Whether so much memory is worth time to save. It is for one of several such arrays, which
  /// together then come near half of the limit.
  [[nodiscard]] bool is_dear(double bytes) const {
    return bytes > static_cast<double>(memory_limit) / 8;
  }

  void reserve_memory(double bytes) const {
    if (bytes > static_cast<double>(memory_limit)) {
      throw GaveUp{"the chains need more memory than the memory limit allows; raise it"};
    }
  }
};

/// `context` with no more threads than the memory limit has room for, at `bytes` each.
inline Context within_memory(Context context, double bytes) {
  context.reserve_memory(bytes);
  const double room = static_cast<double>(context.memory_limit) / std::max(bytes, 1.0);
  context.threads = static_cast<unsigned>(std::min<double>(context.threads, room));
  return context;
}

}  // namespace lllsat::detail
