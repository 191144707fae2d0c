#include "lllsat/formula/cnf.hpp"

#include <climits>
#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <vector>

#include "lllsat/formula/generate.hpp"
#include "lllsat/formula/regime.hpp"
#include "support/catch.hpp"

TEST_CASE("A formula is built clause by clause or in bulk, and a bad literal changes nothing") {
  lllsat::Cnf formula;
  formula.add_clause({1, -4});
  formula.add_clauses(std::vector{2, 3, 0, 0, -7, 0});
  CHECK_THROWS_WITH(formula.add_clause({9, 0}),
                    "0 is not a literal: variables go from 1 to 1073741823");
  CHECK_THROWS_AS(formula.add_clauses(std::vector{9, 0, INT_MIN, 0}), std::invalid_argument);
  CHECK_THROWS_WITH(formula.add_clauses(std::vector{9, 0, 5}), "the last clause ends in 5, not 0");
  CHECK(formula.variable_count() == 7);
  REQUIRE(formula.clause_count() == 4);
  CHECK(formula.clause(2).empty());
  CHECK(formula.clause(3)[0] == -7);
}

TEST_CASE("The regime report finds the paper's threshold") {
  CHECK(lllsat::regime(lllsat::random_formula(2380, 238, 2)).failed() == nullptr);
  const lllsat::Regime outside = lllsat::regime(lllsat::random_formula(2370, 237, 2));
  REQUIRE(outside.failed() != nullptr);
  CHECK(outside.failed()->name == "theorem");
  CHECK(std::abs(outside.failed()->slack - (237 - 20 * std::log2(474) - 60)) < 1e-9);
  CHECK(outside.local_lemma.holds());

  const lllsat::Regime small = lllsat::regime(lllsat::Cnf{4, {{1, 2, 2, 3}, {1, -1}, {-1, 4}}});
  CHECK(std::vector<std::size_t>{small.clauses, small.min_width, small.max_width,
                                 small.max_degree} == std::vector<std::size_t>{2, 2, 3, 2});
  CHECK_FALSE(small.local_lemma.holds());
}
