#include "lllsat/detail/chains/sliced/sliced_glauber.hpp"
#include "lllsat/detail/chains/checks/convergence.hpp"
#include "lllsat/detail/chains/sliced/chain_source.hpp"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <memory>
#include <numeric>
#include <vector>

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
