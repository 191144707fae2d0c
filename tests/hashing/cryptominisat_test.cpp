#include "lllsat/cryptominisat.hpp"

#include "support/catch.hpp"
#include "support/hashed.hpp"

using lllsat::CryptoMiniSat;

TEST_CASE("CryptoMiniSat gives the same answers as the built-in solver") {
  for (const lllsat::Cnf& formula : {hashed::plain(), hashed::projected(), hashed::weighted(),
                                     hashed::with_xors(), hashed::lopsided()}) {
    CHECK(hashed::Counter<CryptoMiniSat>{formula}.count().value ==
          hashed::Counter<>{formula}.count().value);
    CHECK(hashed::keys<CryptoMiniSat>(formula, 100) ==
          hashed::keys<lllsat::BuiltInSolver>(formula, 100));
  }
}

// As for the built-in solver, whose test also shows that a biased pick is rejected.
TEST_CASE("samples through CryptoMiniSat follow the law of enumeration", "[slow]") {
  CHECK(hashed::p_value<CryptoMiniSat>(hashed::plain(), 10'000, {}) > reference::false_alarm);
  CHECK(hashed::p_value<CryptoMiniSat>(hashed::projected(), 10'000, {}) > reference::false_alarm);
}

TEST_CASE("CryptoMiniSat comes back from a hard cell in time for a limit") {
  namespace detail = lllsat::detail;
  const harness::Bench bench{lllsat::random_formula(300, 3, 9)};
  detail::Kernel kernel;
  kernel.problem = bench.problem;
  kernel.hashed = bench.problem.variables;
  lllsat::RandomBits bits = bench.context.streams.open();
  const detail::Watch watch{{}, 0.3, {}};
  CHECK_THROWS_AS(
      detail::list_cell_with<CryptoMiniSat>(kernel, detail::random_hash(300, 150, bits), watch),
      detail::Interrupted);
  CHECK(watch.seconds() < 1.3);
}
