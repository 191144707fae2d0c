#include "lllsat/annealing/annealing_counter.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <optional>
#include <stdexcept>
#include <type_traits>
#include <vector>

#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/own_parts.hpp"

namespace oracles {
namespace {

template <class Weighting>
struct Cooled {
  Weighting weighting;
  double theta;
  [[nodiscard]] double literal_weight(int literal) const {
    return weighting.literal_weight(literal);
  }
  [[nodiscard]] double violation_weight(std::size_t clause) const {
    return std::max(weighting.violation_weight(clause), std::exp(-theta));
  }
};

/// A user's oracle, by enumeration. With a `haste` other than 1 it is wrong.
template <class Weighting>
struct Enumerating {
  Weighting weighting;
  lllsat::RandomBits& bits;
  double haste = 1;
  std::map<double, reference::Law> laws{};

  lllsat::Assignment operator()(double theta) {
    reference::Law& law = laws[theta];
    if (law.empty())
      law = reference::enumerate(own::formula(), Cooled<Weighting>{weighting, theta * haste});
    double left = reference::total(law) * std::ldexp(static_cast<double>(bits.bits()), -64);
    reference::Assignment key = 0;
    for (const auto& [each, weight] : law) {
      if (left >= 0) key = each;
      left -= weight;
    }
    lllsat::Assignment sample{7};
    for (int v = 1; v <= 7; ++v) sample.set(reference::is_true(key, v) ? v : -v);
    return sample;
  }
};

constexpr lllsat::AnnealingOptions options{.epsilon = 0.1, .delta = reference::false_alarm};

template <class Counter, class Weighting>
bool holds_the_truth(Counter counter, const Weighting& weighting) {
  const lllsat::CountResult result = counter.count(options);
  REQUIRE(result.guarantee == lllsat::Guarantee::empirical);
  const double truth = reference::total(reference::enumerate(own::formula(), weighting));
  return result.lower <= truth && truth <= result.upper;
}

template <class Weighting>
void check_counters(const Weighting& weighting) {
  using Sampler = lllsat::MarkedSampler<own::Generator, Weighting, own::EveryThird>;
  CHECK(holds_the_truth(lllsat::AnnealingCounter<Sampler>{own::formula(), weighting}, weighting));
  lllsat::DefaultRng generator;
  lllsat::RandomBits bits{generator};
  const lllsat::Hypergraph graph{own::formula(), weighting};
  CHECK(holds_the_truth(lllsat::AnnealingCounter{graph, Enumerating<Weighting>{weighting, bits}},
                        weighting));
}

}  // namespace
}  // namespace oracles

TEST_CASE("The annealing counter holds the truth, on the marked sampler and on a user's oracle",
          "[slow]") {
  oracles::check_counters(lllsat::Uniform{});
  oracles::check_counters(lllsat::Gibbs{0.8});
  oracles::check_counters(harness::Lopsided{});

  lllsat::DefaultRng generator;
  lllsat::RandomBits bits{generator};
  const oracles::Enumerating<lllsat::Uniform> wrong{{}, bits, 4};
  CHECK_FALSE(oracles::holds_the_truth(
      lllsat::AnnealingCounter{lllsat::Hypergraph{own::formula()}, wrong}, lllsat::Uniform{}));
}

TEST_CASE("A proven count is the median of the paper's estimates", "[slow]") {
  // One wide clause is inside the regime, and has all but one of the assignments for solutions.
  constexpr int width = 700;
  std::vector<int> clause(width);
  std::iota(clause.begin(), clause.end(), 1);
  lllsat::Cnf formula;
  formula.add_clause(clause);
  const lllsat::PaperSchedule schedule = paper_schedule(regime(formula), 1);
  const std::uint64_t samples_each = schedule.steps * schedule.products;

  // It gives the one assignment that is no solution, for so many estimates.
  struct Lying {
    std::uint64_t lies;
    lllsat::Assignment sample{width};
    static bool prove(double /*total_variation*/) { return true; }
    lllsat::Assignment operator()(double /*theta*/) {
      sample.set(lies > 0 ? -1 : 1);
      lies -= lies > 0 ? 1 : 0;
      return sample;
    }
  };
  const auto holds_the_truth = [&](std::uint64_t spoilt) {
    Lying oracle{spoilt * samples_each};
    for (const int variable : clause) oracle.sample.set(-variable);
    const lllsat::CountResult result =
        lllsat::AnnealingCounter{lllsat::Hypergraph{formula}, oracle}.count(
            {.epsilon = 1, .delta = 0.24, .require = lllsat::Guarantee::proven});
    REQUIRE(result.guarantee == lllsat::Guarantee::proven);
    REQUIRE(result.statistics.runs == 11 * schedule.products);
    const lllsat::WideFloat truth = lllsat::WideFloat::power_of_two(width);
    return result.lower <= truth && truth <= result.upper;
  };
  CHECK(holds_the_truth(5));
  CHECK_FALSE(holds_the_truth(6));
}

TEST_CASE("A call for no sample earns its guarantee") {
  const auto none = [](const lllsat::Hypergraph& /*graph*/, lllsat::RandomBits& /*bits*/) {
    return std::optional<lllsat::Marking>{};
  };
  using Unmarked = lllsat::MarkedSampler<lllsat::DefaultRng, lllsat::Uniform,
                                         std::remove_const_t<decltype(none)>>;
  CHECK(Unmarked{own::formula(), {}, {}, none}.draw(0).guarantee == lllsat::Guarantee::none);
  CHECK(lllsat::MarkedSampler{own::formula()}.draw(0).answered());
}

TEST_CASE("The annealing counter heeds a multiplier, and refuses what it cannot earn") {
  lllsat::Cnf scaled{3};
  scaled.set_multiplier({"5", 1});
  CHECK(lllsat::AnnealingCounter{scaled}.count().value.to_double() == Approx(80));

  lllsat::AnnealingCounter counter{own::formula()};
  CHECK_THAT(counter.count({.require = lllsat::Guarantee::proven}).reason, contains_text("regime"));
  CHECK_THROWS_AS(counter.count({.epsilon = 0}), std::invalid_argument);

  // Repeated clauses freeze the chain while theta is still small.
  lllsat::Cnf frozen;
  for (int copy = 0; copy < 40; ++copy) frozen.add_clauses(std::vector{1, -2, 0, -1, 2, 0});
  const auto both = [](const lllsat::Hypergraph& /*graph*/, lllsat::RandomBits& /*bits*/) {
    return lllsat::Marking{1, 2};
  };
  using Stuck = lllsat::MarkedSampler<lllsat::DefaultRng, lllsat::Uniform,
                                      std::remove_const_t<decltype(both)>>;
  Stuck stuck{frozen, {}, {.max_sweeps = 64}, both};
  CHECK(stuck(0));
  CHECK_FALSE(stuck(0.3));

  const lllsat::Hypergraph contradiction{lllsat::Cnf{1, {{1}, {-1}}}};
  const auto always_true = [](double /*theta*/) {
    lllsat::Assignment sample{1};
    sample.set(1);
    return sample;
  };
  CHECK_THAT((lllsat::AnnealingCounter{contradiction, always_true}.count().reason),
             contains_text("no sample is a solution"));
  const auto failing = [](double /*theta*/) { return std::optional<lllsat::Assignment>{}; };
  CHECK(lllsat::AnnealingCounter{contradiction, failing}.count().status == lllsat::Status::unknown);
}
