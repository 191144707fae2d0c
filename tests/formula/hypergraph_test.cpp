#include "lllsat/formula/hypergraph.hpp"

#include <cstddef>
#include <stdexcept>
#include <vector>

#include "support/catch.hpp"

TEST_CASE("A hypergraph shows its edges, degrees and neighbours, and marks no switch") {
  const lllsat::Cnf formula{5, {{2, -1}, {1, -1}, {-2, 3}, {3, 2, 4}, {5}}};
  const lllsat::Hypergraph hard{formula};
  CHECK(hard.clause_count() == 4);
  CHECK(hard.edge(0) == std::vector{-1, 2});
  CHECK(hard.degree(2) == 3);
  CHECK(hard.edges_of(4)[0] == 2);
  CHECK(hard.neighbours(1) == std::vector<std::size_t>{0, 2});
  CHECK(hard.neighbours(3).empty());
  CHECK_THROWS_AS(hard.edge(4), std::out_of_range);
  CHECK_THROWS_AS(hard.degree(6), std::out_of_range);

  const lllsat::Hypergraph soft{formula, lllsat::Gibbs{1}};
  CHECK(soft.edge(0) == std::vector{-1, 2, 6});
  CHECK(soft.is_markable(5));
  CHECK_FALSE(soft.is_markable(6));
}
