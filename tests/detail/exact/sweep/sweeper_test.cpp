#include "lllsat/detail/exact/sweep/sweeper.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "lllsat/gmp.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/problems.hpp"

TEST_CASE("The sweep takes plain clauses, and its layers are a circuit") {
  using namespace lllsat::detail;
  const Watch watch;
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    problems::Generator random{seed};
    // The dense ones need several words for a state.
    Problem problem = seed % 3 == 0 ? random.uniform(12, 20 + random.below(200), 6)
                                    : random.uniform(3 + random.below(10), random.below(30), 3);
    if (seed % 2 == 0) random.weigh(problem);
    const double truth = reference::total(problems::enumerate(problem));
    Sweeper sweeper{problem, watch};
    while (sweeper.leader() == nullptr) sweeper.step();
    while (!sweeper.leader()->is_finished() && !sweeper.leader()->is_unsatisfiable())
      sweeper.step();
    if (sweeper.leader()->is_unsatisfiable()) {
      CHECK(truth == 0);
      continue;
    }
    const Layers layers{sweeper.leader()->take()};
    const std::vector<Ball> weights(problem.weights.begin(), problem.weights.end());
    CHECK(problems::close(layers.weigh(weights, watch).value().to_double(), truth));
    CHECK(problems::close(layers.to_circuit(watch).weigh<Ball>(weights, watch).value().to_double(),
                          truth));
  }
}

TEST_CASE("A deal of cards is exact in few states, however its variables are numbered") {
  const lllsat::Cnf deal = families::margins({13, 13, 13, 13}, std::vector(52, 1));
  std::vector<int> names(208);
  std::iota(names.begin(), names.end(), 1);
  std::shuffle(names.begin(), names.end(),
               std::mt19937{3});  // NOLINT(*-msc51-cpp, *-msc32-c): seeded
  lllsat::Cnf renamed;
  for (std::size_t index = 0; index < deal.cardinality_count(); ++index) {
    std::vector<int> literals;
    for (const int literal : deal.cardinality(index).literals)
      literals.push_back(names[static_cast<std::size_t>(std::abs(literal) - 1)] *
                         (literal < 0 ? -1 : 1));
    renamed.add_at_least(deal.cardinality(index).at_least, literals);
  }
  lllsat::Counter counter{renamed};
  const auto total = counter.count_as<mpz_class>();
  CHECK(total.exact == mpz_class("53644737765488792839237440000"));
  CHECK(total.statistics.circuit_nodes < 400'000);
  CHECK(counter.count_as<mpz_class>({names[5]}).exact == mpz_class(total.exact.value_or(0) / 4));
  CHECK(lllsat::marginals(renamed).marginals[9].probability == Approx(0.25));
  CHECK(lllsat::sample(renamed, {.samples = 100}).guarantee == lllsat::Guarantee::exact);
}

TEST_CASE("The sweep takes over from search on a wide grid, and keeps to the memory limit",
          "[slow]") {
  const lllsat::CountResult total = lllsat::count(families::grid(19));
  CHECK(total.statistics.methods == std::vector<std::string>{"sweep"});
  CHECK(total.value.log() == Approx(families::grid_log_count(19)).epsilon(1e-12));
  const lllsat::Options tight{
      .method = lllsat::Method::compile, .effort = 0.01, .memory_limit = 1 << 20};
  CHECK_THAT(lllsat::count(families::margins(std::vector(8, 4), std::vector(8, 4)), tight).reason,
             contains_text("states would pass the memory limit"));
}
