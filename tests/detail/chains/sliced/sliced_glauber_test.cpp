#include "lllsat/detail/chains/sliced/sliced_glauber.hpp"
#include "lllsat/detail/chains/sliced/chain_source.hpp"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <vector>

#include "support/catch.hpp"
#include "support/chains.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"

TEST_CASE("Bit-sliced chains sample and count right under each weighting") {
  harness::check_chains(families::biting(), lllsat::Uniform{}, false);
  harness::check_chains(families::biting(), lllsat::Gibbs{1.5}, false);
  harness::check_chains(families::biting(), harness::Lopsided{}, false);
}

TEST_CASE("Only fair variables that are often pinned take more coins") {
  using namespace lllsat::detail;
  // Variables 1 to 200 are in ten clauses each, and 1 is weighted. Variable 201 is nearly always
  // true, so 202 is nearly always free, though its clauses are short.
  lllsat::Cnf formula = lllsat::random_formula(200, 5, 10);
  formula.set_weight(1, 2);
  for (int other = 203; other < 250; ++other) formula.add_clause({201, other});
  for (int other = 250; other < 260; ++other) formula.add_clause({201, 202, other});
  const harness::Bench bench{formula};
  const auto paces = choose_paces(bench.problem, Prior{bench.problem}, bench.watch);
  CHECK(paces[0] == 1);
  CHECK(paces[201] == 1);
  CHECK(std::accumulate(&paces[1], &paces[200], 0) > 2 * 199);
}

TEST_CASE("The first few chains go alone as they do in a whole batch") {
  using namespace lllsat::detail;
  lllsat::Cnf formula = lllsat::random_formula(300, 5, 10);
  formula.set_weight(7, 3);
  // A wide clause that often binds.
  std::vector<int> wide(20);
  std::iota(wide.begin(), wide.end(), 301);
  formula.add_clause(wide);
  for (const int variable : wide) formula.set_weight(variable, 0.05);
  const harness::Bench bench{formula};
  const ChainSource source{std::make_shared<SlicedGlauber>(bench.rows(), bench.context),
                           {0, 1000, 9}};
  const auto draw = [&](std::size_t lanes, std::size_t kept) {
    std::vector<Word> values(bench.problem.variables);
    source.draw(values, lanes, bench.context.streams, bench.watch);
    std::vector<std::uint64_t> first;
    first.reserve(values.size());
    for (const Word& value : values) first.push_back(value.limbs[0] << (64 - kept));
    return first;
  };
  for (const std::size_t few : {1U, 8U, 9U, 64U}) CHECK(draw(few, few) == draw(lane_count, few));
}
