// Formulas too large to enumerate, against belief propagation and closed forms.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

#include "lllsat/lllsat.hpp"
#include "support/belief.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"

namespace {

/// The mean number of clauses with exactly one true literal is within five standard errors of
/// belief propagation's (a false alarm once in a million), plus one clause for that method's bias.
void check_against_beliefs(const lllsat::Cnf& formula, const lllsat::Options& options,
                           lllsat::Guarantee expected) {
  lllsat::detail::Moments critical;
  std::ptrdiff_t violated = 0;
  const auto result = lllsat::sample(formula, options, [&](lllsat::SampleView sample) {
    double ones = 0;
    for (std::size_t index = 0; index < formula.clause_count(); ++index) {
      const auto clause = formula.clause(index);
      const auto trues = std::count_if(clause.begin(), clause.end(),
                                       [&](int literal) { return sample.value(literal); });
      ones += trues == 1 ? 1 : 0;
      violated += trues == 0 ? 1 : 0;
    }
    critical.add(ones);
  });
  REQUIRE(result.guarantee == expected);
  CHECK(violated == 0);
  CHECK(std::abs(critical.mean() - reference::propagate_beliefs(formula).critical_clauses) <
        5 * critical.standard_error() + 1);
}

}  // namespace

TEST_CASE("Samples of large random formulas agree with belief propagation", "[slow]") {
  for (const auto& [n, k, d] :
       {std::array{10000, 5, 10}, {10000, 3, 6}, {3000, 7, 60}, {40000, 5, 10}}) {
    check_against_beliefs(lllsat::random_formula(n, k, d), {.samples = 512},
                          lllsat::Guarantee::empirical);
  }
  for (const auto& [n, k, d] :
       {std::array{10000, 3, 2}, {10000, 4, 3}, {40000, 5, 4}, {10000, 7, 5}, {5000, 16, 20}}) {
    check_against_beliefs(lllsat::random_formula(n, k, d), {.samples = 512},
                          lllsat::Guarantee::exact);
  }
  check_against_beliefs(lllsat::random_formula(500, 6, 4),
                        {.samples = 512, .method = lllsat::Method::marked},
                        lllsat::Guarantee::empirical);
}

TEST_CASE("Counts of large random formulas agree with belief propagation", "[slow]") {
  using lllsat::Guarantee;
  const auto check = [](const lllsat::Cnf& formula, lllsat::Options options, Guarantee expected) {
    options.delta = 1e-4;
    const auto result = lllsat::count(formula, options);
    CHECK(result.guarantee == expected);
    // Belief propagation itself is good to about 0.05 on this family.
    CHECK(std::abs(result.value.log() - reference::propagate_beliefs(formula).log_count) <
          options.epsilon + 0.05);
  };
  check(lllsat::random_formula(10000, 5, 10), {}, Guarantee::empirical);
  check(lllsat::random_formula(40000, 5, 10), {.epsilon = 2}, Guarantee::empirical);
  check(lllsat::random_formula(200, 6, 4), {.method = lllsat::Method::marked},
        Guarantee::empirical);
  check(lllsat::random_formula(1000, 5, 4), {.require = Guarantee::proven}, Guarantee::proven);
  check(lllsat::random_formula(5000, 16, 20), {}, Guarantee::proven);
}

TEST_CASE("Chains count gadgets and grids within epsilon", "[slow]") {
  const lllsat::Options options{.delta = 1e-6, .method = lllsat::Method::fast};
  CHECK(std::abs(lllsat::count(families::cycle_colouring(151, 4), options).value.log() -
                 families::cycle_colouring_log_count(151, 4)) <= 0.1);
  CHECK(std::abs(lllsat::count(families::grid(16), options).value.log() -
                 families::grid_log_count(16)) <= 0.1);
}

TEST_CASE("Long chains and huge clauses are exact, on the default stack", "[slow]") {
  lllsat::Cnf chain;
  for (int variable = 1; variable < 200000; ++variable) chain.add_clause({-variable, variable + 1});
  CHECK(lllsat::count(chain).value == 200001);
  CHECK(lllsat::sample(chain, {.samples = 2}).guarantee == lllsat::Guarantee::exact);

  lllsat::Cnf wide = lllsat::random_formula(2000, 5, 10);
  std::vector<int> clause(300000);
  std::iota(clause.begin(), clause.end(), 1);
  wide.add_clause(clause);
  CHECK(lllsat::sample(wide).answered());
}

TEST_CASE("Independent parts each get their own method, and the word is the weakest") {
  lllsat::Cnf formula = families::biting();
  families::append(formula, lllsat::random_formula(100, 5, 8), 12);
  families::append(formula, lllsat::random_formula(400, 5, 12, 1), 112);
  families::append(formula, lllsat::random_formula(400, 5, 12, 2), 512);
  const auto drawn = lllsat::sample(formula, {.samples = 10});
  CHECK(drawn.guarantee == lllsat::Guarantee::empirical);
  CHECK(drawn.statistics.parts == 4);
  CHECK(drawn.statistics.methods ==
        std::vector<std::string>{"rejection", "circuit", "glauber chains"});
}
