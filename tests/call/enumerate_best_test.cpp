#include "lllsat/call/enumerate_best.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>
#include <set>
#include <stdexcept>
#include <vector>

#include "support/catch.hpp"
#include "support/circuit_cases.hpp"

namespace {

/// Returns how many solutions it listed.
template <class Weighting>
std::size_t check_order(const RandomCase& test, const Weighting& weighting) {
  reference::Law left = reference::enumerate(test.formula, weighting, test.assumptions);
  const lllsat::SampleResult all =
      lllsat::enumerate_best(test.formula, weighting, {.assumptions = test.assumptions});
  const lllsat::SolutionWeights weight_of{test.formula, weighting};
  CHECK((all.exhausted && all.guarantee == lllsat::Guarantee::exact));
  std::set<reference::Assignment> seen;
  double last = std::numeric_limits<double>::infinity();
  for (const lllsat::SampleView solution : all.samples) {
    const reference::Assignment key = harness::key_of(solution);
    const double weight = left.contains(key) ? left[key] : 0;
    REQUIRE((seen.insert(key).second && weight <= last * (1 + 1e-12)));
    REQUIRE(weight_of(solution).to_double() == Approx(weight).epsilon(1e-12));
    left.erase(key);
    last = weight;
  }
  CHECK(left.empty());
  const lllsat::SampleResult some = lllsat::enumerate_best(
      test.formula, weighting,
      {.assumptions = test.assumptions, .first_sample = 2, .max_solutions = 3});
  REQUIRE(some.drawn == std::clamp<std::size_t>(seen.size(), 2, 5) - 2);
  for (std::size_t i = 0; i < some.drawn; ++i)
    CHECK(some.samples[i].literals() == all.samples[i + 2].literals());
  return seen.size();
}

}  // namespace

TEST_CASE("Solutions come from the heaviest down, and those of weight 0 last") {
  for (unsigned seed = 0; seed < 500; ++seed) {
    CAPTURE(seed);
    const RandomCase test = circuits::random_case(seed);
    CHECK(check_order(test, lllsat::Uniform{}) ==
          circuits::solutions(test.formula, test.assumptions).size());
  }
}

TEST_CASE("Soft clauses and tables count in the order") {
  std::size_t listed = 0;
  for (unsigned seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    RandomModel test{seed, RandomModel::Kind::factors};
    test.formula.clear_projection();
    listed += check_order(test, test.gibbs);
  }
  CHECK(listed > 10'000);
}

TEST_CASE("The best of 2^2000 solutions come at once") {
  lllsat::Cnf formula{2000, {{-1, -2}}};
  for (int variable = 1; variable <= 2000; ++variable) formula.set_weight(variable, 1 + variable);
  const lllsat::SampleResult best = lllsat::enumerate_best(formula, {.max_solutions = 4});
  std::vector<std::vector<int>> falses;
  for (const lllsat::SampleView solution : best.samples)
    std::erase_if(falses.emplace_back(solution.literals()),
                  [](int literal) { return literal > 0; });
  CHECK(falses == std::vector<std::vector<int>>{{-1}, {-2}, {-1, -2}, {-1, -3}});
  CHECK(!best.exhausted);
}

TEST_CASE("An order that cannot be guaranteed is refused") {
  lllsat::Cnf formula{2};
  formula.set_weight(1, -1);
  CHECK_THROWS_WITH(lllsat::enumerate_best(formula), contains_text("negative weight"));
  formula.set_weight(1, 2);
  formula.add_soft_clause({1, 2});
  formula.set_projection({1});
  CHECK_THROWS_WITH(lllsat::enumerate_best(formula, lllsat::Gibbs{1}),
                    contains_text("sum over variable 2"));
  const lllsat::SampleResult wide =
      lllsat::enumerate_best(lllsat::random_formula(500, 5, 10), {.effort = 0.01});
  CHECK((wide.status == lllsat::Status::unknown && wide.drawn == 0));
  CHECK_THAT(wide.reason, contains_text("it takes a circuit"));
}
