#include "lllsat/reveal/sandwich.hpp"

#include <cmath>
#include <cstddef>
#include <cstdint>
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
  const auto is_honest = [&](const Problem& believed) {
    Meter meter{bench.watch};
    const Revealer revealer{believed, meter};
    try {
      const Estimate estimate =
          Sandwich{bench.rows(), revealer, 3, accuracy, bench.context}.estimate();
      return std::abs(estimate.log_count - truth) <= estimate.error;
    } catch (const GaveUp&) {
      return true;
    }
  };
  CHECK(is_honest(bench.problem));
  CHECK_FALSE(is_honest({bench.problem.variables, {}, bench.problem.weights, {}}));
}

TEST_CASE("The sandwich does not depend on the threads") {
  const lllsat::Cnf formula = lllsat::random_formula(400, 7, 7);
  CHECK(sandwich(formula, 20, {0.05, 0.05}).log_count ==
        sandwich(formula, 20, {0.05, 0.05}, lllsat::Uniform{}, 3).log_count);
}

TEST_CASE("A bound on a mean keeps its risk under repeated looks, and is tight") {
  // Scores are 0 or 2, with mean 1. Were the risk 0.1 used in full, 140 errors in 1,000 would be
  // four standard deviations out. The same bound on scores a tenth too high must err far more.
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
