#include <cmath>
#include <cstddef>
#include <cstdint>

#include "lllsat/annealing/annealing_counter.hpp"
#include "lllsat/annealing/paper_counter.hpp"
#include "lllsat/detail/chains/annealing/annealer.hpp"
#include "lllsat/detail/chains/annealing/integration.hpp"
#include "lllsat/detail/chains/annealing/ratios.hpp"
#include "lllsat/detail/chains/checks/convergence.hpp"
#include "lllsat/detail/chains/sliced/sliced_glauber.hpp"
#include "lllsat/detail/estimate/bounds/local_lemma.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"

namespace {

double searched_log_count(const lllsat::Cnf& formula) {
  const lllsat::CountResult result = lllsat::count(formula, {.method = lllsat::Method::compile});
  REQUIRE(result.guarantee == lllsat::Guarantee::exact);
  return result.value.log();
}

}  // namespace

TEST_CASE("The paper's schedule agrees with enumeration, unless its samples are wrong", "[slow]") {
  const lllsat::Cnf formula{6, {{1, 2, 3}, {-1, 4, 5}, {-2, -4, 6}, {-3, -5, -6}}};
  const lllsat::Hypergraph hypergraph{formula};
  const lllsat::PaperSchedule schedule = lllsat::paper_schedule(lllsat::regime(formula), 0.25);
  CHECK(schedule.steps == 72);
  CHECK(schedule.products == 2304);
  lllsat::DefaultRng generator;
  lllsat::RandomBits bits{generator};
  lllsat::MarkedChain chain{hypergraph, {1, 6}};
  const auto error = [&](double theta_scale) {
    const auto estimate = lllsat::paper_count(hypergraph, schedule, [&](double theta) {
      chain.set_theta(theta * theta_scale);
      return chain.sample(20, bits);
    });
    return std::abs(estimate.value().log() -
                    std::log(reference::total(reference::enumerate(formula))));
  };
  // The standard error is under 0.005, and the schedule's early end adds under 0.003.
  CHECK(error(1) < 0.03);
  CHECK(error(2) > 0.2);
  CHECK(lllsat::detail::estimates_for_median(0.05) == 21);
}

TEST_CASE("The local lemma's bounds hold the count between them") {
  int solved = 0;
  for (unsigned seed = 0; seed < 200; ++seed) {
    lllsat::Cnf formula =
        families::band(16, 3 + static_cast<int>(seed % 6), 5 + static_cast<int>(seed % 3), 9, seed);
    if (seed % 2 == 1) formula.set_weight(8, 1.7);
    const harness::Bench bench{formula};
    lllsat::detail::LocalLemma lemma{bench.problem, bench.watch};
    if (!lemma.solve()) continue;
    ++solved;
    const double truth = searched_log_count(formula) - free_weight(bench.problem).log();
    CHECK(lemma.lower() <= truth + 1e-12);
    CHECK(lemma.upper() >= truth - 1e-12);
    CHECK(lemma.upper() < 0);
  }
  CHECK(solved > 100);
}

TEST_CASE("Annealing on exact samples is within epsilon") {
  lllsat::Cnf formula = families::band(150, 100, 3, 10, 1);
  formula.set_weight(70, 3);
  const harness::Bench bench{formula};
  const lllsat::detail::Accuracy accuracy{0.3, reference::false_alarm};
  lllsat::detail::RatioCounter counter{bench.problem, accuracy, 1e10, bench.context};
  const auto estimate =
      counter.estimate(accuracy, harness::Bench{formula, lllsat::Uniform{}, 2}.context);
  CHECK(estimate.guarantee == lllsat::Guarantee::proven);
  CHECK(std::abs(estimate.log_count - searched_log_count(formula)) <= 0.3);
}

TEST_CASE("Integration is within epsilon, where clauses overlap and weights lean too", "[slow]") {
  using namespace lllsat::detail;
  lllsat::Cnf weighted = families::band(600, 900, 4, 10, 2);
  for (int variable = 1; variable <= 600; variable += 7) weighted.set_weight(variable, 0.4);
  for (const lllsat::Cnf& formula : {weighted, families::grid(12)}) {
    const harness::Bench bench{formula};
    const SlicedGlauber chains{bench.rows(), bench.context};
    const RunLength length = measure_convergence(chains, 1e8, bench.context);
    const auto estimate =
        Integration{chains, length, {0.05, reference::false_alarm}, bench.context}.estimate(1e7);
    REQUIRE(estimate);
    CHECK(std::abs(estimate->log_count + chains.free_weight().log() -
                   searched_log_count(formula)) <= 0.05);
  }
}

TEST_CASE("Integration refuses when a violation outlives its last node") {
  using namespace lllsat::detail;
  lllsat::Cnf formula = lllsat::random_formula(200, 5, 10);
  for (const int sign : {1, -1}) formula.add_clause({-201, sign});
  formula.set_weight(201, 1e15);  // false in every solution, but true at any softness above 1e-15
  const harness::Bench bench{formula};
  const SlicedGlauber chains{bench.rows(), bench.context};
  CHECK_FALSE(Integration{chains, {0, 1000, 30}, {1, 0.05}, bench.context}.estimate(1e6));
}

TEST_CASE("The sentinel shows a pole near 0 better than the coefficients do, and no polynomial") {
  const auto tail = [](std::size_t index, auto integrand) {
    double sum = 0;
    for (const lllsat::detail::Node& node : lllsat::detail::quadrature({1, 0}))
      sum += node.tail[index] * integrand(node.position);
    return std::abs(sum);
  };
  const auto pole = [](double s) { return 1 / (s + 1e-4); };
  CHECK(tail(2, pole) > tail(0, pole) + tail(1, pole));
  CHECK(tail(2, [](double s) { return std::pow(1 - s, 6); }) < 1e-9);
}

TEST_CASE("Integration outlasts a slow mode that only soft clauses wake") {
  using namespace lllsat::detail;
  // Each of these variables is false in every solution, but heavy enough to stay true for long.
  constexpr int heavy = 8;
  lllsat::Cnf formula;
  for (int variable = 1; variable <= heavy; ++variable) {
    for (const int sign : {1, -1}) formula.add_clause({-variable, sign * (heavy + variable)});
    formula.set_weight(variable, 12);
  }
  const harness::Bench bench{formula};
  const SlicedGlauber chains{bench.rows(), bench.context};
  const auto estimate =
      Integration{chains, {0, 1000, 10}, {0.3, reference::false_alarm}, bench.context}.estimate(
          1e6);
  REQUIRE(estimate);
  CHECK(std::abs(estimate->log_count + chains.free_weight().log() - heavy * std::log(2)) <= 0.3);
}

TEST_CASE("Near its budget, the count on exact samples answers no more often when it is too high") {
  // Each answer is about as likely above the truth as below. Under a fifth on one side of 100 or
  // more has a chance under 1e-9.
  const lllsat::Cnf formula = families::band(40, 50, 3, 8, 1);
  const double truth = searched_log_count(formula);
  const auto count = [&](double effort, std::uint64_t seed) {
    return lllsat::count(formula, {.epsilon = 0.05,
                                   .seed = seed,
                                   .threads = 1,
                                   .method = lllsat::Method::perfect,
                                   .effort = effort});
  };
  double effort = 1;
  while (count(effort / 1.02, 0).answered()) effort /= 1.02;
  int high = 0;
  int answered = 0;
  for (std::uint64_t seed = 1; answered < 100 && seed < 5000; ++seed) {
    const lllsat::CountResult result = count(effort, seed);
    answered += result.answered() ? 1 : 0;
    high += result.answered() && result.value.log() > truth ? 1 : 0;
  }
  REQUIRE(answered == 100);
  CHECK((high > 20 && high < 80));
}
