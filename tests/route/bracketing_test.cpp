#include "lllsat/route/bracketing.hpp"

#include <cmath>
#include <cstdint>
#include <numbers>
#include <string>
#include <vector>

#include "lllsat/lllsat.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"

namespace bracketed {
namespace {

constexpr int hubs = 60;
constexpr int options = 40;

/// Each hub has options of its own, and each pair of hubs one more. So it is as wide as it has
/// hubs, and they are nearly always true.
lllsat::Cnf catalogue() {
  lllsat::Cnf formula{hubs};
  for (int hub = 1; hub <= hubs; ++hub) {
    for (int own = 0; own < options; ++own)
      formula.add_clause({-(formula.variable_count() + 1), hub});
    for (int other = 1; other < hub; ++other) {
      const int shared = formula.variable_count() + 1;
      for (const int needed : {hub, other}) formula.add_clause({-shared, needed});
    }
  }
  return formula;
}

/// ln of the count with so many hubs true, the others false, and all their options free.
double log_count(int on) { return (on * options + on * (on - 1) / 2.0) * std::numbers::ln2; }

bool holds(const lllsat::CountResult& result, double log_truth) {
  constexpr double rounding = 1e-9;  // of the reference, which also leaves out a share of 2^-90
  return result.guarantee == lllsat::Guarantee::proven && result.confidence == 1 &&
         result.lower.log() <= log_truth + rounding && log_truth - rounding <= result.upper.log() &&
         result.upper.log() - result.lower.log() <= 0.1;
}

/// Claims a count that is off by a factor e^(`Tenths` / 10), once bracketing has had its turn.
template <int Tenths>
struct Guess {
  static constexpr lllsat::routes::Info info{.name = "guess"};
  explicit Guess(const lllsat::routes::Task& /*task*/) {}
  static lllsat::routes::Standing advance(double /*work*/) {
    return {lllsat::routes::Standing::State::ready};
  }
  static lllsat::routes::Estimate count(const lllsat::routes::Task& task) {
    return {Tenths / 10.0 + std::log(100), task.epsilon(), task.delta(),
            lllsat::Guarantee::empirical};
  }
};

/// Knows that the count is from 99 to 101, and cannot finish.
struct Knowing {
  static constexpr lllsat::routes::Info info{.name = "knowing"};
  explicit Knowing(const lllsat::routes::Task& task) {
    task.offer_lower_bound(std::log(99));
    task.offer_upper_bound(std::log(101));
  }
  static lllsat::routes::Standing advance(double /*work*/) { throw lllsat::routes::GaveUp{}; }
  static lllsat::routes::Estimate count(const lllsat::routes::Task& /*task*/) { return {}; }
};

template <int Tenths>
lllsat::CountResult guessed() {
  using Routes = lllsat::routes::List<Knowing, Guess<Tenths>>;
  const lllsat::Cnf formula{7, {{1, 2, 3, 4, 5, 6, 7}}};
  return lllsat::Counter<lllsat::DefaultRng, lllsat::Uniform, Routes>{
      formula, lllsat::Options{.epsilon = 0.5}}
      .count();
}

}  // namespace
}  // namespace bracketed

TEST_CASE("Bracketing counts with confidence 1, and keeps its cases for later assumptions") {
  using namespace bracketed;
  int plans = 0;
  const auto note = [&](const lllsat::Progress& step) { plans += step.phase == "simplifying"; };
  lllsat::Counter counter{
      catalogue(),
      lllsat::Options{.threads = 1, .method = lllsat::Method::bracket, .progress = note}};
  CHECK(holds(counter.count(), log_count(hubs)));
  CHECK(holds(counter.count({-7}), log_count(hubs - 1)));
  CHECK(holds(counter.count({-7, -30, hubs + 1}), log_count(hubs - 2) - std::log(2)));
  CHECK(counter.count({-1, hubs + 1}).status == lllsat::Status::unsatisfiable);
  CHECK(plans == 1);
}

TEST_CASE("Bracketed samples are exact, under assumptions too") {
  using namespace bracketed;
  lllsat::Cnf formula = catalogue();
  constexpr int leaning = hubs + 1;
  formula.set_weight(leaning, 3);
  lllsat::Sampler sampler{formula, lllsat::Options{.method = lllsat::Method::bracket,
                                                   .require = lllsat::Guarantee::exact}};
  for (const std::vector<int>& held : {std::vector<int>{}, {-7}, {-8, -9}}) {
    const lllsat::SampleResult drawn = sampler.draw(512, held);
    REQUIRE(drawn.guarantee == lllsat::Guarantee::exact);
    reference::Histogram seen;
    for (const lllsat::SampleView sample : drawn.samples) ++seen[sample.value(leaning) ? 1 : 0];
    CHECK(reference::p_value({{0, 1}, {1, 3}}, seen) > reference::false_alarm);
    CHECK(drawn.samples[0].value(7) == (held != std::vector{-7}));
  }
  CHECK(sampler.draw(1, {-1, leaning}).status == lllsat::Status::unsatisfiable);
}

TEST_CASE("An empirical count is cut to the bounds of any route, and refused if it misses them") {
  using namespace bracketed;
  for (const lllsat::CountResult& close : {guessed<3>(), guessed<-3>()}) {
    REQUIRE(close.guarantee == lllsat::Guarantee::empirical);
    CHECK((98.9 < close.lower && close.lower <= close.value));
    CHECK((close.value <= close.upper && close.upper < 101.1));
  }
  CHECK_THAT(guessed<6>().reason, contains_text("above an upper bound"));
  CHECK_THAT(guessed<-6>().reason, contains_text("below a lower bound"));
}
