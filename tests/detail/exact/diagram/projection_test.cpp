#include "lllsat/route/projection.hpp"

#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "lllsat/lllsat.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/problems.hpp"

namespace {

using namespace problems;
using lllsat::detail::Projector;

// A hidden walk on three states must change state at each shown true variable, keep it at each
// false one, and end where it began. So any number of them but one may be true.
lllsat::Cnf closed_walk(int steps) {
  lllsat::Cnf formula;
  std::vector<int> shown;
  const auto state = [&](int time, int which) { return steps + 3 * (time % steps) + which + 1; };
  for (int time = 0; time < steps; ++time) {
    shown.push_back(time + 1);
    formula.add_clause({state(time, 0), state(time, 1), state(time, 2)});
    for (int which = 0; which < 3; ++which) {
      formula.add_clause({-state(time, which), -state(time, (which + 1) % 3)});
      formula.add_clause({time + 1, -state(time, which), state(time + 1, which)});
      formula.add_clause({-(time + 1), -state(time, which), -state(time + 1, which)});
    }
  }
  formula.set_projection(shown);
  return formula;
}

}  // namespace

TEST_CASE("diagrams give the count and the law of enumeration") {
  Generator generator{1};
  const auto streams = lllsat::detail::Streams::seeded<lllsat::DefaultRng>(1);
  const Watch watch;
  int sampled = 0;
  for (std::uint32_t round = 0; round < 300; ++round) {
    Problem problem = generator.mixed(1 + round % 12);
    generator.hide(problem, 1 + round % 3);
    generator.weigh(problem);
    const reference::Law law = enumerate(problem);
    Projector projector{problem, plenty, watch};
    std::optional<Circuit> circuit = projector.attempt();
    REQUIRE(circuit);
    REQUIRE(close(circuit->count<WideFloat>(problem.weights, watch).to_double(),
                  reference::total(law)));
    if (law.empty()) continue;
    const lllsat::detail::CompletedSource source{problem, std::move(*circuit), watch};
    reference::Histogram seen;
    std::vector<Word> values(problem.variables);
    for (std::uint64_t batch = 0; batch < 3; ++batch) {
      source.draw(values, lllsat::detail::lane_count, streams[round][batch], watch);
      REQUIRE(all_satisfy(problem, values));
      tally(problem, values, seen);
    }
    REQUIRE(reference::p_value(law, seen) > false_alarm);
    ++sampled;
  }
  CHECK(sampled > 100);
}

TEST_CASE("an attempt that runs out of memory gives no circuit") {
  const harness::Bench bench{closed_walk(50)};
  CHECK_FALSE(Projector{bench.problem, 20'000, bench.watch}.attempt());
  CHECK(Projector{bench.problem, plenty, bench.watch}.attempt());
}

TEST_CASE("the projection route counts, samples and takes assumptions") {
  using Only = lllsat::routes::Projection;
  const lllsat::Cnf formula = closed_walk(12);
  lllsat::Counter<lllsat::DefaultRng, lllsat::Uniform, Only> counter{formula};
  CHECK(counter.count().guarantee == lllsat::Guarantee::exact);
  CHECK(counter.count().value == 4096 - 12);
  CHECK(counter.count(std::vector{1, -2}).value == 1024 - 1);

  reference::Law law;
  for (reference::Assignment key = 0; key < 4096; ++key) {
    if (!std::has_single_bit(key)) law[key] = 1;
  }
  const lllsat::SampleResult drawn =
      lllsat::Sampler<lllsat::DefaultRng, lllsat::Uniform, Only>{formula}.draw(40'000);
  CHECK(drawn.guarantee == lllsat::Guarantee::exact);
  CHECK(reference::p_value(law, harness::histogram(drawn.samples)) > reference::false_alarm);
  for (auto& [key, weight] : law) weight = key < 2048 ? 1 : 1.3;
  CHECK(reference::p_value(law, harness::histogram(drawn.samples)) < reference::false_alarm);
}
