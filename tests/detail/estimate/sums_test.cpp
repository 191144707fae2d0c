// The routes for sums that are too wide to sweep, against counts that are known.

#include <cmath>
#include <cstddef>
#include <numeric>
#include <string>
#include <vector>

#include "lllsat/lllsat.hpp"
#include "lllsat/route/exact_search.hpp"
#include "lllsat/route/frontier_sweep.hpp"
#include "lllsat/route/line_filling.hpp"
#include "lllsat/route/simplification.hpp"
#include "lllsat/route/tilting.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"

TEST_CASE("Tables with margins are counted by filling in lines", "[slow]") {
  // The sweep keeps the sums as sums, and finds them too wide.
  using Lines = lllsat::routes::List<lllsat::routes::Simplification, lllsat::routes::FrontierSweep,
                                     lllsat::routes::LineFilling>;
  const lllsat::Options options{.delta = 1e-6};
  const auto check = [&](const lllsat::Cnf& formula, double truth) {
    const lllsat::CountResult total =
        lllsat::Counter<lllsat::DefaultRng, lllsat::Uniform, Lines>{formula, {}, options}.count();
    CHECK(total.statistics.methods == std::vector<std::string>{"lines"});
    CHECK(std::abs(total.value.log() - std::log(truth)) <= 0.1);
    lllsat::Sampler<lllsat::DefaultRng, lllsat::Uniform, Lines> sampler{formula, {}, options};
    CHECK(sampler.draw(100).answered());
  };
  // Entry 5 of A058527 in the On-Line Encyclopedia of Integer Sequences.
  check(families::margins(std::vector(10, 5), std::vector(10, 5)), 6736218287430460752.0);
  // Darwin's finches on the Galapagos islands, as Chen, Diaconis, Holmes and Liu count them.
  check(families::margins({14, 13, 14, 10, 12, 2, 10, 1, 10, 11, 6, 2, 17},
                          {4, 4, 11, 10, 10, 8, 9, 10, 8, 9, 3, 10, 4, 7, 9, 3, 3}),
        67149106137567626.0);
}

TEST_CASE("Tilting counts a sum far from its mean as the sweep does", "[slow]") {
  lllsat::Cnf formula = families::band(200, 100, 4, 6, 1);
  std::vector<int> all(200);
  std::iota(all.begin(), all.end(), 1);
  lllsat::Cnf bounded = formula;
  formula.add_exactly(55, all);
  bounded.add_at_least(150, all);
  for (const lllsat::Cnf& each : {formula, bounded}) {
    const lllsat::CountResult truth = lllsat::count(each, {.require = lllsat::Guarantee::exact});
    using Inner = lllsat::routes::List<lllsat::routes::Simplification, lllsat::routes::ExactSearch>;
    using Tilted =
        lllsat::routes::List<lllsat::routes::Simplification, lllsat::routes::Tilting<Inner>>;
    const lllsat::CountResult total =
        lllsat::Counter<lllsat::DefaultRng, lllsat::Gibbs, Tilted>{
            each, lllsat::Gibbs{HUGE_VAL}, {.delta = 1e-6}}
            .count();
    CHECK(total.guarantee == lllsat::Guarantee::proven);
    CHECK((total.lower <= truth.value && truth.value <= total.upper));
  }
}
