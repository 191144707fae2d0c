#include "lllsat/detail/chains/reveal/sandwich.hpp"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <numeric>
#include <random>
#include <vector>

#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"

namespace sandwich_test {
namespace {

using namespace lllsat::detail;

template <class Weighting = lllsat::Uniform>
Estimate sandwich(const lllsat::Cnf& formula, std::size_t depth, Accuracy accuracy,
                  const Weighting& weighting = {}, unsigned threads = 1) {
  harness::Bench bench{formula, weighting};
  bench.context.threads = threads;
  Meter meter{bench.watch};
  const Revealer revealer{bench.problem, meter};
  return Sandwich{bench.rows(), revealer, depth, accuracy, bench.context}.estimate();
}

// Twelve copies of a formula that can be enumerated. Its clauses come in threes, so a Lopsided
// weighting treats each copy alike, and its variables in fives.
template <class Weighting>
void check_count(const Weighting& weighting) {
  constexpr int copies = 12;
  const lllsat::Cnf block{10,
                          {{1, 2, 3},
                           {-1, 4, 5, 6},
                           {2, -4, 7, 8},
                           {3, 5, -8, 9, 10},
                           {-2, 6, -9, 10},
                           {1, -7, -10, 4}}};
  lllsat::Cnf formula{0};
  for (int copy = 0; copy < copies; ++copy) families::append(formula, block, 10 * copy);
  const double truth = copies * std::log(reference::total(reference::enumerate(block, weighting)));
  const Estimate estimate = sandwich(formula, 30, {0.03, reference::false_alarm}, weighting);
  CHECK(estimate.guarantee == lllsat::Guarantee::proven);
  CHECK(estimate.error <= 0.03);
  CHECK(std::abs(estimate.log_count - truth) <= estimate.error);
}

TEST_CASE("The sandwich holds the enumerated count under each weighting") {
  check_count(lllsat::Uniform{});
  check_count(lllsat::Gibbs{1.5});
  check_count(harness::Lopsided{});
}

TEST_CASE("The sandwich does not close over solutions that annealing misses") {
  // Nearly all the weight has the last variable true, which frees the others. A free draw has it
  // so rarely that no cooling run does, and heating from free coins confirms the wrong count.
  constexpr int door = 25;
  lllsat::Cnf formula{door};
  for (int variable = 1; variable < door; ++variable) formula.add_clause({variable, door});
  lllsat::LiteralWeights weights;
  for (int variable = 1; variable < door; ++variable) weights.set(-variable, 2);
  weights.set(door, 1e-8);
  const double truth = std::log(1 + 1e-8 * std::pow(3, door - 1));
  const Accuracy accuracy{0.5, reference::false_alarm};
  const harness::Bench bench{formula, weights};
  const auto estimate_with = [&](const Problem& believed) {
    Meter meter{bench.watch};
    const Revealer revealer{believed, meter};
    return Sandwich{bench.rows(), revealer, 3, accuracy, bench.context}.estimate();
  };
  CHECK_THROWS_AS(estimate_with(bench.problem), GaveUp);
  const Estimate tossed = estimate_with({bench.problem.variables, {}, bench.problem.weights, {}});
  CHECK(std::abs(tossed.log_count - truth) > tossed.error);
}

TEST_CASE("The sandwich does not close on runs that have not healed") {
  // The two variables are equal, so every run spoils both. Unknown variables read as true, which
  // is a solution here, and heating from it would close on the right count.
  const lllsat::Cnf formula{2, {{1, -2}, {-1, 2}}};
  CHECK_THROWS_AS(sandwich(formula, 0, {0.3, 0.05}), GaveUp);
}

TEST_CASE("Both bounds of the sandwich pay for half of delta") {
  // The one clause next to never binds, so every run weighs 1. A bound from n such scores lies at
  // least log(2 / delta) / n below them. Half the runs cool, and eight that heat make one score.
  constexpr int variables = 50;
  constexpr double epsilon = 0.05;
  std::vector<int> clause(variables);
  std::iota(clause.begin(), clause.end(), 1);
  lllsat::Cnf formula{variables};
  formula.add_clause(clause);
  std::size_t fewer_runs = 0;
  for (const double delta : {0.1, 1e-30}) {
    harness::Bench bench{formula};
    Meter meter{bench.watch};
    const Revealer revealer{bench.problem, meter};
    const Estimate estimate =
        Sandwich{bench.rows(), revealer, 2, {epsilon, delta}, bench.context}.estimate();
    const std::size_t runs = bench.context.statistics.runs;
    const std::size_t heated = runs / 2 / Word::limb_count;
    const double log_odds = std::log(2 / delta);
    CAPTURE(delta);
    CHECK(runs > fewer_runs);
    CHECK(static_cast<double>(heated) >= log_odds / (2 * epsilon));
    fewer_runs = runs;

    // The first round is sized by delta and is enough here, so the odds that the bounds were given
    // show only in their midpoint. Each bound is found to a thousandth of epsilon.
    const auto gap = [&](std::size_t scores) {
      MeanBound bound{epsilon, log_odds};
      bound.add(std::vector<double>(scores, 0.0), 1e-9);
      return -bound.log_bound();
    };
    const double midpoint = variables * std::numbers::ln2 + (gap(heated) - gap(runs / 2)) / 2;
    CHECK(std::abs(estimate.log_count - midpoint) < epsilon / 500);
  }
}

TEST_CASE("The sandwich does not depend on the threads") {
  const lllsat::Cnf formula = lllsat::random_formula(400, 7, 7);
  CHECK(sandwich(formula, 20, {0.05, 0.05}).log_count ==
        sandwich(formula, 20, {0.05, 0.05}, lllsat::Uniform{}, 3).log_count);
}

TEST_CASE("A bound on a mean keeps its risk under repeated looks, and is tight") {
  // Scores are 0 or 2, with mean 1. Were the risk 0.1 used in full, 140 errors in 1,000 would be
  // four standard deviations out. The same bound on scores a fifth too high must err far more.
  const auto errors = [](double scale) {
    std::mt19937 random{1};
    int wrong = 0;
    for (int trial = 0; trial < 1000; ++trial) {
      MeanBound bound{0.15, -std::log(0.1)};
      bool erred = false;
      for (int look = 0; look < 4; ++look) {
        std::vector<double> scores(50);
        for (double& score : scores)
          score = random() % 2 == 0 ? log_of_nothing : std::log(2 * scale);
        bound.add(scores, 1);
        erred = erred || bound.log_bound() > 0;
      }
      wrong += erred ? 1 : 0;
    }
    return wrong;
  };
  CHECK(errors(1) < 140);
  CHECK(errors(1.2) > 400);

  MeanBound steady{0.1, -std::log(0.025)};
  steady.add(std::vector<double>(100, 5.0), 0.01);
  CHECK(steady.log_bound() > 4.95);
  CHECK(steady.log_bound() < 5 + std::log(0.025) / 100);
}

}  // namespace
}  // namespace sandwich_test
