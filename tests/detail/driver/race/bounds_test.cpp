// What an unknown count still says. Each random lower bound may be wrong once in a million.

#include <cmath>
#include <limits>
#include <numeric>
#include <vector>

#include "lllsat/lllsat.hpp"
#include "lllsat/route/annealing_bound.hpp"
#include "lllsat/route/dives.hpp"
#include "lllsat/route/relaxation.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/random_case.hpp"

namespace {

namespace routes = lllsat::routes;

template <class... Routes>
lllsat::CountResult bounds_of(const lllsat::Cnf& formula, lllsat::Options options = {}) {
  options.delta = reference::false_alarm;
  return lllsat::Counter<lllsat::DefaultRng, lllsat::Uniform, routes::List<Routes...>>{formula,
                                                                                       options}
      .count();
}

}  // namespace

TEST_CASE("Bounds hold the count, under weights of any sign, projections and assumptions") {
  int pinned = 0;
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    RandomCase test{seed};
    if (seed % 4 == 0) test.formula.set_weight(1, -1.5);
    if (seed % 5 == 0) test.formula.set_factor(-2);
    const double truth =
        test.formula.factor().to_double() *
        reference::total(reference::enumerate(test.formula, lllsat::Uniform{}, test.assumptions));
    const lllsat::CountResult result =
        bounds_of<routes::Relaxation, routes::Dives, routes::AnnealingBound>(
            test.formula, {.seed = seed, .assumptions = test.assumptions, .effort = 0.3});
    CHECK((result.lower <= truth && truth <= result.upper));
    CHECK((result.confidence > 0.99 && result.upper_confidence > 0.99));
    pinned +=
        result.status == lllsat::Status::unknown && result.upper - result.lower < 1e-6 ? 1 : 0;
  }
  // The last relaxation drops nothing, and the last dive decides nothing.
  CHECK(pinned > 150);
}

TEST_CASE("A dive's factor has the count as its mean") {
  lllsat::Cnf formula = families::biting();
  formula.set_weight(3, 2.5);
  formula.set_projection({1, 2, 3, 4, 5, 6, 7, 8, 9});
  const harness::Bench bench{formula};
  lllsat::detail::Diver diver{bench.problem, bench.watch};
  REQUIRE(diver.find_solution(1'000'000) == lllsat::detail::Verdict::satisfiable);
  lllsat::RandomBits bits = bench.context.streams.open();
  lllsat::detail::Moments estimates;
  for (int dive = 0; dive < 40000; ++dive) {
    diver.surface();
    REQUIRE(diver.descend(100, lllsat::detail::unlimited_work, bits));
    estimates.add(std::exp(diver.log_factor() + diver.log_solution()));
  }
  const double truth = reference::total(reference::enumerate(formula));
  CHECK(std::abs(estimates.mean() - truth) < 5 * estimates.standard_error());
  CHECK(estimates.standard_error() < truth / 100);
}

TEST_CASE("A count that runs out of effort has bounds of the right size", "[slow]") {
  const double log_truth = std::lgamma(31);
  const lllsat::CountResult result = lllsat::count(
      families::permutations(30),
      {.delta = reference::false_alarm, .method = lllsat::Method::compile, .effort = 0.02});
  REQUIRE(result.status == lllsat::Status::unknown);
  CHECK((log_truth / 2 < result.lower.log() && result.lower.log() <= log_truth));
  CHECK((log_truth <= result.upper.log() && result.upper.log() < 900 * std::log(2) / 1.2));
}

TEST_CASE("Infinite effort goes on until the time limit, which leaves bounds") {
  const lllsat::CountResult result =
      lllsat::count(families::permutations(30),
                    {.effort = std::numeric_limits<double>::infinity(), .time_limit = 0.3});
  CHECK(result.reason.starts_with("the time limit was reached"));
  CHECK((result.lower.log() <= std::lgamma(31) && std::lgamma(31) <= result.upper.log()));
  const lllsat::CountResult at_once = lllsat::count(lllsat::Cnf{10, {{1, 2}}}, {.time_limit = 0});
  CHECK((at_once.lower == 0 && at_once.upper >= 1024 && at_once.upper < 1025));
}

TEST_CASE("No upper bound counts the helpers of a constraint") {
  std::vector<int> all(60);
  std::iota(all.begin(), all.end(), 1);
  lllsat::Cnf formula = lllsat::random_formula(60, 5, 10);
  formula.add_at_most(30, all);
  const lllsat::StopSource source;
  const auto stop_in_the_race = [&](const lllsat::Progress& progress) {
    if (progress.phase == "exact search") source.request_stop();
  };
  const lllsat::CountResult result =
      lllsat::count(formula, {.stop = source.get_token(), .progress = stop_in_the_race});
  REQUIRE(result.status == lllsat::Status::cancelled);
  CHECK(result.upper.log() < 60 * std::log(2) + 1e-9);
}

TEST_CASE("The bounds of a stopped call are not those of the call before it") {
  lllsat::Cnf formula = lllsat::random_formula(300, 5, 10);
  formula.set_projection({1, 2, 3, 4, 5, 6, 7, 8, 9, 10});
  const lllsat::StopSource source;
  const auto stop_in_the_race = [&](const lllsat::Progress& progress) {
    if (progress.phase == "exact search") source.request_stop();
  };
  lllsat::Counter counter{
      formula,
      lllsat::Options{.threads = 1, .stop = source.get_token(), .progress = stop_in_the_race}};
  CHECK(counter.count({1, 2, 3, 4, 5, 11}).upper < 33);
  CHECK(counter.count().upper >= 1024);
}
