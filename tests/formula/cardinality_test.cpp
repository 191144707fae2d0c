#include <numeric>
#include <vector>

#include "io/reading.hpp"
#include "lllsat/gmp.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"

TEST_CASE("Each bound on each few variables leaves the binomial counts") {
  for (const int size : {0, 1, 2, 7, 40}) {
    std::vector<int> literals(static_cast<std::size_t>(size));
    std::iota(literals.begin(), literals.end(), 1);
    mpz_class below = 0;
    for (int bound = -1; bound <= size + 1; ++bound) {
      CAPTURE(size, bound);
      mpz_class at = 0;
      if (bound >= 0)
        mpz_bin_uiui(at.get_mpz_t(), static_cast<unsigned>(size), static_cast<unsigned>(bound));
      lllsat::Cnf most;
      lllsat::Cnf least;
      lllsat::Cnf exactly;
      most.add_at_most(bound, literals);
      least.add_at_least(bound, literals);
      exactly.add_exactly(bound, literals);
      CHECK(lllsat::count_whole(most).exact == mpz_class(below + at));
      CHECK(lllsat::count_whole(least).exact ==
            mpz_class((mpz_class(1) << static_cast<unsigned>(size)) - below));
      CHECK(lllsat::count_whole(lllsat::parse_dimacs(reading::written(exactly))).exact == at);
      below += at;
    }
  }
}

TEST_CASE("A bound stays hard, and its helpers take no number of the user's") {
  lllsat::Cnf formula;
  formula.add_exactly(2, {1, 2, 3, 4});
  CHECK(formula.variable_count() == 4);
  formula.add_clause({5, 1});
  CHECK(lllsat::count(formula).value == 9);
  CHECK(lllsat::count(formula, lllsat::Gibbs{0}).value == 12);
  CHECK(lllsat::sample(formula, {.extend = true}).samples.variables().size() == 5);
  CHECK(reading::count_of("p knf 3 1 / k 2 1 -2 / 3 0") == 4);
  CHECK(reading::count_of("p knf 3 1 / k -7 -1 -2 -3 0") == 8);
  const std::string knf = reading::lines("p knf 3 2 / 1 0 / k 2 1 -2 3 0 / ");
  CHECK(reading::written(lllsat::parse_dimacs(knf)) == knf);
  CHECK_THROWS_WITH(reading::count_of("p cnf 3 1 / k 1.5 2 0"), contains_text("expected a bound"));
}
