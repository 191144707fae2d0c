// No two samples or estimates may share their random bits.

#include <cstdint>
#include <random>
#include <set>
#include <vector>

#include "lllsat/lllsat.hpp"
#include "support/catch.hpp"

namespace {

struct Outputs {
  static constexpr std::uint64_t min() { return 0; }
  static constexpr std::uint64_t max() { return ~std::uint64_t{0}; }
};

/// An aggregate whose first member is not its seed.
struct Counted {
  std::uint64_t calls;
  std::mt19937_64 engine{5};

  static constexpr std::uint64_t min() { return Outputs::min(); }
  static constexpr std::uint64_t max() { return Outputs::max(); }
  std::uint64_t operator()() { return ++calls, engine(); }
};

/// An aggregate whose first member is.
struct Mixer {
  std::uint64_t state;

  static constexpr std::uint64_t min() { return Outputs::min(); }
  static constexpr std::uint64_t max() { return Outputs::max(); }
  std::uint64_t operator()() { return lllsat::detail::scramble(++state); }
};

/// Its streams are one sequence, each started `Step` further on.
template <std::uint64_t Step>
struct Shifted : Mixer {
  static Shifted for_stream(std::uint64_t seed, std::uint64_t stream) {
    return {{seed + Step * stream}};
  }
};

std::size_t distinct(const lllsat::SampleSet& samples) {
  std::set<std::vector<int>> seen;
  for (const lllsat::SampleView sample : samples) seen.insert(sample.literals());
  return seen.size();
}

/// Of the variables after the first.
int agreements(lllsat::SampleView a, lllsat::SampleView b) {
  int same = 0;
  for (int variable = 2; variable <= 201; ++variable)
    same += a.value(variable) == b.value(variable) ? 1 : 0;
  return same;
}

}  // namespace

TEST_CASE("An aggregate generator gives distinct samples, seeded or not") {
  const lllsat::Cnf free{100};
  CHECK(distinct(lllsat::sample<Counted>(free, {.samples = 5120}).samples) == 5120);
  CHECK_THROWS_WITH(lllsat::sample<Counted>(free, {.first_sample = 7}),
                    contains_text("numbered streams"));
#if defined(__cpp_aggregate_paren_init)
  const lllsat::SampleSet seeded = lllsat::sample<Mixer>(free, {.samples = 5120}).samples;
  CHECK(distinct(seeded) == 5120);
  CHECK_FALSE(lllsat::sample<Mixer>(free, {.samples = 5120, .seed = 2}).samples == seeded);
#endif
}

TEST_CASE("A generator whose streams come out alike is refused") {
  CHECK_THROWS_WITH(lllsat::sample<Shifted<0>>(lllsat::Cnf{3}), contains_text("come out alike"));
  CHECK_THROWS_WITH(lllsat::count<Shifted<1>>(lllsat::Cnf{3}), contains_text("come out alike"));
  CHECK(lllsat::sample<Shifted<0x9E3779B97F4A7C15>>(lllsat::Cnf{3}).answered());
}

TEST_CASE("One place of the stream has other bits under other assumptions") {
  // Independent samples agree on 100 of 200 variables. Over 140 has a chance under 1e-8.
  const lllsat::Cnf free{201};
  lllsat::Sampler sampler{free};
  const lllsat::SampleSet first = sampler.draw(1, {1}).samples;
  sampler.seek(0);
  CHECK(agreements(first[0], sampler.draw(1, {-1}).samples[0]) < 140);
  sampler.seek(0);
  CHECK(sampler.draw(1, {1}).samples == first);
  CHECK(agreements(lllsat::sample(free, {.assumptions = {1}, .first_sample = 9}).samples[0],
                   lllsat::sample(free, {.assumptions = {-1}, .first_sample = 9}).samples[0]) <
        140);
}
