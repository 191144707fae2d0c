#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/detail/exact/tables/solved_tables.hpp"
#include "lllsat/detail/exact/tables/tree_search.hpp"
#include "lllsat/gmp.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/problems.hpp"

namespace {

using namespace lllsat::detail;

/// With stretches of at most `stretch` entries, from the best of so many `attempts` at an order.
std::unique_ptr<SolvedTables> eliminate(const Problem& problem, double stretch,
                                        std::uint64_t attempts) {
  const Watch watch;
  Meter meter{watch};
  auto network = std::make_unique<Network>(problem, meter);
  TreeSearch search{*network, meter};
  while (search.attempts() < attempts) search.attempt();
  Stretches stretches{search.best(), stretch};
  return std::make_unique<SolvedTables>(
      std::move(network),
      ContractionPlan{std::move(search.best()), std::move(stretches), 1, lllsat::Simd::automatic},
      1e9);
}

lllsat::Cnf magnet(int size, double field) {
  lllsat::Cnf formula;
  families::add_magnet(formula, size, field);
  return formula;
}

}  // namespace

TEST_CASE("Elimination counts, weighs literals and samples as enumeration does") {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    problems::Generator random{seed};
    Problem problem = random.mixed(3 + random.below(10));
    problem.hidden.clear();
    random.weigh(problem);
    const reference::Law law = problems::enumerate(problem);
    const double truth = reference::total(law);
    const auto solved =
        eliminate(problem, seed % 2 == 0 ? 1e9 : 1 + random.below(40), 1 + seed % 6);

    const std::vector<Ball> weights(problem.weights.begin(), problem.weights.end());
    const Ball total = solved->weigh(weights, {});
    CHECK(problems::close(total.value().to_double(), truth));
    CHECK(total.is_within(1e-11));
    const std::vector<lllsat::WideFloat> chances = solved->marginals(problem.weights, {});
    for (std::uint32_t code = 0; code < chances.size(); ++code) {
      double share = 0;
      for (const auto& [assignment, weight] : law)
        share += problems::holds(assignment, {code}) ? weight / truth : 0;
      CHECK(problems::close(chances[code].to_double(), share));
    }
    const ExactDraw draw = solved->sampler(problem.weights, {});
    REQUIRE(static_cast<bool>(draw) == !law.empty());
    lllsat::DefaultRng generator{seed};
    lllsat::RandomBits bits{generator};
    reference::Histogram seen;
    std::vector<Word> values(problem.variables);
    for (int batch = 0; draw && batch < 8; ++batch) {
      draw(values, bits, {});
      problems::tally(problem, values, seen);
    }
    if (draw) CHECK(reference::p_value(law, seen) > problems::false_alarm);
  }
}

TEST_CASE("Large tables give the same bits on any threads and vectors, and within little memory") {
  const lllsat::Cnf formula = magnet(21, 1.1);
  const lllsat::Gibbs gibbs{0.15};
  const std::vector<double> weights = families::magnet_weights(21, 1.1, 0.15);
  const double truth = std::accumulate(weights.begin(), weights.end(), 0.0);
  const lllsat::CountResult total = lllsat::count(formula, gibbs, {.threads = 1});
  CHECK(total.statistics.methods == std::vector<std::string>{"elimination"});
  CHECK(total.value.to_double() == Approx(truth).epsilon(1e-11));
  CHECK(lllsat::count(formula, gibbs, {.threads = 3, .simd = lllsat::Simd::portable}).value ==
        total.value);

  double mean = 0;
  for (std::size_t k = 0; k < weights.size(); ++k)
    mean += static_cast<double>(k) / 21 * weights[k] / truth;
  CHECK(lllsat::marginals(formula, gibbs).marginals[7].probability == Approx(mean).epsilon(1e-11));
  CHECK_THAT(
      lllsat::count(formula, gibbs,
                    {.method = lllsat::Method::compile, .effort = 0.05, .memory_limit = 1 << 20})
          .reason,
      contains_text("tables would pass the memory limit"));
}

TEST_CASE("Entries that vanish beside the largest still count") {
  // Around an odd ring of neighbours that must differ, one pair always agrees.
  constexpr int size = 21;
  lllsat::Cnf formula;
  for (int v = 1; v <= size; ++v) {
    for (const int sign : {1, -1}) formula.add_soft_clause({sign * v, sign * (v % size + 1)});
  }
  for (const double theta : {300.0, 900.0, 1e6}) {
    const lllsat::CountResult total = lllsat::count(formula, lllsat::Gibbs{theta});
    CHECK(total.statistics.methods == std::vector<std::string>{"elimination"});
    CHECK(total.value.log() + theta == Approx(std::log(2 * size)));
    CHECK(lllsat::marginals(formula, lllsat::Gibbs{theta}, {.assumptions = {1}})
              .marginals[1]
              .probability == Approx(1.0 / size));
    const lllsat::SampleResult drawn =
        lllsat::sample(formula, lllsat::Gibbs{theta}, {.samples = 20});
    for (const lllsat::SampleView sample : drawn.samples) {
      int agreeing = 0;
      for (int v = 1; v <= size; ++v)
        agreeing += sample.value(v) == sample.value(v % size + 1) ? 1 : 0;
      CHECK(agreeing == 1);
    }
  }
}

TEST_CASE("A count in fractions still gets a circuit") {
  // Each clause has a variable of its own, with weights.
  lllsat::Cnf formula;
  for (int v = 1; v < 40; ++v) {
    formula.add_clause({v, -(v + 1), 40 + v});
    formula.set_weight(40 + v, 0.5);
  }
  lllsat::Counter counter{formula};
  CHECK(counter.count().statistics.methods == std::vector<std::string>{"elimination"});
  CHECK(counter.count_as<mpq_class>().exact.value_or(0).get_d() ==
        Approx(counter.count().value.to_double()));
}
