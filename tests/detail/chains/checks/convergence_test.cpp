#include "lllsat/detail/chains/checks/convergence.hpp"
#include "lllsat/detail/chains/sliced/sliced_glauber.hpp"

#include <cmath>
#include <cstdint>
#include <string>

#include "support/belief.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"

namespace {

/// Why the pilot gave up, or nothing if the chains passed.
std::string pilot_failure(const lllsat::Cnf& formula, std::uint64_t memory_limit = 1'000'000'000) {
  harness::Bench bench{formula};
  bench.context.memory_limit = memory_limit;
  try {
    const lllsat::detail::SlicedGlauber chains{bench.rows(), bench.context};
    measure_convergence(chains, 2e7, bench.context);
    return "";
  } catch (const lllsat::detail::GaveUp& failure) {
    return failure.reason;
  }
}

bool mentions(const std::string& text, const char* word) {
  return text.find(word) != std::string::npos;
}

}  // namespace

TEST_CASE("A forced variable passes the checks, and one frozen both ways does not") {
  lllsat::Cnf forced = lllsat::random_formula(300, 5, 10);
  for (const int a : {1, -1}) {
    for (const int b : {2, -2}) forced.add_clause({301, a, b});
  }
  CHECK(pilot_failure(forced).empty());
  CHECK(mentions(pilot_failure(families::two_phases(400, 10, 10)), "frozen at different values"));
}

TEST_CASE("A pilot that is short of memory still sees two phases, and asks for longer runs") {
  using namespace lllsat::detail;
  const auto sweeps = [](const lllsat::Cnf& formula, std::uint64_t memory_limit) {
    harness::Bench bench{formula};
    bench.context.memory_limit = memory_limit;
    const SlicedGlauber chains{bench.rows(), bench.context};
    return measure_convergence(chains, 1e7, bench.context).sweeps;
  };
  const lllsat::Cnf formula = lllsat::random_formula(1000, 5, 10);
  CHECK(sweeps(formula, 1'000'000) > sweeps(formula, 1'000'000'000));
  CHECK_THROWS_AS(sweeps(families::two_phases(400, 10, 10), 500'000), GaveUp);
  CHECK(mentions(pilot_failure(families::two_phases(400, 10, 10), 500'000), "keep a correlation"));
}

TEST_CASE("An ordered phase is seen whatever signs its variables have", "[slow]") {
  CHECK(mentions(pilot_failure(families::ordered_phase()), "frozen at different values"));
}

TEST_CASE("Runs are long enough for a slow mode among a few variables", "[slow]") {
  // Sixteen spins that each pay e^-0.25 for every one that they disagree with, beside a fast
  // formula.
  constexpr int spins = 16;
  lllsat::Cnf formula{spins};
  families::append(formula, lllsat::random_formula(500, 5, 10), spins);
  for (int a = 1; a <= spins; ++a) {
    formula.set_weight(a, std::exp(0.4));
    for (int b = 1; b <= spins; ++b) {
      if (a == b) continue;
      const int excuse = formula.variable_count() + 1;
      formula.add_clause({a, -b, excuse});
      formula.set_weight(excuse, std::exp(-0.25));
      formula.set_weight(-excuse, -std::expm1(-0.25));
    }
  }
  double total = 0;
  double up = 0;
  double ways = 1;
  for (int k = 0; k <= spins; ++k) {
    const double weight = ways * std::exp(0.4 * k - 0.25 * k * (spins - k));
    total += weight;
    up += weight * k / spins;
    ways *= (spins - k) / (k + 1.0);
  }
  const auto result = lllsat::marginals(
      formula, {.epsilon = 0.2, .delta = reference::false_alarm, .method = lllsat::Method::fast});
  REQUIRE(result.answered());
  CHECK(result.marginals[0].lower <= up / total);
  CHECK(result.marginals[0].upper >= up / total);
}

TEST_CASE("Traps get the right answer, or unknown with a lower bound that holds", "[slow]") {
  const lllsat::Options options{.samples = 512,
                                .delta = reference::false_alarm,
                                .method = lllsat::Method::fast,
                                .effort = 0.05};
  // In each trap `literal` is true in all but a thousandth of the solutions.
  const auto check_trap = [&](const lllsat::Cnf& formula, int literal, double log_count,
                              double slack) {
    const lllsat::SampleResult drawn = lllsat::sample(formula, options);
    int trues = 0;
    for (const lllsat::SampleView sample : drawn.samples) trues += sample.value(literal) ? 1 : 0;
    CHECK((drawn.answered() ? trues > 500 : drawn.status == lllsat::Status::unknown));
    const lllsat::CountResult result = lllsat::count(formula, options);
    CHECK(result.confidence > 0.99);
    CHECK(result.lower.log() <= log_count + slack);
    CHECK((result.answered() ? result.upper.log() >= log_count - slack
                             : result.status == lllsat::Status::unknown));
  };
  SECTION("unequal phases") {
    // The sparser phase holds all but e^-12 of the solutions.
    const auto sparser = reference::propagate_beliefs(lllsat::random_formula(1000, 5, 10, 1));
    check_trap(families::two_phases(1000, 10, 12), 1001, sparser.log_count, 0.05);
  }
  SECTION("a hidden cluster behind a frozen variable, or behind a pattern of free ones") {
    for (const int door : {1, 2, 3, 5})
      check_trap(families::hidden_cluster(door), 1, families::hidden_cluster_log_count(door), 0);
  }
  SECTION("the same, where the pattern's literals are each usual or each rare") {
    for (const double weight : {3.0, 0.1}) {
      lllsat::Cnf formula = families::hidden_cluster(2);
      for (const int key : {1, 2}) formula.set_weight(key, weight);
      check_trap(formula, 1, 500 * std::log(8.0) + 2 * std::log(weight), 1e-6);
    }
  }
  SECTION("a heavy cluster behind a very light literal") {
    lllsat::Cnf formula;
    families::append(formula, families::disjoint(500, 3), 1, {1});
    formula.set_weight(1, 1e-9);
    for (int key = 1502; key < 1532; ++key) {
      formula.add_clause({-1, key});
      formula.set_weight(key, 0.99);
      formula.set_weight(-key, 0.01);
    }
    check_trap(formula, 1, std::log(1e-9) + 30 * std::log(0.99) + 500 * std::log(8.0), 0);
  }
}

TEST_CASE("A planted solution that outweighs all soft violations is not overlooked", "[slow]") {
  // Free assignments weigh about e^-30 in all, and the planted one weighs 1.
  const lllsat::Cnf formula = families::planted_parity(500, 2000);
  const lllsat::Options options{.method = lllsat::Method::fast};
  CHECK(mentions(lllsat::sample(formula, lllsat::Gibbs{0.42}, options).reason,
                 "neither enter nor leave"));
  const lllsat::CountResult result = lllsat::count(formula, lllsat::Gibbs{0.42}, options);
  CHECK_FALSE(result.answered());
  CHECK(result.lower.log() > -1e-6);
}
