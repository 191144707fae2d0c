#include <cmath>
#include <cstdint>
#include <limits>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

#include "lllsat/core/stop.hpp"
#include "lllsat/lllsat.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"

using lllsat::Guarantee;
using lllsat::Method;
using lllsat::Status;

namespace {

/// A generator that cannot be seeded, and counts its calls.
struct Tap {
  static constexpr std::uint32_t min() { return 0; }
  static constexpr std::uint32_t max() { return std::numeric_limits<std::uint32_t>::max(); }
  std::uint32_t operator()() {
    ++calls;
    return static_cast<std::uint32_t>(engine());
  }
  Tap() = default;
  std::mt19937 engine;
  std::uint64_t calls = 0;
};

}  // namespace

TEST_CASE("Degenerate formulas get right answers under every method") {
  for (const Method method : {Method::automatic, Method::paper, Method::marked, Method::fast,
                              Method::perfect, Method::compile, Method::importance}) {
    const lllsat::Options options{.samples = 3, .method = method};
    CHECK(lllsat::count(lllsat::Cnf{}, options).value == 1);
    CHECK(lllsat::sample(lllsat::Cnf{}, options).samples.size() == 3);
    CHECK(lllsat::count(lllsat::Cnf{5}, options).value == 32);
    const lllsat::Cnf empty_clause{2, {{1, 2}, {}}};
    CHECK(lllsat::count(empty_clause, options).status == Status::unsatisfiable);
    CHECK(lllsat::sample(empty_clause, options).status == Status::unsatisfiable);
    if (method == Method::paper) continue;
    const lllsat::Cnf units{3, {{1}, {-1, -2}}};
    CHECK(lllsat::count(units, options).value == 2);
    CHECK(lllsat::sample(units, options).samples[2].value(-2));
  }
}

TEST_CASE(
    "A weighted count of zero is not called unsatisfiable, and negative weights are only counted") {
  lllsat::Cnf formula{2, {{1, 2}}};
  formula.set_weight(1, -0.5);
  CHECK(lllsat::count(formula).answered());
  CHECK(lllsat::count(formula).value == 0);
  CHECK_THROWS_WITH(lllsat::sample(formula),
                    "literal 1 has a negative weight, which can be counted but not sampled");
}

TEST_CASE("Bad options are refused by name") {
  const lllsat::Cnf formula{3};
  CHECK_THROWS_WITH(lllsat::count(formula, {.epsilon = -1}), "epsilon must be above 0, not -1");
  CHECK_THROWS_WITH(lllsat::count(formula, {.delta = 1}), "delta must be between 0 and 1, not 1");
  CHECK_THROWS_WITH(lllsat::sample(formula, {.assumptions = {4}}),
                    "cannot assume 4: the formula has variables 1 to 3");
  CHECK_THROWS_AS(lllsat::Gibbs{-1}, std::invalid_argument);
  CHECK_THROWS_AS(lllsat::count(formula, lllsat::LiteralWeights{}.set(9, 2)),
                  std::invalid_argument);
}

TEST_CASE("Any generator serves, and a borrowed one decides every bit") {
  const lllsat::Cnf formula = families::biting();
  const reference::Law law = reference::enumerate(formula);
  const lllsat::Options options{.samples = 20000, .method = Method::fast};
  CHECK(reference::p_value(
            law, harness::histogram(lllsat::sample<std::minstd_rand>(formula, options).samples)) >
        reference::false_alarm);
  CHECK(reference::p_value(law, harness::histogram(lllsat::sample<Tap>(formula, options).samples)) >
        reference::false_alarm);

  Tap first;
  Tap second;
  const auto drawn = lllsat::Sampler<Tap>{formula, first, {}, {.seed = 1}}.draw(100).samples;
  CHECK(lllsat::Sampler<Tap>{formula, second, {}, {.seed = 2}}.draw(100).samples == drawn);
  CHECK(first.calls > 0);
  CHECK_FALSE(lllsat::Sampler<Tap>{formula, first}.draw(100).samples == drawn);
}

TEST_CASE(
    "The paper's method is proven inside its regime, and names the failed condition outside") {
  const lllsat::Cnf inside = lllsat::random_formula(1024, 256, 2);
  CHECK(lllsat::sample(inside, {.samples = 2, .method = Method::paper}).guarantee ==
        Guarantee::proven);
  CHECK(lllsat::sample(inside, lllsat::Gibbs{2}, {.method = Method::paper}).guarantee ==
        Guarantee::proven);
  CHECK(lllsat::count(inside, {.method = Method::paper})
            .reason.starts_with("the paper's schedule needs"));
  struct Uneven : lllsat::Uniform {
    static double violation_weight(std::size_t clause) { return clause == 0 ? 0.5 : 0.25; }
  };
  CHECK_THAT(lllsat::sample(inside, Uneven{}, {.method = Method::paper}).reason,
             contains_text("one violation weight"));
  const auto outside = lllsat::sample(families::biting(), {.method = Method::paper});
  CHECK(outside.status == Status::unknown);
  CHECK(outside.reason.find("k >= 20 log k + 20 log d + 60") != std::string::npos);
}

TEST_CASE("Inspect foresees the words, and require refuses weaker ones") {
  for (const lllsat::Cnf& formula :
       {families::biting(), lllsat::random_formula(100, 5, 10), lllsat::random_formula(600, 5, 4),
        lllsat::random_formula(400, 5, 12)}) {
    const lllsat::Inspection plan = lllsat::inspect(formula, {.epsilon = 0.5});
    CHECK(plan.sampling.guarantee == lllsat::sample(formula).guarantee);
    CHECK(plan.counting.guarantee == lllsat::count(formula, {.epsilon = 0.5}).guarantee);
    const auto strict = lllsat::sample(formula, {.require = Guarantee::proven, .effort = 0.001});
    CHECK(strict.answered() == (plan.sampling.guarantee == Guarantee::exact));
  }
}

TEST_CASE("Assumptions on a circuit need no new preparation") {
  int preparations = 0;
  const auto count_preparations = [&](const lllsat::Progress& progress) {
    preparations += progress.phase == "simplifying" ? 1 : 0;
  };
  lllsat::Counter counter{families::biting(), lllsat::Options{.progress = count_preparations}};
  for (int variable = 1; variable <= 12; ++variable) {
    CHECK(counter.count({variable}).value + counter.count({-variable}).value ==
          counter.count().value);
  }
  CHECK(preparations == 1);
}

TEST_CASE("A formula that is unknown alone is still answered under assumptions") {
  lllsat::Sampler sampler{families::two_phases(400, 10, 10),
                          lllsat::Options{.method = Method::fast, .effort = 0.01}};
  CHECK(sampler.draw(1, {401}).answered());
  CHECK(sampler.draw(1).status == Status::unknown);
  CHECK(sampler.draw(1, {-401}).samples[0].value(-401));
}

TEST_CASE("A stop at any report cancels the call, and the same object then answers as if new") {
  const lllsat::Cnf formula = lllsat::random_formula(200, 5, 14);
  const lllsat::SampleSet whole = lllsat::sample(formula, {.samples = 1500}).samples;
  const lllsat::WideFloat total = lllsat::count(formula, {.epsilon = 0.5}).value;
  for (int nth = 1; nth < 64; nth += 1 + nth / 3) {
    lllsat::StopSource source;
    int reports = 0;
    const auto stop_at_nth = [&](const lllsat::Progress&) {
      if (++reports == nth) source.request_stop();
    };
    lllsat::Sampler sampler{
        formula,
        lllsat::Options{.threads = 1, .stop = source.get_token(), .progress = stop_at_nth}};
    lllsat::SampleResult first = sampler.draw(1500);
    CHECK((first.status == Status::cancelled) == source.stop_requested());
    CHECK((first.guarantee == Guarantee::none) == source.stop_requested());
    sampler.set_stop({});
    for (const lllsat::SampleResult rest = sampler.draw(1500 - first.drawn);
         const auto sample : rest.samples)
      first.samples.push_back(sample);
    CHECK(first.samples == whole);

    source = {};
    reports = 0;
    lllsat::Counter counter{
        formula,
        lllsat::Options{.epsilon = 0.5, .stop = source.get_token(), .progress = stop_at_nth}};
    const Status status = counter.count().status;
    CHECK((status == Status::cancelled) == source.stop_requested());
    counter.set_stop({});
    CHECK(counter.count().value == total);
  }
}

TEST_CASE("Limits on time and memory give unknown") {
  const lllsat::Cnf formula = lllsat::random_formula(2000, 5, 10);
  const auto late = lllsat::sample(formula, {.time_limit = 0});
  CHECK(late.status == Status::unknown);
  CHECK(late.guarantee == Guarantee::none);
  const auto cramped = lllsat::count(formula, {.memory_limit = 10000});
  CHECK(cramped.status == Status::unknown);
  CHECK(cramped.reason.find("memory") != std::string::npos);
}
