#include <algorithm>
#include <array>
#include <atomic>
#include <barrier>
#include <cstddef>
#include <cstdint>
#include <new>
#include <span>
#include <stdexcept>
#include <thread>
#include <utility>
#include <vector>

#include "lllsat/lllsat.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"

namespace {

/// A formula for each route.
std::vector<std::pair<lllsat::Cnf, lllsat::Method>> every_route() {
  using lllsat::Method;
  return {{families::biting(), Method::automatic},
          {lllsat::random_formula(100, 5, 8), Method::automatic},
          {lllsat::random_formula(400, 5, 4), Method::perfect},
          {lllsat::random_formula(500, 5, 12), Method::automatic},
          {families::cycle_colouring(20, 4), Method::fast},
          {lllsat::random_formula(24, 6, 3), Method::marked},
          {families::permutations(6), Method::importance}};
}

/// Throws once a thousand streams have been opened.
struct FailingRng : lllsat::DefaultRng {
  static FailingRng for_stream(std::uint64_t seed, std::uint64_t stream) {
    static std::atomic<int> opened = 0;
    if (++opened > 1000) throw std::range_error("out of entropy");
    return {lllsat::DefaultRng{seed, stream}};
  }
};

}  // namespace

TEST_CASE("A seed gives the same result at any thread count and vector width", "[threads]") {
  for (const auto& [formula, method] : every_route()) {
    lllsat::Options options{.samples = 1500,
                            .epsilon = 0.8,
                            .seed = 5,
                            .threads = 1,
                            .method = method,
                            .simd = lllsat::Simd::portable};
    const auto samples = lllsat::sample(formula, options);
    const auto total = lllsat::count(formula, options);
    REQUIRE((samples.answered() && total.answered()));
    for (const auto simd : {lllsat::Simd::avx2, lllsat::Simd::avx512, lllsat::Simd::automatic}) {
      if (!is_supported(simd)) continue;
      options.simd = simd;
      ++options.threads;
      CHECK(lllsat::sample(formula, options).samples == samples.samples);
      CHECK(lllsat::count(formula, options).value == total.value);
    }
    ++options.seed;
    CHECK_FALSE(lllsat::sample(formula, options).samples == samples.samples);
  }
}

TEST_CASE("Any range of the stream can be drawn alone") {
  for (const auto& [formula, method] : every_route()) {
    const lllsat::SampleSet whole =
        lllsat::sample(formula, {.samples = 1100, .method = method}).samples;
    lllsat::SampleSet pieces = lllsat::sample(formula, {.samples = 3, .method = method}).samples;
    lllsat::Sampler sampler{formula, lllsat::Options{.method = method, .first_sample = 3}};
    for (const std::uint64_t count : {1U, 0U, 30U, 600U, 466U}) {
      sampler.stream(count, [&](lllsat::SampleView sample) { pieces.push_back(sample); });
    }
    CHECK(pieces == whole);
    sampler.seek(777);
    CHECK(sampler.draw(1).samples[0].literals() == whole[777].literals());
  }
}

TEST_CASE("A count shared among processes equals the count of one", "[threads]") {
  const lllsat::Cnf formula = lllsat::random_formula(500, 5, 12);
  std::barrier meeting{2};
  std::array<std::vector<std::uint64_t>, 2> posted;
  std::array<lllsat::WideFloat, 2> totals;
  const auto process = [&](unsigned rank) {
    const auto merge = [&](std::span<std::uint64_t> words) {
      posted[rank].assign(words.begin(), words.end());
      meeting.arrive_and_wait();
      for (std::size_t i = 0; i < words.size(); ++i) words[i] |= posted[1 - rank][i];
      meeting.arrive_and_wait();
    };
    totals[rank] = lllsat::count(formula, {.threads = 1, .cluster = {rank, 2, merge}}).value;
  };
  std::thread other{process, 1};
  process(0);
  other.join();
  CHECK_FALSE(posted[1].empty());
  CHECK(totals[0] == lllsat::count(formula).value);
  CHECK(totals[1] == totals[0]);
}

TEST_CASE("Samplers on one shared formula run side by side", "[threads]") {
  const lllsat::Cnf formula = lllsat::random_formula(300, 5, 12);
  std::array<lllsat::SampleSet, 4> drawn;
  std::vector<std::thread> threads;
  threads.reserve(drawn.size());
  for (lllsat::SampleSet& set : drawn)
    threads.emplace_back([&] { set = lllsat::Sampler{formula}.draw(1100).samples; });
  for (std::thread& thread : threads) thread.join();
  CHECK(drawn[0].size() == 1100);
  CHECK(std::count(drawn.begin(), drawn.end(), drawn[0]) == 4);
}

TEST_CASE("An exception from a callback or a generator reaches the caller", "[threads]") {
  const lllsat::Options options{.samples = 10'000'000, .threads = 3};
  int seen = 0;
  const auto refuse_later = [&](lllsat::SampleView) {
    if (++seen == 2000) throw std::bad_alloc{};
  };
  CHECK_THROWS_AS(lllsat::sample(families::biting(), options, refuse_later), std::bad_alloc);
  CHECK(seen == 2000);
  CHECK_THROWS_WITH(lllsat::sample<FailingRng>(families::biting(), options), "out of entropy");
}
