#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "lllsat/lllsat.hpp"
#include "support/belief.hpp"
#include "support/catch.hpp"
#include "support/reference.hpp"

namespace route_test {
namespace {

using lllsat::Guarantee;

bool is_by_reveal(const lllsat::Statistics& statistics) {
  return std::count(statistics.methods.begin(), statistics.methods.end(), "reveal and heal") == 1;
}

// Widths from 7 to 12, and a few clauses of 2 and 3. The first variables are three times as busy.
lllsat::Cnf mixed_formula() {
  constexpr int variables = 2000;
  std::mt19937 random{1};
  const auto below = [&](int bound) {
    return static_cast<int>(random() % static_cast<unsigned>(bound));
  };
  lllsat::Cnf formula{variables};
  for (int index = 0; index < 2500; ++index) {
    std::vector<int> clause(static_cast<std::size_t>(index < 40 ? 2 + below(2) : 7 + below(6)));
    for (int& literal : clause)
      literal = (1 + below(below(10) == 0 ? variables / 20 : variables)) * (1 - 2 * below(2));
    formula.add_clause(clause);
  }
  return formula;
}

template <class Weighting>
void check_proven(const lllsat::Cnf& formula, const Weighting& weighting) {
  const auto drawn = lllsat::sample(formula, weighting,
                                    {.samples = 3, .epsilon = 0.05, .require = Guarantee::proven});
  REQUIRE(drawn.answered());
  CHECK(drawn.guarantee == Guarantee::proven);
  CHECK(is_by_reveal(drawn.statistics));
  CHECK(drawn.total_variation > 0);
  CHECK(drawn.total_variation <= 0.05);
}

TEST_CASE("Reveal and heal takes mixed widths, uneven degrees, weights and soft clauses") {
  const lllsat::Cnf formula = mixed_formula();
  lllsat::LiteralWeights leaning;
  for (int variable = 1; variable <= formula.variable_count(); ++variable)
    leaning.set(variable, 0.6 + 0.2 * (variable % 6));
  check_proven(formula, lllsat::Uniform{});
  check_proven(formula, leaning);
  check_proven(formula, lllsat::Gibbs{3});
}

TEST_CASE("Reveal and heal is the default only where it is cheap, and never claims `exact`") {
  const lllsat::Cnf formula = lllsat::random_formula(10000, 10, 24);
  CHECK(lllsat::sample(formula).guarantee == Guarantee::proven);
  CHECK(lllsat::sample(formula, {.epsilon = 1e-4}).guarantee == Guarantee::empirical);
  CHECK_FALSE(lllsat::sample(formula, {.require = Guarantee::exact, .effort = 0.01}).answered());
  for (const double epsilon : {1e-9, 1e-308}) {
    CHECK_FALSE(
        lllsat::sample(formula, {.epsilon = epsilon, .require = Guarantee::proven, .effort = 0.01})
            .answered());
  }
}

TEST_CASE("Reveal and heal reaches 2^k / 3k, and refuses a crowded formula") {
  const lllsat::Options options{.require = Guarantee::proven, .effort = 0.05};
  CHECK(lllsat::sample(lllsat::random_formula(8000, 10, 34), options).answered());
  CHECK_FALSE(lllsat::sample(lllsat::random_formula(5000, 10, 64), options).answered());
}

TEST_CASE("A proven count of a large formula agrees with belief propagation", "[slow]") {
  const lllsat::Cnf formula = lllsat::random_formula(3000, 8, 10);
  const auto result =
      lllsat::count(formula, {.delta = reference::false_alarm, .require = Guarantee::proven});
  CHECK(result.guarantee == Guarantee::proven);
  CHECK(is_by_reveal(result.statistics));
  // Belief propagation itself is good to about 0.05 on this family.
  CHECK(std::abs(result.value.log() - reference::propagate_beliefs(formula).log_count) < 0.15);
}

TEST_CASE("Proven marginals hold the true ones", "[slow]") {
  // The last two variables share a clause, so each is true two times in three. One wide clause,
  // which next to never binds, keeps them in one part with a random formula.
  constexpr int variables = 4000;
  lllsat::Cnf formula = lllsat::random_formula(variables, 8, 12);
  formula.add_clause({variables + 1, variables + 2});
  std::vector<int> link(40);
  std::iota(link.begin(), link.end(), variables - 38);
  formula.add_clause(link);
  const auto result = lllsat::marginals(
      formula, {.epsilon = 0.3, .delta = reference::false_alarm, .require = Guarantee::proven});
  REQUIRE(result.guarantee == Guarantee::proven);
  CHECK(is_by_reveal(result.statistics));
  const lllsat::Marginal& marginal = result.marginals[variables];
  CHECK(marginal.lower < 2.0 / 3);
  CHECK(marginal.upper > 2.0 / 3);
  CHECK(marginal.upper - marginal.lower < 2 * 0.031);
}

}  // namespace
}  // namespace route_test
