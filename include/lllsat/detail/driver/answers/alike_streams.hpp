#pragma once

// Catches a generator that ignores the number of its stream, whose samples would repeat.

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "lllsat/detail/problem/streams.hpp"

namespace lllsat::detail {

inline constexpr std::size_t probed_streams = 16;
inline constexpr std::size_t probed_windows = 32;
using StreamWindows = std::array<std::uint64_t, probed_streams * probed_windows>;

[[gnu::noinline]] inline bool has_repeat(const StreamWindows& hashes) {
  std::array<const std::uint64_t*, 2 * probed_streams * probed_windows> table{};
  for (const std::uint64_t& hash : hashes) {
    std::size_t at = hash % table.size();
    for (; table[at] != nullptr; at = (at + 1) % table.size()) {
      if (*table[at] == hash) return true;
    }
    table[at] = &hash;
  }
  return false;
}

/// Whether the streams that a seed gives are copies of each other, or copies shifted a little.
/// A small generator may meet itself by chance, so it must happen twice.
template <Seedable Rng>
bool come_out_alike(std::uint64_t seed) {
  // Each window of outputs holds at least 64 bits.
  constexpr auto range = static_cast<std::uint64_t>(Rng::max() - Rng::min());
  constexpr unsigned width =
      63 / static_cast<unsigned>(64 - std::countl_zero(range / 2 + range % 2)) + 1;
  for (const std::uint64_t family : {scramble(1), scramble(2)}) {
    StreamWindows windows;
    for (std::size_t stream = 0; stream < probed_streams; ++stream) {
      const std::shared_ptr<Rng> generator = make_stream<Rng>(seed, family + stream);
      std::array<std::uint64_t, probed_windows + width - 1> outputs;  // NOLINT(*-member-init)
      for (std::uint64_t& output : outputs) output = (*generator)();
      for (std::size_t at = 0; at < probed_windows; ++at) {
        std::uint64_t& hash = windows[stream * probed_windows + at] = 0;
        for (std::size_t i = 0; i < width; ++i) hash = scramble(hash + outputs[at + i]);
      }
    }
    if (!has_repeat(windows)) return false;
  }
  return true;
}

}  // namespace lllsat::detail
