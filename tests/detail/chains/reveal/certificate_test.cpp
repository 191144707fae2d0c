#include "lllsat/detail/chains/reveal/certificate.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <random>
#include <vector>

#include "lllsat/detail/chains/reveal/coupling.hpp"
#include "lllsat/detail/chains/reveal/sampler.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"

namespace certificate_test {
namespace {

using namespace lllsat::detail;

enum class Outcome : std::uint8_t { refused, honest, wrong };

struct Verdict {
  Certificate certificate;
  std::optional<double> distance{};  // of the certified sampler from the law, if there is one

  [[nodiscard]] Outcome outcome() const {
    if (!distance) return Outcome::refused;
    return *distance <= certificate.total_variation() ? Outcome::honest : Outcome::wrong;
  }
};

// Certifies with at most `max_depth` sweeps, and measures the sampler. Noise only adds to the
// measured distance on average, and takes 0.01 off it with a chance below 10^-8.
template <class Weighting = lllsat::Uniform>
Verdict judge(const lllsat::Cnf& formula, double epsilon, std::size_t max_depth, bool free_coins,
              const Weighting& weighting = {}, std::uint64_t seed = 1) {
  constexpr std::uint64_t batches = 200;
  const harness::Bench bench{formula, weighting, seed};
  const Problem unbound{bench.problem.variables, {}, bench.problem.weights, {}};
  Meter meter{bench.watch};
  const Revealer revealer{free_coins ? unbound : bench.problem, meter};
  const auto rows = bench.rows();
  Context context = bench.context;
  context.streams = context.streams[batches];
  Verdict verdict{Certificate{{epsilon, 1}}};
  try {
    verdict.certificate = certify(*rows, revealer, {epsilon, 1}, context, max_depth);
  } catch (const GaveUp&) {
    return verdict;
  }
  const reference::Law law = reference::enumerate(formula, weighting);
  const double total = reference::total(law);
  verdict.distance = 0;
  const CertifiedSampler sampler{rows, verdict.certificate, lllsat::Simd::automatic};
  for (const auto& [solution, times] : bench.draw(sampler, batches)) {
    REQUIRE(law.contains(solution));
    *verdict.distance += std::max(
        0.0, static_cast<double>(times) / (batches * lane_count) - law.at(solution) / total);
  }
  return verdict;
}

// Nearly all the solutions have the last five variables true, but a chain from a free draw sets
// the first ten true instead, and then takes some thirty sweeps to find them.
lllsat::Cnf trap() {
  lllsat::Cnf formula{15};
  for (int early = 1; early <= 10; ++early) {
    for (int late = 11; late <= 15; ++late) formula.add_clause({early, late});
  }
  return formula;
}

// Its runs heal and meet within a few sweeps, but seldom in one.
lllsat::Cnf roomy() {
  return lllsat::Cnf{8, {{1, 2}, {2, 3, 4}, {5, 6, 7}, {1, -5, 6, 8}, {3, -4, -7, 8}}};
}

template <class Weighting>
void check_short_runs(const Weighting& weighting) {
  const lllsat::Cnf formula = roomy();
  int with_misses = 0;
  std::uint64_t seed = 0;
  for (const double epsilon : {0.4, 0.2, 0.1, 0.05}) {
    for (std::size_t max_depth = 1; max_depth <= 7; ++max_depth) {
      const Verdict verdict = judge(formula, epsilon, max_depth, false, weighting, ++seed);
      CAPTURE(epsilon, max_depth);
      CHECK(verdict.outcome() != Outcome::wrong);
      if (max_depth == 1) CHECK(verdict.outcome() == Outcome::refused);
      if (max_depth == 7) CHECK(verdict.outcome() == Outcome::honest);
      if (verdict.distance && verdict.certificate.runs() > Certificate{{epsilon, 1}}.runs_needed())
        ++with_misses;
    }
  }
  CHECK(with_misses > 0);
}

constexpr int trials = 50000;

// The share of certificates that are earned when each run misses with `chance`.
double earned_share(double epsilon, double chance) {
  std::mt19937_64 random{1};
  int earned = 0;
  for (int trial = 0; trial < trials; ++trial) {
    Certificate certificate{{epsilon, 1}};
    while (!certificate.is_earned() && certificate.is_within_reach())
      certificate.add({1, std::ldexp(static_cast<double>(random()), -64) < chance ? 0.0 : 1.0, 1});
    earned += certificate.is_earned() ? 1 : 0;
  }
  return static_cast<double>(earned) / trials;
}

TEST_CASE("Samples keep the certified distance when healing is cut so short that runs miss") {
  // Only a single sweep is farther than any of these distances, and it misses in most runs. The
  // chance that it is certified all the same, a false alarm, is below 10^-6.
  check_short_runs(lllsat::Uniform{});
  check_short_runs(lllsat::Gibbs{2.5});
  check_short_runs(harness::Lopsided{});
}

TEST_CASE("Revealing with free coins certifies a trap that the true revealer refuses") {
  CHECK(judge(trap(), 0.3, 2, false).outcome() == Outcome::refused);
  CHECK(judge(trap(), 0.3, 2, true).outcome() == Outcome::wrong);
}

TEST_CASE("A certificate's rate and risk together stay within its distance") {
  // Five standard deviations: a false alarm has a chance below 10^-6.
  for (const double epsilon : {0.1, 0.3}) {
    const double risk = Certificate{{epsilon, 1}}.risk();
    CHECK(earned_share(epsilon, epsilon - risk) < risk + 5 * std::sqrt(risk / trials));
    CHECK(earned_share(epsilon, 0.7 * (epsilon - risk)) > risk + 5 * std::sqrt(risk / trials));
  }
  CHECK(earned_share(0.1, 0.005) > 0.99);
  CHECK(Certificate{{0.1, 1e-9}}.risk() == 1e-9);
}

TEST_CASE("No certificate is earned without a solution") {
  const lllsat::Cnf formula{12, {{1, 2}, {1, -2}, {-1, 2}, {-1, -2}}};
  CHECK_FALSE(judge(formula, 0.3, 50, false).distance);
  CHECK_FALSE(judge(formula, 0.3, 50, true).distance);
}

TEST_CASE("A run that never heals never meets") {
  // The two variables are equal, so neither is shown and neither can move. An unknown variable
  // reads as true, and half the walks end on that very solution.
  const harness::Bench bench{lllsat::Cnf{2, {{1, -2}, {-1, 2}}}};
  Meter meter{bench.watch};
  const Revealer revealer{bench.problem, meter};
  const auto rows = bench.rows();
  Coupling coupling{*rows, revealer,           lane_count, bench.context.streams,
                    1,     bench.context.simd, bench.watch};
  REQUIRE(coupling.report().unknown == 1);
  while (coupling.sweep()) {
  }
  CHECK(coupling.meetings().runs == lane_count);
  CHECK(coupling.meetings().met == 0);
}

TEST_CASE("A run meets once it has healed and the walk has joined it") {
  const harness::Bench bench{roomy()};
  Meter meter{bench.watch};
  const Revealer revealer{bench.problem, meter};
  const auto rows = bench.rows();
  const Streams& streams = bench.context.streams;
  const lllsat::Simd simd = bench.context.simd;
  Coupling coupling{*rows, revealer, lane_count, streams, 1, simd, bench.watch};
  Walk walk{*rows, streams[0].open(), simd, bench.watch};
  BoundingChain bounds{*rows, simd};
  reveal_into(bounds, revealer, lane_count, streams[1], 1, bench.watch);
  Meetings expected;
  unsigned healed_but_apart = 0;
  bool goes_on = true;
  for (int depth = 1; goes_on; ++depth) {
    goes_on = coupling.sweep();
    walk.sweep(bench.watch);
    bounds.sweep(walk.coins(), bench.watch);
    Word apart{};
    for (Variable v = 0; v < bench.problem.variables; ++v)
      apart |= bounds.value(v) ^ walk.values()[v];
    healed_but_apart += (bounds.coalesced() & apart).count();
    const double met = (bounds.coalesced() & ~apart).count();
    if (met > expected.met) expected.depth = depth;
    expected.met = met;
    CHECK(coupling.meetings().met == expected.met);
    CHECK(coupling.meetings().depth == expected.depth);
  }
  CHECK(healed_but_apart > 0);
  CHECK(expected.met == lane_count);
}

TEST_CASE("Each sample is the first Walk of the certified depth that ends on a solution") {
  const harness::Bench bench{roomy()};
  const auto rows = bench.rows();
  const Streams& streams = bench.context.streams;
  for (const int depth : {1, 2, 5}) {
    Certificate certificate{{0.1, 1}};
    certificate.add(
        {certificate.runs_needed(), certificate.runs_needed(), static_cast<double>(depth)});
    std::vector<Word> drawn(bench.problem.variables);
    CertifiedSampler{rows, certificate, bench.context.simd}.draw(drawn, lane_count, streams,
                                                                 bench.watch);
    Word left = Word::filled(true);
    Word differs{};
    for (std::uint64_t attempt = 0; left.any(); ++attempt) {
      Walk walk{*rows, streams[attempt].open(), bench.context.simd, bench.watch};
      for (int sweep = 0; sweep < depth; ++sweep) walk.sweep(bench.watch);
      const Word taken = left & walk.solutions(bench.watch);
      for (std::size_t v = 0; v < drawn.size(); ++v)
        differs |= (drawn[v] ^ walk.values()[v]) & taken;
      left &= ~taken;
    }
    CAPTURE(depth);
    CHECK(differs.count() == 0);
  }
}

TEST_CASE("A certificate and its samples do not depend on threads, vectors or lanes") {
  const harness::Bench bench{lllsat::random_formula(300, 8, 12)};
  Meter meter{bench.watch};
  const Revealer revealer{bench.problem, meter};
  const auto rows = bench.rows();
  const auto first_lanes = [&](unsigned threads, lllsat::Simd simd, std::size_t lanes) {
    Context context = bench.context;
    context.threads = threads;
    context.simd = simd;
    const Certificate certificate = certify(*rows, revealer, {0.008, 1}, context);
    std::vector<Word> values(bench.problem.variables);
    CertifiedSampler{rows, certificate, simd}.draw(values, lanes, context.streams[100],
                                                   bench.watch);
    std::vector<std::uint64_t> result{certificate.depth()};
    for (const Word& value : values) result.push_back(value.limbs[0]);
    return result;
  };
  CHECK(first_lanes(1, lllsat::Simd::automatic, 64) ==
        first_lanes(6, lllsat::Simd::portable, lane_count));
}

}  // namespace
}  // namespace certificate_test
