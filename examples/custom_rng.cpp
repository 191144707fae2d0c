// Plugs in a generator of one's own, and borrows a standard one.

#include <cstdint>
#include <iostream>
#include <lllsat/lllsat.hpp>
#include <random>

namespace {

/// A counter-based generator. `for_stream` gives it numbered streams, and so threads.
class CounterRng {
 public:
  static CounterRng for_stream(std::uint64_t seed, std::uint64_t stream) {
    return CounterRng{mix(mix(seed) + stream)};
  }
  static constexpr std::uint32_t min() { return 0; }
  static constexpr std::uint32_t max() { return UINT32_MAX; }
  std::uint32_t operator()() { return static_cast<std::uint32_t>(mix(key_ ^ mix(++counter_))); }

 private:
  explicit CounterRng(std::uint64_t key) : key_(key) {}
  static std::uint64_t mix(std::uint64_t x) {
    for (int round = 0; round < 3; ++round) x = (x ^ (x >> 32U)) * 0xD6E8FEB86659FD93ULL;
    return x ^ (x >> 32U);
  }
  std::uint64_t key_;
  std::uint64_t counter_ = 0;
};

}  // namespace

int main() {
  const lllsat::Cnf formula = lllsat::random_formula(500, 5, 4);
  const auto own = lllsat::sample<CounterRng>(formula, {.samples = 2000, .seed = 7});

  std::minstd_rand generator{std::random_device{}()};
  lllsat::Sampler<std::minstd_rand> sampler{formula, generator};
  const auto borrowed = sampler.draw(10);

  std::cout << own.drawn << ' ' << to_string(own.guarantee) << " samples, then " << borrowed.drawn
            << '\n';
  return own.answered() && borrowed.answered() ? 0 : 1;
}
