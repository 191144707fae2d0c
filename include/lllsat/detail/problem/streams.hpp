#pragma once

#include <array>
#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <random>
#include <span>
#include <utility>

#include "lllsat/policy/default_rng.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

/// What a stream is for. Choosing a method never shares randomness with the answer.
enum class Purpose : std::uint8_t {
  rejection_pilot,
  bounding_pilot,
  convergence,
  marking,
  samples,
  free_variables,
  schedule,
  annealing,
  integration,
  ratios,
  race,
  answers,
  bounds,
  assumptions,
  distinct,
};

template <class Rng>
concept HasNumberedStreams = requires(std::uint64_t number) {
  { Rng::for_stream(number, number) } -> std::same_as<Rng>;
};

template <class Rng>
concept Seedable = HasNumberedStreams<Rng> || std::constructible_from<Rng, std::seed_seq&> ||
                   std::constructible_from<Rng, std::uint64_t>;

/// A tree of numbered random streams, which hides the generator's type from the algorithms.
class Streams {
 public:
  /// Every stream is a new generator, fixed by the seed and the stream's place in the tree.
  template <Seedable Rng>
  static Streams seeded(std::uint64_t seed) {
    return {[seed](std::uint64_t stream) { return RandomBits{make<Rng>(seed, stream)}; }, true};
  }

  /// Whether the streams that a seed gives are copies of each other, or copies shifted a little.
  /// A small generator may meet itself by chance, so it must happen twice.
  template <Seedable Rng>
  static bool come_out_alike(std::uint64_t seed) {
    // Each window of outputs holds at least 64 bits.
    constexpr auto range = static_cast<std::uint64_t>(Rng::max() - Rng::min());
    constexpr unsigned width =
        63 / static_cast<unsigned>(64 - std::countl_zero(range / 2 + range % 2)) + 1;
    for (const std::uint64_t family : {scramble(1), scramble(2)}) {
      Windows windows;
      for (std::size_t stream = 0; stream < probed_streams; ++stream) {
        const std::shared_ptr<Rng> generator = make<Rng>(seed, family + stream);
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

  /// Every stream draws from the one generator, so only one thread may use them.
  template <class Rng>
  static Streams shared(const std::shared_ptr<Rng>& generator) {
    return {[generator](std::uint64_t /*stream*/) { return RandomBits{generator}; }, false};
  }

  /// Whether opening a stream again gives the same bits, from any thread.
  [[nodiscard]] bool replayable() const { return replayable_; }

  [[gnu::noinline]] Streams operator[](std::uint64_t number) const {
    Streams branch = *this;
    branch.path_ = scramble(path_ + 0x9E3779B97F4A7C15ULL) + number;
    return branch;
  }
  Streams operator[](Purpose purpose) const {
    return (*this)[~static_cast<std::uint64_t>(purpose)];
  }

  /// A branch for each set of assumptions, whatever their order, so that no two sets share a bit.
  [[nodiscard]] Streams assuming(std::span<const int> literals) const {
    std::uint64_t hash = 0;
    for (const int literal : literals) hash += scramble(static_cast<std::uint64_t>(literal));
    return literals.empty() ? *this : (*this)[Purpose::assumptions][hash];
  }

  friend bool operator==(const Streams&, const Streams&) = default;

  [[nodiscard]] RandomBits open() const { return (*open_)(path_); }

 private:
  static constexpr std::size_t probed_streams = 16;
  static constexpr std::size_t probed_windows = 32;
  using Windows = std::array<std::uint64_t, probed_streams * probed_windows>;

  [[gnu::noinline]] static bool has_repeat(const Windows& hashes) {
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

  using Opener = std::function<RandomBits(std::uint64_t)>;
  Streams(Opener open, bool replayable)
      : open_(std::make_shared<const Opener>(std::move(open))), replayable_(replayable) {}

  template <class Rng>
  static std::shared_ptr<Rng> make(std::uint64_t seed, std::uint64_t stream) {
    if constexpr (HasNumberedStreams<Rng>) {
      return std::make_shared<Rng>(Rng::for_stream(seed, stream));
    } else if constexpr (std::constructible_from<Rng, std::seed_seq&>) {
      std::seed_seq sequence{seed, seed >> 32U, stream, stream >> 32U};
      return std::make_shared<Rng>(sequence);
    } else {
      return std::make_shared<Rng>(scramble(scramble(seed) + stream));
    }
  }

  std::shared_ptr<const Opener> open_;
  std::uint64_t path_ = 0;
  bool replayable_;
};

}  // namespace lllsat::detail
