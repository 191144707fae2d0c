#include <cmath>
#include <cstdint>
#include <string>
#include <vector>

#include "lllsat/lllsat.hpp"
#include "support/belief.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/reference.hpp"

namespace {

/// That `route` counts right, with and without `literal`, and that the samples split as those
/// counts do. `slack` is the error of the reference counts.
void check_weighted_draws(const lllsat::Cnf& formula, const std::string& route, double log_count,
                          int literal, double share, double slack) {
  const lllsat::Options options{.samples = 1024,
                                .epsilon = 0.2,
                                .delta = reference::false_alarm,
                                .method = lllsat::Method::importance};
  lllsat::Counter counter{formula, options};
  const lllsat::CountResult total = counter.count();
  REQUIRE(total.guarantee == lllsat::Guarantee::empirical);
  CHECK(total.statistics.methods == std::vector{route});
  CHECK(std::abs(total.value.log() - log_count) <= options.epsilon + slack);
  const lllsat::CountResult side = counter.count(std::vector{literal});
  REQUIRE(side.answered());
  CHECK(std::abs(side.value.log() - log_count - std::log(share)) <= options.epsilon + slack);

  const lllsat::SampleResult drawn = lllsat::sample(formula, options);
  REQUIRE(drawn.guarantee == lllsat::Guarantee::empirical);
  reference::Histogram seen;
  for (const lllsat::SampleView sample : drawn.samples) ++seen[sample.value(literal) ? 1 : 0];
  CHECK(reference::p_value({{0, 1 - share}, {1, share}}, seen) > reference::false_alarm);
}

}  // namespace

TEST_CASE("Choices answer a permutation", "[slow]") {
  check_weighted_draws(families::permutations(14), "choices", std::lgamma(15), 17, 1.0 / 14, 0);
}

TEST_CASE("Marked hubs find both sides of a deep valley", "[slow]") {
  check_weighted_draws(families::hub_clique(40, 3), "marked hubs",
                       families::hub_clique_log_count(40, 3), 1, 0.75, 0);
}

TEST_CASE("Tempering weighs two phases that no chain crosses between", "[slow]") {
  const auto log_count = [](std::uint64_t seed) {
    return reference::propagate_beliefs(lllsat::random_formula(500, 5, 10, seed)).log_count;
  };
  const double share = 1 / (1 + std::exp(log_count(2) - log_count(1)));
  check_weighted_draws(families::two_phases(500, 10, 10), "tempering",
                       log_count(1) - std::log(share), 501, share, 0.05);
}
