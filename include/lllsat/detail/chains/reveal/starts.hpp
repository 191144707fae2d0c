#pragma once

// Runs of the Revealer as starts for the bounding chain. In each lane the chain then encloses the
// Glauber chain that starts from that run's true sample. To heal is to sweep it until no variable
// is unknown.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "lllsat/core/parallel.hpp"
#include "lllsat/detail/chains/perfect/bounding_chain.hpp"
#include "lllsat/detail/chains/reveal/revealer.hpp"
#include "lllsat/detail/problem/streams.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

inline constexpr std::size_t lanes_per_limb = lane_count / Word::limb_count;

/// Means over some runs of the Revealer.
struct RevealReport {
  double unknown = 0;  ///< as a share of the variables
  double work = 0;
};

/// Starts the first `runs` lanes of `chain` from independent runs. The limbs that are left over
/// repeat those lanes, so with 64 runs, lanes 64 apart share one.
[[gnu::noinline]] inline RevealReport reveal_into(BoundingChain& chain, const Revealer& revealer,
                                                  std::size_t runs, const Streams& streams,
                                                  unsigned threads, const Watch& watch) {
  struct Slot {
    Revealer::Run run;
    std::size_t unknown = 0;
    std::uint64_t work = 0;
  };
  struct Seen {
    std::uint64_t is_true;
    std::uint64_t is_false;
  };
  const std::size_t limbs = (runs + lanes_per_limb - 1) / lanes_per_limb;
  Pipeline pipeline{runs, threads};
  std::vector<Slot> slots(pipeline.slots());
  Array<Seen> seen;  // by variable, for the limb at hand
  RevealReport report;
  pipeline.run(
      [&](std::uint64_t lane, std::size_t slot) {
        watch.poll();
        RandomBits bits = streams[lane].open();
        Meter meter{watch};
        slots[slot].unknown = revealer.reveal(slots[slot].run, bits, meter);
        slots[slot].work = meter.work();
      },
      [&](std::uint64_t lane, std::size_t slot) {
        const Array<Shown>& shown = slots[slot].run.shown;
        const std::size_t bit = lane % lanes_per_limb;
        seen.resize(shown.size());
        for (std::size_t v = 0; v < seen.size(); ++v) {
          seen[v].is_true |= static_cast<std::uint64_t>(shown[v] == Shown::is_true) << bit;
          seen[v].is_false |= static_cast<std::uint64_t>(shown[v] == Shown::is_false) << bit;
        }
        report.unknown +=
            static_cast<double>(slots[slot].unknown) / static_cast<double>(runs * shown.size());
        report.work += static_cast<double>(slots[slot].work) / static_cast<double>(runs);
        if (bit + 1 < lanes_per_limb && lane + 1 < runs) return;
        for (Variable v = 0; v < seen.size(); ++v) {
          for (std::size_t limb = lane / lanes_per_limb; limb < Word::limb_count; limb += limbs)
            chain.learn(v, limb, seen[v].is_true, seen[v].is_false);
        }
        seen.clear();
      });
  return report;
}

}  // namespace lllsat::detail
