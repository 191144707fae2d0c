#include "lllsat/policy/random_bits.hpp"

#include <cmath>
#include <cstdint>
#include <random>
#include <vector>

#include "lllsat/detail/chains/sliced/coins.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace {

/// A generator whose range is small and no power of two.
struct Die {
  static constexpr unsigned min() { return 1; }
  static constexpr unsigned max() { return 6; }
  unsigned operator()() { return static_cast<unsigned>(1 + engine() % 6); }
  std::mt19937_64 engine;
};

template <class Rng>
double p_value_of_bytes(Rng generator) {
  lllsat::RandomBits bits{generator};
  reference::Law law;
  reference::Histogram seen;
  for (std::uint32_t cell = 0; cell < 8 * 256; ++cell) law[cell] = 1;
  for (int draw = 0; draw < 30000; ++draw) {
    const std::uint64_t word = bits.bits();
    for (std::uint32_t byte = 0; byte < 8; ++byte)
      ++seen[256 * byte + static_cast<std::uint8_t>(word >> (8 * byte))];
  }
  return reference::p_value(law, seen);
}

}  // namespace

TEST_CASE("Generators of any range give fair bits in every position") {
  CHECK(p_value_of_bytes(lllsat::DefaultRng{}) > reference::false_alarm);
  CHECK(p_value_of_bytes(std::mt19937{}) > reference::false_alarm);
  CHECK(p_value_of_bytes(std::minstd_rand{}) > reference::false_alarm);
  CHECK(p_value_of_bytes(std::ranlux24_base{}) > reference::false_alarm);
  CHECK(p_value_of_bytes(Die{}) > reference::false_alarm);
}

TEST_CASE("Neighbouring streams of the default generator are unrelated") {
  reference::Law law;
  reference::Histogram seen;
  for (std::uint32_t cell = 0; cell < 4096; ++cell) law[cell] = 1;
  for (std::uint64_t number = 0; number < 100000; number += 2) {
    const auto top = [](std::uint64_t seed, std::uint64_t stream) {
      return static_cast<std::uint32_t>(lllsat::DefaultRng{seed, stream}() >> 60U);
    };
    ++seen[top(number, number) * 256 + top(number, number + 1) * 16 + top(number + 1, number)];
  }
  CHECK(reference::p_value(law, seen) > reference::false_alarm);
}

TEST_CASE("Biased masks have the chance asked for, however many digits it has") {
  lllsat::DefaultRng generator;
  lllsat::RandomBits bits{generator};
  std::vector<lllsat::detail::Word> masks(20000);
  for (const double chance : {0.0, 3 / 128.0, 1e-4, 1 / 3.0, 0.99995, 1.0}) {
    fill_biased(masks, chance, bits, lllsat::Simd::automatic, {});
    double heads = 0;
    for (const auto& mask : masks) heads += mask.count();
    const double draws = 512.0 * 20000;
    // Five standard deviations: a false alarm once in a million.
    CHECK(std::abs(heads - draws * chance) <= 5 * std::sqrt(draws * chance * (1 - chance)));
  }
}
