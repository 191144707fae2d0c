#pragma once

// A type that does not meet its policy fails with one sentence. It is then replaced by one that
// does, so that no other error follows.

#include <type_traits>

#include "lllsat/policy/random_bits.hpp"
#include "lllsat/policy/weighting.hpp"

namespace lllsat::detail {

template <class Rng>
void check_generator() {
  static_assert(RandomGenerator<Rng>,
                "lllsat: the RNG policy must be a uniform random bit generator: static constexpr "
                "min() and max(), and an operator() that returns an unsigned integer");
}

template <class Rng>
using GeneratorOrDefault = std::conditional_t<RandomGenerator<Rng>, Rng, DefaultRng>;

template <class Weighting>
void check_weighting() {
  static_assert(WeightingPolicy<Weighting>,
                "lllsat: the weighting policy needs literal_weight(int) and "
                "violation_weight(std::size_t), as Uniform and Gibbs have");
}

template <class Weighting>
decltype(auto) checked(const Weighting& weighting) {
  check_weighting<Weighting>();
  if constexpr (WeightingPolicy<Weighting>) {
    return (weighting);
  } else {
    return Uniform{};
  }
}

}  // namespace lllsat::detail
