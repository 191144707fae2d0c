#pragma once

#include <concepts>
#include <cstdint>
#include <functional>
#include <memory>
#include <random>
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

  /// Every stream draws from the one generator, so only one thread may use them.
  template <class Rng>
  static Streams shared(const std::shared_ptr<Rng>& generator) {
    return {[generator](std::uint64_t /*stream*/) { return RandomBits{generator}; }, false};
  }

  /// Whether opening a stream again gives the same bits, from any thread.
  [[nodiscard]] bool replayable() const { return replayable_; }

  Streams operator[](std::uint64_t number) const {
    Streams branch = *this;
    branch.path_ = scramble(path_ + 0x9E3779B97F4A7C15ULL) + number;
    return branch;
  }
  Streams operator[](Purpose purpose) const {
    return (*this)[~static_cast<std::uint64_t>(purpose)];
  }

  [[nodiscard]] RandomBits open() const { return (*open_)(path_); }

 private:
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
