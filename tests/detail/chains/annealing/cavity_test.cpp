#include "lllsat/detail/chains/annealing/cavity.hpp"
#include "lllsat/detail/support/significance.hpp"

#include <cmath>
#include <cstddef>
#include <vector>

#include "lllsat/detail/chains/sliced/sliced_glauber.hpp"
#include "lllsat/detail/support/statistics.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"

namespace {

using namespace lllsat::detail;

/// The sums of 512 chains at `softness`, measured as if they were at `claimed`.
Cavity::Sums measured(const lllsat::Cnf& formula, double softness, double claimed) {
  const harness::Bench bench{formula};
  const SlicedGlauber chains{bench.rows(), bench.context};
  const std::vector<LiteralRole> roles = choose_roles(chains.rows(), bench.watch);
  Cavity cavity{chains.rows(), roles, bench.context.simd};
  Buffer<Word> values{bench.problem.variables};
  Batch batch{values.span(), bench.context.streams.open(), bench.watch};
  chains.scatter(batch, false);
  LaneValues told{};
  told.fill(claimed);
  for (int sweep = 0; sweep < 60; ++sweep) {
    chains.soften(batch, softness);
    if (sweep >= 40) cavity.measure(batch, told);
  }
  return cavity.sums();
}

bool has_mean_zero(const LaneValues& values) {
  const Moments moments{values};
  return std::abs(moments.mean()) <
         two_sided_quantile(reference::false_alarm) * moments.standard_error();
}

}  // namespace

TEST_CASE("The control variate has mean zero, where clauses overlap and weights lean too") {
  lllsat::Cnf weighted = families::band(600, 900, 4, 10, 2);
  for (int variable = 1; variable <= 600; variable += 7) weighted.set_weight(variable, 0.4);
  for (const lllsat::Cnf& formula : {weighted, lllsat::random_formula(300, 3, 5)}) {
    CHECK(has_mean_zero(measured(formula, 0.125, 0.125).control));
    CHECK(has_mean_zero(measured(formula, 0.5, 0.5).control));
  }
  CHECK_FALSE(has_mean_zero(measured(lllsat::random_formula(300, 3, 5), 0.5, 0.25).control));
}

TEST_CASE("The control variate explains much of the noise of a sparse formula") {
  const Cavity::Sums sums = measured(lllsat::random_formula(3000, 5, 5), 0.5, 0.5);
  Slope slope;
  for (std::size_t lane = 0; lane < lane_count; ++lane) slope.add(sums.control[lane], sums.g[lane]);
  const double explained = std::pow(slope.value(), 2) * Moments{sums.control}.variance();
  CHECK(slope.value() > 0);
  CHECK(explained > Moments{sums.g}.variance() / 3);
}
