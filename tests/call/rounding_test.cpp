// Counts and marginals whose weights a double cannot follow.

#include <cmath>
#include <string>

#include "io/reading.hpp"
#include "lllsat/gmp.hpp"
#include "lllsat/lllsat.hpp"
#include "support/catch.hpp"
#include "support/fractions.hpp"

namespace {

using lllsat::Guarantee;

lllsat::Cnf formula_of(const std::string& text) {
  return lllsat::parse_dimacs(reading::lines(text));
}

/// `large` and its negation cancel, and leave 1.
lllsat::Cnf cancelling(const std::string& large) {
  return formula_of("p cnf 2 1 / c p weight 1 1 0 / c p weight -1 -1 0 / c p weight 2 " + large +
                    " 0 / c p weight -2 1 0 / 1 2 0");
}

}  // namespace

TEST_CASE("A count that rounding has eaten is unknown in floats, and exact in fractions") {
  const lllsat::CountResult lost = lllsat::count(cancelling("1e16"));
  CHECK(lost.status == lllsat::Status::unknown);
  CHECK((lost.lower <= 1 && lost.upper >= 1 && lost.confidence == 1));
  const auto whole = lllsat::count_fraction(cancelling("1e16"));
  CHECK((whole.exact == 1 && whole.value == 1 && whole.guarantee == Guarantee::exact));

  const lllsat::CountResult worn = lllsat::count(cancelling("10000000000.1"));
  CHECK(worn.guarantee == Guarantee::proven);
  CHECK((worn.lower < 1 && worn.upper > 1 && worn.upper < 1.001 && worn.confidence == 1));
  CHECK_FALSE(lllsat::count(cancelling("10000000000.1"), {.require = Guarantee::exact}).answered());
}

TEST_CASE("Weights that only rounding makes equal are not taken as equal") {
  // Variable 3 is the and of 1 and 2, so it could be eliminated if its weights were the same.
  const lllsat::Cnf formula = formula_of(
      "p cnf 3 3 / c p weight 1 1 0 / c p weight -1 -1 0 / c p weight 3 1.00000000000000000000001 0"
      " / c p weight -3 1 0 / -3 1 0 / -3 2 0 / 3 -1 -2 0");
  CHECK(lllsat::count_fraction(formula).exact == fractions::power(10, -23));
  CHECK(lllsat::count_fraction(lllsat::parse_dimacs(reading::written(formula))).exact ==
        fractions::power(10, -23));
}

TEST_CASE("The local lemma's interval allows for the size of the weights") {
  std::string text = "p cnf 100 1";
  std::string clause;
  for (int variable = 1; variable <= 100; ++variable) {
    const std::string name = std::to_string(variable);
    ((((text += " / c p weight ") += name) += " 3e100000 0 / c p weight -") += name) +=
        " 1e100000 0";
    (clause += name) += ' ';
  }
  const auto result =
      lllsat::count(formula_of(text + " / " + clause + "0"), {.method = lllsat::Method::perfect});
  REQUIRE(result.guarantee == Guarantee::proven);
  const mpq_class truth = (fractions::power(4, 100) - 1) * fractions::power(10, 10'000'000);
  CHECK((fractions::of(result.lower) <= truth && truth <= fractions::of(result.upper)));
  CHECK(result.upper / result.lower < 1.0001);
}

TEST_CASE("An exact marginal is 0 or 1 only if it must be, however small it is") {
  for (const int followers : {60, 2000}) {
    // Exactly one of 1 and 2; the others each imply 1; the last is impossible.
    lllsat::Cnf formula{2, {{1, 2}, {-1, -2}, {-(followers + 3)}}};
    for (int variable = 3; variable < followers + 3; ++variable) formula.add_clause({-variable, 1});
    const lllsat::MarginalsResult result = lllsat::marginals(formula);
    REQUIRE(result.guarantee == Guarantee::exact);
    const auto tiny = lllsat::WideFloat::power_of_two(-followers);
    CHECK((result.chances[1].when_true / tiny).to_double() == Approx(1).epsilon(1e-14));
    CHECK((result.chances[0].when_false / tiny).to_double() == Approx(1).epsilon(1e-14));
    CHECK((result.marginals[1].probability > 0 && result.marginals[0].probability < 1));
    CHECK((result.marginals.back().probability == 0 && result.chances.back().when_false == 1));
  }
}

TEST_CASE("Weights on determined variables count, and a false claim is refused") {
  const std::string weights = "c p optshow 1 2 3 0 / c p weight 3 1/10 0 / c p weight -3 9/10 0 / ";
  const std::string gate = "p cnf 3 3 / c p show 1 2 0 / " + weights + "-3 1 0 / -3 2 0";
  const lllsat::Cnf formula = formula_of(gate + " / 3 -1 -2 0");
  CHECK(lllsat::count_fraction(formula).exact == mpq_class(14, 5));
  CHECK(lllsat::count_fraction(lllsat::parse_dimacs(reading::written(formula))).exact ==
        mpq_class(14, 5));
  CHECK(lllsat::marginals(formula).marginals[0].probability == Approx(1 / 2.8));
  CHECK(lllsat::sample(formula).samples.variables().size() == 2);
  CHECK_THROWS_WITH(lllsat::count(formula_of(gate)), contains_text("does not determine it"));
}

TEST_CASE("A theta so small that its exponential rounds to 1 still weighs") {
  const lllsat::CountResult result = lllsat::count(
      formula_of("p cnf 1 1 / c p weight 1 1 0 / c p weight -1 -1 0 / 1 0"), lllsat::Gibbs{1e-20});
  CHECK((!result.answered() && result.lower <= 1e-20 && result.upper >= 1e-20));
}

TEST_CASE("A long weight that a double holds is written back whole") {
  const lllsat::Cnf formula = formula_of(
      "p cnf 1 0 / c p weight 1 1/1073741824 0 / c p weight -1 -9.31322574615478515625e-10 0");
  CHECK(lllsat::count_fraction(lllsat::parse_dimacs(reading::written(formula))).exact == 0);
}
