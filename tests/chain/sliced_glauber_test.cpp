#include "lllsat/chain/sliced_glauber.hpp"
#include "lllsat/chain/chain_source.hpp"
#include "lllsat/checks/convergence.hpp"

#include <cmath>
#include <initializer_list>
#include <memory>

#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"

namespace {

/// The law of the samples and the annealed count, both against enumeration.
template <class Weighting>
void check_sliced_chains(const lllsat::Cnf& formula, const Weighting& weighting, bool has_gadgets) {
  using namespace lllsat::detail;
  const harness::Bench bench{formula, weighting};
  const reference::Law law = reference::enumerate(formula, weighting);
  const auto chains = std::make_shared<SlicedGlauber>(bench.rows(), bench.context);
  CHECK(chains->has_gadgets() == has_gadgets);
  const RunLength length = measure_convergence(*chains, 1e8, bench.context);
  CHECK(reference::p_value(law, bench.draw(ChainSource{chains, length}, 300)) >
        reference::false_alarm);

  Bounds bounds{std::log(reference::false_alarm)};
  Annealer annealer{*chains, bounds, bench.context};
  const Estimate estimate =
      annealer.estimate({0.05, reference::false_alarm}, length, annealer.trial());
  CHECK(std::abs(estimate.log_count - std::log(reference::total(law))) <= 0.05);
  CHECK(bounds.lower() <= std::log(reference::total(law)));
}

lllsat::LiteralWeights leaning(std::initializer_list<int> literals) {
  lllsat::LiteralWeights weights;
  for (const int literal : literals) weights.set(literal, 2 + 0.1 * literal);
  return weights;
}

}  // namespace

TEST_CASE("Bit-sliced chains sample and count right under each weighting") {
  check_sliced_chains(families::biting(), lllsat::Uniform{}, false);
  check_sliced_chains(families::biting(), lllsat::Gibbs{1.5}, false);
  check_sliced_chains(families::biting(), harness::Lopsided{}, false);
}

TEST_CASE("Exactly-one groups move as blocks") {
  check_sliced_chains(families::cycle_colouring(4, 4), lllsat::Uniform{}, true);
  check_sliced_chains(families::cycle_colouring(4, 4), leaning({1, -2, 7, 12, -13}), true);
}

TEST_CASE("Gate outputs follow their inputs") {
  // 5 = 1 xor 2, 6 = 5 xor 3, 7 = 6 and 4, 13 = or of 8 to 12; the last three clauses use them.
  lllsat::Cnf formula{13,
                      {{-7, 6},
                       {-7, 4},
                       {7, -6, -4},
                       {-13, 8, 9, 10, 11, 12},
                       {7, 1, -13, 3},
                       {-5, -8, -9},
                       {2, -4, -10, -6}}};
  for (int input = 8; input <= 12; ++input) formula.add_clause({13, -input});
  formula.add_xor({-5, 1, 2});
  formula.add_xor({-6, 5, 3});
  check_sliced_chains(formula, lllsat::Uniform{}, true);
  check_sliced_chains(formula, leaning({1, -4, -8, -9, -10}), true);
}
