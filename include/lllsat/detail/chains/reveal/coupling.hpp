#pragma once

// The experiment behind a certificate: how long a Walk takes to meet a Glauber chain that started
// from a true sample, when both use the same coins. That chain is hidden, but a bounding chain
// encloses it, and shows it once it has healed.

#include <algorithm>
#include <cstddef>

#include "lllsat/detail/chains/perfect/bounding_chain.hpp"
#include "lllsat/detail/chains/reveal/revealer.hpp"
#include "lllsat/detail/chains/reveal/starts.hpp"
#include "lllsat/detail/chains/reveal/walk.hpp"
#include "lllsat/detail/chains/sliced/rows.hpp"
#include "lllsat/detail/problem/context.hpp"

namespace lllsat::detail {

/// Of `runs` independent experiments, `met` were seen to meet, all of them within `depth` sweeps.
struct Meetings {
  double runs = 0;
  double met = 0;
  double depth = 0;
};

/// Up to 512 experiments side by side.
class Coupling {
 public:
  /// Where healing works at all it takes some tens of sweeps.
  static constexpr std::size_t default_max_depth = 400;

  /// Makes the reveals. `rows` and `watch` must outlive this object.
  [[gnu::noinline]] Coupling(const Rows& rows, const Revealer& revealer, std::size_t runs,
                             const Streams& streams, unsigned threads, Simd simd,
                             const Watch& watch, std::size_t max_depth = default_max_depth)
      : rows_(rows),
        watch_(watch),
        walk_(rows, streams[0].open(), simd, watch),
        bounds_(rows, simd),
        report_(reveal_into(bounds_, revealer, runs, streams[1], threads, watch)),
        runs_(runs),
        max_depth_(max_depth) {
    for (std::size_t lane = 0; lane < runs; ++lane) waiting_.set(lane, true);
  }

  [[nodiscard]] const RevealReport& report() const { return report_; }

  /// Sweeps both chains. False once there is no use in going on.
  [[gnu::noinline]] bool sweep() {
    walk_.sweep(watch_);
    bounds_.sweep(walk_.coins(), watch_);
    ++depth_;
    Word apart{};
    double gaps = 0;
    for (Variable v = 0; v < rows_.problem.variables; ++v) {
      const Word gap = (bounds_.unknown(v) | (bounds_.value(v) ^ walk_.values()[v])) & waiting_;
      apart |= gap;
      gaps += gap.count();
    }
    Word met = waiting_ & ~apart;
    // With no solution to bound, the chains can agree on a non-solution.
    if (met.any()) met &= walk_.solutions(watch_);
    waiting_ = apart;
    if (met.any()) {
      met_ += met.count();
      last_meeting_ = depth_;
    }
    if (met.any() || depth_ == 1 || gaps < progress * fewest_gaps_) {
      fewest_gaps_ = gaps;
      last_progress_ = depth_;
    }
    return waiting_.any() && depth_ < std::min(max_depth_, 2 * last_progress_ + patience);
  }

  /// Runs that were cut short count as not having met.
  [[nodiscard]] Meetings meetings() const {
    return {static_cast<double>(runs_), met_, static_cast<double>(last_meeting_)};
  }

  /// The work of a sweep of both chains. The bounding chain reads two Words for the other's one.
  static double sweep_cost(const Rows& rows) { return 3 * rows.cost(); }
  static double bytes(const Rows& rows, const Revealer& revealer) {
    return (4.0 * sizeof(Word) + 16) * rows.problem.variables + 2 * revealer.bytes();
  }

 private:
  /// The sweeps go on for as long again, and `patience` more, after a run last met or the gaps
  /// last shrank to `progress` of what they were. A stalled chain only wobbles by less.
  static constexpr double progress = 0.9;
  static constexpr std::size_t patience = 6;

  const Rows& rows_;
  const Watch& watch_;
  Walk walk_;
  BoundingChain bounds_;
  RevealReport report_;
  std::size_t runs_;
  std::size_t max_depth_;
  Word waiting_{};
  double met_ = 0;
  double fewest_gaps_ = 0;
  std::size_t depth_ = 0;
  std::size_t last_meeting_ = 0;
  std::size_t last_progress_ = 0;
};

}  // namespace lllsat::detail
