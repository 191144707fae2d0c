#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <vector>

#include "lllsat/detail/chains/perfect/perfect_sampler.hpp"
#include "lllsat/detail/chains/sliced/chain_source.hpp"
#include "lllsat/detail/chains/sliced/make_rows.hpp"
#include "lllsat/detail/chains/sliced/sliced_glauber.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"

TEST_CASE("Packed rows give the same samples as plain ones") {
  using namespace lllsat::detail;
  // Its variables need all three bytes, and it has a wide clause.
  constexpr int first = 66'000;
  lllsat::Cnf formula = lllsat::random_formula(600, 5, 3);
  for (int variable = 1; variable < 300; ++variable)
    formula.add_clause({variable, -(first + variable), first + variable + 1, -(300 + variable)});
  std::vector<int> wide(20);
  std::iota(wide.begin(), wide.end(), first + 400);
  formula.add_clause(wide);
  harness::Bench bench{formula};
  const auto plain = bench.rows();
  bench.context.memory_limit = 100'000;
  const auto packed = bench.rows();
  bench.context.memory_limit = std::uint64_t{1} << 30U;
  REQUIRE(plain->packed.size() == 0);
  REQUIRE(packed->others.size() == 0);

  const auto draw = [&](const Source& source, std::size_t lanes) {
    std::vector<Word> values(bench.problem.variables);
    source.draw(values, lanes, bench.context.streams, bench.watch);
    return values;
  };
  // Cooling, repair, and then sweeps of all lanes or of a few.
  const auto chains = [&](const auto& rows) {
    return ChainSource{std::make_shared<SlicedGlauber>(rows, bench.context), {2, 100, 2}};
  };
  for (const std::size_t lanes : {std::size_t{1}, lane_count})
    CHECK((draw(chains(plain), lanes) == draw(chains(packed), lanes)));
  const auto exact = [&](const auto& rows) {
    const auto source = try_bounding(rows, 200, bench.context);
    REQUIRE(source);
    return draw(*source, 1);
  };
  CHECK((exact(plain) == exact(packed)));
}
