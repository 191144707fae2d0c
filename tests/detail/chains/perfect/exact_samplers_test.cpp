#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <vector>

#include "lllsat/detail/chains/perfect/perfect_sampler.hpp"
#include "lllsat/detail/chains/perfect/rejection.hpp"
#include "lllsat/detail/chains/sliced/chain_source.hpp"
#include "lllsat/detail/chains/sliced/sliced_glauber.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"

namespace {

template <class Weighting>
void check_exact_samplers(const lllsat::Cnf& formula, const Weighting& weighting,
                          std::uint64_t batches) {
  const harness::Bench bench{formula, weighting};
  const reference::Law law = reference::enumerate(formula, weighting);
  const auto rejection = try_rejection(bench.problem, 1e6, bench.context);
  REQUIRE(rejection);
  CHECK(reference::p_value(law, bench.draw(*rejection, batches)) > reference::false_alarm);
  const auto bounding = try_bounding(bench.rows(), 2000, bench.context);
  REQUIRE(bounding);
  CHECK(reference::p_value(law, bench.draw(*bounding, batches)) > reference::false_alarm);
}

}  // namespace

TEST_CASE("A million exact samples pass chi-square under each weighting", "[slow]") {
  // From nothing known, the bounding chain needs some variables of one sign to make a start.
  const lllsat::Cnf formula{12,
                            {{1, 2, -3},
                             {1, 4, 5},
                             {3, -4, 6},
                             {-2, -5, 7},
                             {6, -7, 8},
                             {2, 6, -9},
                             {-8, 9, 10},
                             {1, -10, 11},
                             {5, -11, -12},
                             {-3, 7, -12},
                             {4, 8, 11},
                             {6, 7}}};
  check_exact_samplers(formula, lllsat::Uniform{}, 2000);
  check_exact_samplers(formula, lllsat::Gibbs{1.5}, 2000);
  check_exact_samplers(formula, harness::Lopsided{}, 2000);
}

TEST_CASE("Exact samplers read a wide clause in place") {
  lllsat::Cnf formula{18, {{1, -2}, {-3, -4, 5}}};
  std::vector<int> wide(18);
  std::iota(wide.begin(), wide.end(), 1);
  formula.add_clause(wide);
  lllsat::LiteralWeights mostly_false;
  for (const int variable : wide) mostly_false.set(variable, 0.1);
  check_exact_samplers(formula, mostly_false, 100);
}

TEST_CASE("The bounding sampler is exact even when most attempts fail, with or without replay") {
  const lllsat::Cnf formula = families::grid(3);
  const harness::Bench bench{formula};
  const reference::Law law = reference::enumerate(formula);
  const std::vector<bool> corners{true, false, true, false, true, false, true, false, true};
  for (const std::size_t segment : {3U, 1U}) {
    const lllsat::detail::PerfectSampler shallow{bench.rows(), corners, 3, segment,
                                                 lllsat::Simd::automatic};
    CHECK(reference::p_value(law, bench.draw(shallow, 400)) > reference::false_alarm);
  }
  // A run as short, with no certificate, are visibly biased.
  const auto chains = std::make_shared<lllsat::detail::SlicedGlauber>(bench.rows(), bench.context);
  CHECK(reference::p_value(law, bench.draw(lllsat::detail::ChainSource{chains, {0, 100, 1}}, 400)) <
        reference::false_alarm);
}

TEST_CASE("The exact samplers decline what they cannot do") {
  const harness::Bench dense{lllsat::random_formula(500, 5, 20)};
  CHECK_FALSE(try_rejection(dense.problem, 1e6, dense.context));
  CHECK_FALSE(try_bounding(dense.rows(), 200, dense.context));
  const harness::Bench contradiction{lllsat::Cnf{2, {{1}, {-1, 2}, {-2}}}};
  CHECK_FALSE(try_rejection(contradiction.problem, 1e5, contradiction.context));
  CHECK_FALSE(try_bounding(contradiction.rows(), 200, contradiction.context));
}
