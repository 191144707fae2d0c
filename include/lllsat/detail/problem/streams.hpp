#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <utility>

#include "lllsat/detail/problem/seeding.hpp"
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
  stages,
};

/// A tree of numbered random streams, which hides the generator's type from the algorithms.
class Streams {
 public:
  /// Every stream is a new generator, fixed by the seed and the stream's place in the tree.
  template <Seedable Rng>
  static Streams seeded(std::uint64_t seed) {
    return {[seed](std::uint64_t stream) { return RandomBits{make_stream<Rng>(seed, stream)}; },
            true};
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
  using Opener = std::function<RandomBits(std::uint64_t)>;
  Streams(Opener open, bool replayable)
      : open_(std::make_shared<const Opener>(std::move(open))), replayable_(replayable) {}

  std::shared_ptr<const Opener> open_;
  std::uint64_t path_ = 0;
  bool replayable_;
};

}  // namespace lllsat::detail
