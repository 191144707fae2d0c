#pragma once

#include <concepts>
#include <cstdint>
#include <memory>
#include <random>

#include "lllsat/policy/default_rng.hpp"

namespace lllsat::detail {

template <class Rng>
concept HasNumberedStreams = requires(std::uint64_t number) {
  { Rng::for_stream(number, number) } -> std::same_as<Rng>;
};

template <class Rng>
concept Seedable = HasNumberedStreams<Rng> || std::constructible_from<Rng, std::seed_seq&> ||
                   std::constructible_from<Rng, std::uint64_t>;

/// The generator of a numbered stream.
template <class Rng>
std::shared_ptr<Rng> make_stream(std::uint64_t seed, std::uint64_t stream) {
  if constexpr (HasNumberedStreams<Rng>) {
    return std::make_shared<Rng>(Rng::for_stream(seed, stream));
  } else if constexpr (std::constructible_from<Rng, std::seed_seq&>) {
    std::seed_seq sequence{seed, seed >> 32U, stream, stream >> 32U};
    return std::make_shared<Rng>(sequence);
  } else {
    return std::make_shared<Rng>(scramble(scramble(seed) + stream));
  }
}

}  // namespace lllsat::detail
