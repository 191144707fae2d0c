#include "lllsat/detail/chains/reveal/revealer.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <random>
#include <vector>

#include "lllsat/detail/chains/reveal/starts.hpp"
#include "lllsat/detail/support/significance.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/problems.hpp"

namespace revealer_test {
namespace {

using namespace lllsat::detail;
using lllsat::RandomBits;

// The same variables and weights with no clauses, so that its Revealer tosses free coins.
Problem without_clauses(const Problem& problem) {
  return {problem.variables, {}, problem.weights, {}};
}

// Clauses of 1 to 6 literals that favour the low variables, with or without weights.
Problem mixed_problem(std::mt19937& random) {
  const auto below = [&](Variable bound) { return static_cast<Variable>(random() % bound); };
  Problem problem = problems::make(6 + below(5));
  const Variable least_width = 1 + below(4);
  for (Variable clauses = 1 + below(16); clauses > 0; --clauses) {
    std::vector<Literal> clause;
    for (Variable width = least_width + below(3); width > 0; --width) {
      const Variable variable = std::min(below(problem.variables), below(2 * problem.variables));
      if (std::none_of(clause.begin(), clause.end(),
                       [&](Literal literal) { return literal.variable() == variable; }))
        clause.push_back(Literal::of(variable, below(2) == 0));
    }
    problems::add(problem, clause);
  }
  const double range = std::vector{0.0, 2.0, 20.0}[below(3)];
  for (Variable code = 0; range > 0 && code < 2 * problem.variables; ++code)
    problem.weights.emplace_back(std::exp2(-range * below(1000) / 1000));
  return problem;
}

struct Audit {
  double shown = 0;
  double spoiled = 0;
  double wrong = 0;
};

// Builds the hidden sample of each run from the enumerated law and the run's own uniform numbers,
// and compares it with what the run showed.
void audit(const Revealer& revealer, const reference::Law& law, Variable variables, Audit& result) {
  // The weight of each assignment to the first v variables, at index 2^v + assignment.
  std::vector<double> weights(std::size_t{2} << variables);
  for (const auto& [solution, weight] : law) {
    for (Variable v = 0; v <= variables; ++v) weights[(1U << v) + solution % (1U << v)] += weight;
  }
  const Streams streams = Streams::seeded<lllsat::DefaultRng>(law.size());
  const Watch watch;
  Meter meter{watch};
  Revealer::Run run;
  for (std::uint64_t repeat = 0; repeat < 300; ++repeat) {
    RandomBits bits = streams[repeat].open();
    RandomBits same_bits = streams[repeat].open();
    revealer.reveal(run, bits, meter);
    reference::Assignment hidden = 0;
    for (Variable v = 0; v < variables; ++v) {
      const double uniform =
          std::ldexp(static_cast<double>(same_bits.bits() % (1U << 31U)) + 0.5, -31);
      const bool value =
          uniform * weights[(1U << v) + hidden] < weights[(2U << v) + hidden + (1U << v)];
      hidden |= (value ? 1U : 0U) << v;
      (run.shown[v] == Shown::nothing ? result.spoiled : result.shown) += 1;
      result.wrong += run.shown[v] == (value ? Shown::is_false : Shown::is_true) ? 1 : 0;
    }
  }
}

struct Healed {
  double missed = 0;    // the share of runs that did not heal
  double distance = 0;  // of the others from the law
  bool within_law = true;
};

// A run that heals shows a true sample, so no solution may come out more often than the law has
// it. Each solution gets its share of reference::false_alarm.
Healed heal(const harness::Bench& bench, const Problem& believed, const reference::Law& law,
            std::size_t depth) {
  constexpr std::uint64_t batches = 400;
  constexpr double runs = batches * lane_count;
  Meter meter{bench.watch};
  const Revealer revealer{believed, meter};
  const auto rows = bench.rows();
  RandomBits bits = bench.context.streams.open();
  std::vector<Word> coins(bench.problem.variables);
  reference::Histogram seen;
  double healed = 0;
  for (std::uint64_t batch = 0; batch < batches; ++batch) {
    BoundingChain bounds{*rows, lllsat::Simd::automatic};
    reveal_into(bounds, revealer, lane_count, bench.context.streams[batch], 1, bench.watch);
    for (std::size_t sweep = 0; sweep < depth; ++sweep) {
      Prior{bench.problem}.fill(coins, bits, bench.watch);
      bounds.sweep(coins.data(), bench.watch);
    }
    const Word done = bounds.coalesced();
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      reference::Assignment key = 0;
      for (Variable v = 0; std::cmp_less(v, bench.variables); ++v)
        key |= (bounds.value(v).get(lane) ? 1U : 0U) << v;
      if (done.get(lane)) ++seen[key];
    }
    healed += done.count();
  }
  Healed result{.missed = 1 - healed / runs};
  const double total = reference::total(law);
  const double tail = reference::false_alarm / static_cast<double>(law.size());
  for (const auto& [solution, times] : seen) {
    const double chance = law.contains(solution) ? law.at(solution) / total : 0;
    const auto hits = static_cast<double>(times);
    result.distance += std::max(0.0, hits / healed - chance);
    result.within_law = result.within_law && chernoff_limit(hits / runs, runs, tail, 0) <= chance;
  }
  return result;
}

template <class Weighting>
void check_short_healing(const Weighting& weighting) {
  const lllsat::Cnf formula{8, {{1, 2}, {2, 3, 4}, {5, 6, 7}, {1, -5, 6, 8}, {3, -4, -7, 8}}};
  const harness::Bench bench{formula, weighting};
  const reference::Law law = reference::enumerate(formula, weighting);
  const Healed sound = heal(bench, bench.problem, law, 1);
  CHECK(sound.missed > 0.05);
  CHECK(sound.missed < 0.6);
  CHECK(sound.within_law);
  CHECK(sound.distance < sound.missed);
  const Healed tossed = heal(bench, without_clauses(bench.problem), law, 1);
  CHECK_FALSE(tossed.within_law);
  CHECK(tossed.distance > tossed.missed);
}

TEST_CASE("Every value that a run shows is that of its hidden true sample") {
  // The comparison is exact, so it raises no false alarm.
  std::mt19937 random{1};
  const Watch watch;
  Meter meter{watch};
  Audit sound;
  Audit tossed;
  for (int trial = 0; trial < 1000; ++trial) {
    const Problem problem = mixed_problem(random);
    const reference::Law law = problems::enumerate(problem);
    if (law.empty()) continue;
    REQUIRE(Revealer::applies_to(problem));
    audit(Revealer{problem, meter}, law, problem.variables, sound);
    const Problem unbound = without_clauses(problem);
    if (trial < 20) audit(Revealer{unbound, meter}, law, problem.variables, tossed);
  }
  CHECK(sound.wrong == 0);
  CHECK(sound.shown > 5e5);
  CHECK(sound.spoiled > 1e5);
  CHECK(tossed.wrong > 0);
}

TEST_CASE("Healing that is cut short stays within its share of misses, unlike free coins") {
  check_short_healing(lllsat::Uniform{});
  check_short_healing(lllsat::Gibbs{2.5});
  check_short_healing(harness::Lopsided{});
}

TEST_CASE("The revealer declines what its lemma does not cover") {
  Problem problem = problems::make(2, {{1, 2}});
  CHECK(Revealer::applies_to(problem));
  for (const lllsat::WideFloat weight :
       {lllsat::WideFloat{0}, lllsat::WideFloat{-1}, lllsat::WideFloat::power_of_two(-2000)}) {
    problem.weights = {weight, 1.0, 1.0, 1.0};
    CHECK_FALSE(Revealer::applies_to(problem));
  }
  problem.weights.clear();
  problem.hidden = {0, 1};
  CHECK_FALSE(Revealer::applies_to(problem));

  const harness::Bench dense{lllsat::random_formula(300, 5, 20)};
  Meter meter{dense.watch};
  CHECK_FALSE(Revealer{dense.problem, meter}.is_ready());
}

}  // namespace
}  // namespace revealer_test
