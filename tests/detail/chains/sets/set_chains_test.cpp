#include <cmath>
#include <cstddef>
#include <initializer_list>
#include <numeric>
#include <vector>

#include "support/catch.hpp"
#include "support/chains.hpp"
#include "support/families.hpp"

namespace {

lllsat::LiteralWeights leaning(std::initializer_list<int> literals) {
  lllsat::LiteralWeights weights;
  for (const int literal : literals) weights.set(literal, 2 + 0.1 * literal);
  return weights;
}

const lllsat::Options only_chains{.samples = 4000, .delta = 1e-6, .method = lllsat::Method::fast};

/// Domino tilings of a grid, which is a ring if its last column is `joined` to its first.
lllsat::Cnf dominoes(int rows, int columns, bool joined) {
  std::vector<std::vector<int>> covering(static_cast<std::size_t>(rows * columns));
  int places = 0;
  const auto place = [&](int cell, int other) {
    ++places;
    for (const int each : {cell, other}) covering[static_cast<std::size_t>(each)].push_back(places);
  };
  for (int cell = 0; cell < rows * columns; ++cell) {
    if (joined || (cell + 1) % columns != 0)
      place(cell, cell / columns * columns + (cell + 1) % columns);
    if (cell + columns < rows * columns) place(cell, cell + columns);
  }
  lllsat::Cnf formula;
  for (const std::vector<int>& choices : covering) formula.add_exactly(1, choices);
  return formula;
}

/// Each variable's share of the samples lies within 5.5 standard errors of its exact chance, which
/// a right sampler misses once in 100,000 tests of 250 variables.
void check_shares(const lllsat::SampleResult& drawn, const lllsat::MarginalsResult& exact) {
  REQUIRE(drawn.answered());
  const auto samples = static_cast<double>(drawn.samples.size());
  for (const lllsat::Marginal& marginal : exact.marginals) {
    double seen = 0;
    for (const lllsat::SampleView sample : drawn.samples)
      seen += sample.value(marginal.variable) ? 1 : 0;
    const double variance = samples * marginal.probability * (1 - marginal.probability);
    CHECK(std::abs(seen - samples * marginal.probability) <= 5.5 * std::sqrt(variance + 1));
  }
}

}  // namespace

TEST_CASE("Exactly-one groups move as blocks") {
  harness::check_chains(families::cycle_colouring(4, 4), lllsat::Uniform{}, true);
  harness::check_chains(families::cycle_colouring(4, 4), leaning({1, -2, 7, 12, -13}), true);
}

TEST_CASE("A gate moves with its inputs") {
  // 5 = 1 xor 2, 7 = 6 and 4, 13 = or of 8 to 12; the last three clauses use them.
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
  harness::check_chains(formula, lllsat::Uniform{}, true);
  harness::check_chains(formula, leaning({1, -4, -8, -9, -10}), true);
}

TEST_CASE("Chains cross between two phases of unequal weight") {
  lllsat::Cnf formula;
  families::add_magnet(formula, 12, 1.1);
  harness::check_chains(formula, lllsat::Gibbs{1.5}, true);
  // Costs with no common unit, a field among them, and a hard clause.
  formula.add_soft_clause({-3}, 0.377);
  formula.add_soft_clause({1, -5, 9}, 2.1);
  formula.add_clause({2, -4, 6});
  harness::check_chains(formula, lllsat::Gibbs{0.4}, true);
}

TEST_CASE("Flipping all variables does not hide two magnets that cannot turn apart", "[slow]") {
  lllsat::Cnf formula;
  families::add_magnet(formula, 30, 1);
  families::add_magnet(formula, 30, 1, 30);
  formula.add_soft_clause({1, -31}, 2);
  formula.add_soft_clause({-1, 31}, 2);
  lllsat::Options options = only_chains;
  options.effort = 0.05;
  CHECK(lllsat::sample(formula, lllsat::Gibbs{1}, options).status == lllsat::Status::unknown);
}

TEST_CASE("A pilot finds the repairs that turn dominoes and chains of gates", "[slow]") {
  const lllsat::Cnf board = dominoes(8, 8, false);
  check_shares(lllsat::sample(board, only_chains), lllsat::marginals(board));

  // Weights keep the outputs from being simplified away.
  lllsat::Cnf gates{12, {{1, 4, -9}, {-2, 7, 12}}};
  for (int output = 3; output < 12; output += 2) {
    gates.add_xor({-output, output - 1, output - 2});
    gates.set_weight(output, 1.5);
  }
  const lllsat::SampleResult drawn = lllsat::sample(gates, only_chains);
  REQUIRE(drawn.answered());
  CHECK(reference::p_value(reference::enumerate(gates), harness::histogram(drawn.samples)) >
        reference::false_alarm);
}

TEST_CASE("Repairs that leave the solutions in pieces earn nothing", "[slow]") {
  // Around a ring, no local move changes how the dominoes wind.
  lllsat::Options options = only_chains;
  options.effort = 0.2;
  CHECK(lllsat::sample(dominoes(6, 12, true), options).status == lllsat::Status::unknown);
}
