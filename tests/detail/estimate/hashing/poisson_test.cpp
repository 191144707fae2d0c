#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numbers>
#include <utility>
#include <vector>

#include "lllsat/detail/estimate/hashing/pilot.hpp"
#include "support/catch.hpp"
#include "support/hashed.hpp"

namespace poisson {
namespace {

using namespace lllsat::detail;

/// Poisson cells of a formula, which the pilot would choose only for a harder one.
std::unique_ptr<CellLister> cells_of(const harness::Bench& bench) {
  Deepening deepening{bench.problem, 1'000'000, bench.watch};
  std::unique_ptr<Kernel> kernel = KernelMaker::make(bench.problem, deepening.formula());
  std::vector<double> activity(kernel->hashed);
  return std::make_unique<CellLister>(std::move(kernel), nullptr, nullptr, std::move(activity));
}

double log2_mass(const lllsat::Cnf& formula, const CellLister& cells) {
  return (std::log(reference::total(reference::enumerate(formula))) - cells.kernel().scale.log()) /
         std::numbers::ln2;
}

std::vector<lllsat::Cnf> formulas() {
  // Only a solver sees that the first two are not both true: that puts four pigeons in three holes.
  lllsat::Cnf trap = lllsat::random_formula(9, 3, 3);
  const auto in_hole = [](int pigeon, int hole) { return 10 + 3 * pigeon + hole; };
  for (int pigeon = 0; pigeon < 4; ++pigeon) {
    trap.add_clause({-1, -2, in_hole(pigeon, 0), in_hole(pigeon, 1), in_hole(pigeon, 2)});
    for (int hole = 0; hole < 3; ++hole) {
      for (int other = 0; other < pigeon; ++other)
        trap.add_clause({-in_hole(pigeon, hole), -in_hole(other, hole)});
    }
  }
  trap.set_projection({1, 2, 3, 4, 5, 6, 7, 8, 9});
  return {hashed::plain(),     hashed::projected(), hashed::weighted(),
          hashed::with_xors(), hashed::lopsided(),  trap};
}

}  // namespace
}  // namespace poisson

TEST_CASE("Hits are Poisson, to the smallest chance") {
  lllsat::RandomBits bits = lllsat::detail::Streams::seeded<lllsat::DefaultRng>(1).open();
  const auto law_of = [](double mean) {
    reference::Law law;
    for (unsigned hits = 0; hits < 20; ++hits)
      law[hits] = std::pow(mean, hits) / std::tgamma(hits + 1);
    return law;
  };
  for (const double mean : {0.01, 0.5, 2.0}) {
    reference::Histogram seen;
    for (int draw = 0; draw < 100'000; ++draw) {
      unsigned hits = 0;
      while (lllsat::detail::is_poisson_above(mean, hits, bits)) ++hits;
      ++seen[hits];
    }
    CHECK(reference::p_value(law_of(mean), seen) > reference::false_alarm);
    CHECK(reference::p_value(law_of(1.3 * mean), seen) < reference::false_alarm);
  }
}

TEST_CASE("Samples from Poisson cells have the law and are independent, whatever the guess") {
  using namespace poisson;
  double error = -3;
  for (const lllsat::Cnf& formula : formulas()) {
    CAPTURE(error);
    const harness::Bench bench{formula};
    std::unique_ptr<CellLister> cells = cells_of(bench);
    const double guess = log2_mass(formula, *cells) + std::exchange(error, error + 1.3);
    const PoissonSource source{std::move(cells), guess, 1, nullptr};
    reference::Assignment shown = 0;
    for (const int variable : reference::shown_variables(formula)) shown |= 1U << (variable - 1);
    reference::Histogram seen;
    for (const auto& [key, times] : bench.draw(source, 60)) seen[key & shown] += times;
    const reference::Law law = reference::enumerate(formula);
    CHECK(reference::p_value(law, seen) > reference::false_alarm);

    // The search finds members in order, so neighbours would agree if they were not shuffled.
    reference::Law of_pairs;
    std::vector<double> of_first(8);
    for (const auto& [key, weight] : law) of_first[key % 8] += weight;
    for (unsigned pair = 0; pair < 64; ++pair) {
      if (const double weight = of_first[pair % 8] * of_first[pair / 8]; weight > 0)
        of_pairs[pair] = weight;
    }
    reference::Histogram pairs;
    std::vector<Word> values(bench.problem.variables);
    std::vector<Word> few = values;
    for (std::uint64_t batch = 0; batch < 20; ++batch) {
      source.draw(values, lane_count, bench.context.streams[batch], bench.watch);
      for (std::size_t lane = 0; lane < lane_count; lane += 2) {
        unsigned pair = 0;
        for (unsigned bit = 0; bit < 6; ++bit)
          pair |= values[bit % 3].get(lane + bit / 3) ? 1U << bit : 0;
        ++pairs[pair];
      }
      source.draw(few, 7, bench.context.streams[batch], bench.watch);
      CHECK((few[0].limbs[0] ^ values[0].limbs[0]) % 128 == 0);
    }
    CHECK(reference::p_value(of_pairs, pairs) > reference::false_alarm);
  }
}

// A counter that misses just as often as delta allows fails this once in 10,000 tests.
TEST_CASE("Intervals from Poisson cells hold as often as delta promises") {
  using namespace poisson;
  int held = 0;
  for (const lllsat::Cnf& formula :
       {hashed::projected(), hashed::weighted(), hashed::with_xors()}) {
    const double log_truth = std::log(reference::total(reference::enumerate(formula)));
    for (std::uint64_t seed = 1; seed <= 40; ++seed) {
      const harness::Bench bench{formula, lllsat::Uniform{}, seed};
      const std::unique_ptr<CellLister> cells = cells_of(bench);
      const double guess = (log_truth - cells->kernel().scale.log()) / std::numbers::ln2 + 1;
      const Estimate estimate = hashed_count(*cells, guess, {0.1, 0.05}, bench.context);
      REQUIRE(bench.statistics.runs > 0);
      held += std::abs(estimate.log_count - log_truth) <= estimate.error ? 1 : 0;
    }
  }
  CHECK(held >= 103);
}

TEST_CASE("A harder formula gets Poisson cells, and the same samples on any threads") {
  const lllsat::Cnf formula = lllsat::random_formula(60, 3, 9);
  const auto draw = [&](unsigned threads) {
    return hashed::Sampler<>{formula, {.threads = threads}}.draw(600);
  };
  const lllsat::SampleResult alone = draw(1);
  REQUIRE(alone.guarantee == lllsat::Guarantee::proven);
  CHECK(alone.total_variation == 0);
  CHECK(alone.samples[599].literals() == draw(2).samples[599].literals());
  const double truth = lllsat::count(formula, {.method = lllsat::Method::compile}).value.log();
  const lllsat::CountResult result = hashed::Counter<>{formula, {.delta = 1e-6}}.count();
  CHECK((result.lower.log() <= truth && truth <= result.upper.log()));
}
