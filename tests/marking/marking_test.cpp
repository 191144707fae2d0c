#include "lllsat/marking/marking.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <utility>

#include "lllsat/formula/generate.hpp"
#include "lllsat/marking/fitted_marking.hpp"
#include "support/catch.hpp"

namespace {

std::pair<long, long> range_of_marked(const lllsat::Cnf& formula, const lllsat::Marking& marking) {
  std::pair<long, long> range{1000, 0};
  for (std::size_t index = 0; index < formula.clause_count(); ++index) {
    const auto clause = formula.clause(index);
    const long marked = std::count_if(clause.begin(), clause.end(), [&](int literal) {
      return std::binary_search(marking.begin(), marking.end(), std::abs(literal));
    });
    range = {std::min(range.first, marked), std::max(range.second, marked)};
  }
  return range;
}

}  // namespace

TEST_CASE("The Moser-Tardos marker meets both thresholds, or says that it did not") {
  const lllsat::Cnf formula = lllsat::random_formula(1000, 10, 3);
  const lllsat::Hypergraph hypergraph{formula, lllsat::Gibbs{1}};
  lllsat::DefaultRng generator;
  lllsat::RandomBits bits{generator};
  const auto marking = moser_tardos_marking(hypergraph, {.min_marked = 4, .min_unmarked = 2}, bits);
  REQUIRE(marking);
  const auto [least, most] = range_of_marked(formula, *marking);
  CHECK(least >= 4);
  CHECK(most <= 8);
  CHECK(marking->back() <= 1000);  // no switch is marked
  CHECK_FALSE(moser_tardos_marking(hypergraph, {.min_marked = 6, .min_unmarked = 5}, bits));
  CHECK_FALSE(moser_tardos_marking(
      hypergraph, {.min_marked = 5, .min_unmarked = 5, .max_resamplings = 100}, bits));
}

TEST_CASE("A fitted marking leaves many variables unmarked, but few in any clause") {
  lllsat::DefaultRng generator;
  lllsat::RandomBits bits{generator};
  for (const auto& [width, degree] : {std::pair{6, 4}, {7, 8}, {3, 6}}) {
    const lllsat::Cnf formula = lllsat::random_formula(2100, width, degree);
    const lllsat::Marking marking = fitted_marking(lllsat::Hypergraph{formula}, bits);
    CHECK(marking.size() < 1900);
    CHECK(range_of_marked(formula, marking).first >= width - 2);
  }
}
