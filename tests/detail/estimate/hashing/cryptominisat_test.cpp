#include "lllsat/cryptominisat.hpp"

#include <optional>

#include "io/reading.hpp"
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

TEST_CASE("CryptoMiniSat counts right where dense xors meet clauses") {
  const lllsat::Cnf reported = lllsat::parse_dimacs(reading::lines(
      "p cnf 12 9 / -3 -6 0 / -9 6 -5 11 0 / -9 6 -11 -6 0 / 2 2 -7 -9 0 / -9 -9 -10 0"
      " / x 1 4 9 10 11 0 / x 2 4 6 7 8 9 10 12 0 / x 2 3 5 6 7 11 0 / x 1 3 5 6 8 12 0"));
  CHECK(hashed::Counter<CryptoMiniSat>{reported}.count().value.to_double() == Approx(164));
  for (unsigned seed = 1; seed <= 100; ++seed) {
    lllsat::Cnf formula = lllsat::random_formula(12, 4, 2, seed);
    // Three xors leave few enough solutions to be listed whole.
    hashed::add_dense_xors(formula, static_cast<int>(3 + seed % 3), seed);
    CAPTURE(seed);
    CHECK(hashed::Counter<CryptoMiniSat>{formula}.count().value.to_double() ==
          Approx(reference::total(reference::enumerate(formula))));
  }
}

namespace {

// Stops the call when CryptoMiniSat first comes back with no verdict.
struct Impatient : CryptoMiniSat {
  using CryptoMiniSat::CryptoMiniSat;

  static inline lllsat::StopSource stop;
  static inline int pauses = 0;

  std::optional<bool> solve() {
    const std::optional<bool> verdict = CryptoMiniSat::solve();
    if (!verdict && ++pauses == 1) stop.request_stop();
    return verdict;
  }
};

}  // namespace

TEST_CASE("CryptoMiniSat comes back from a hard cell, so that a stop can act") {
  namespace detail = lllsat::detail;
  const harness::Bench bench{lllsat::random_formula(300, 3, 9)};
  detail::Kernel kernel;
  kernel.problem = bench.problem;
  kernel.hashed = bench.problem.variables;
  lllsat::RandomBits bits = bench.context.streams.open();
  const detail::Watch watch{Impatient::stop.get_token(), detail::infinity, {}};
  CHECK_THROWS_AS(
      detail::list_cell_with<Impatient>(kernel, detail::random_hash(300, 150, bits), watch),
      detail::Interrupted);
  CHECK(Impatient::pauses == 1);
}
