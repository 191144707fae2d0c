#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <numeric>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/detail/estimate/hubs/hub_proposer.hpp"
#include "lllsat/detail/estimate/importance/choice_proposer.hpp"
#include "lllsat/detail/estimate/importance/draws_pilot.hpp"
#include "lllsat/detail/estimate/importance/tempering_proposer.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"

namespace piloting {
namespace {

using namespace lllsat::detail;

struct Outcome {
  std::optional<WeightProfile> profile{};
  std::string refusal{};
};

class Trial {
 public:
  explicit Trial(const lllsat::Cnf& formula, std::uint64_t seed = 1)
      : bench_(formula, lllsat::Uniform{}, seed) {}

  Outcome of(std::unique_ptr<Proposer> proposer) {
    try {
      DrawsPilot pilot{std::move(proposer), bench_.problem, budget, bounds_, bench_.context};
      std::optional<Proposal> proposal;
      while (!proposal) proposal = pilot.step();
      return {proposal->profile};
    } catch (const GaveUp& failure) {
      return {.refusal = failure.reason};
    }
  }

  Outcome of_choices() {
    return of(std::make_unique<ChoiceProposer>(bench_.problem,
                                               std::vector<std::uint8_t>(bench_.problem.variables),
                                               budget, bench_.context));
  }
  Outcome of_hubs() {
    return of(std::make_unique<HubProposer>(bench_.problem, budget, bounds_, bench_.context));
  }
  Outcome of_tempering() {
    return of(std::make_unique<TemperingProposer>(bench_.problem, budget, bench_.context));
  }

 private:
  static constexpr double budget = 20 * work_per_second;

  harness::Bench bench_;
  Bounds bounds_{std::log(reference::false_alarm)};
};

/// Its draws all weigh 1, and show no door. But until it is fitted, a solution whose first two
/// variables are true would weigh e^`excess`. Sixty blind ones miss those with a chance of 3e-8.
class BlindSpot final : public Proposer {
 public:
  BlindSpot(double excess, bool can_fit, std::size_t& tests_since_fit)
      : excess_(excess), can_fit_(can_fit), tests_(tests_since_fit) {}

  double spent() override { return 0; }
  [[nodiscard]] std::size_t round_size() const override { return 1; }
  std::optional<double> draw(Scout& /*scout*/) override { return 0; }
  void write(std::span<Word> /*values*/, std::size_t /*lane*/) override {}
  bool improve(const Pool& /*pool*/, const std::string& /*failure*/) override { return false; }
  Findings test(Scout& scout, const Pool& /*pool*/, std::span<const Word> /*draws*/) override {
    scout.roam(bits_);
    ++tests_;
    return {scout.value(0) && scout.value(1) ? excess_ : 0, 1};
  }
  bool fit(const Pool& /*pool*/, double /*ceiling*/) override {
    if (can_fit_) excess_ = 0;
    if (can_fit_) tests_ = 0;
    return can_fit_;
  }
  Proposal freeze() override { return {}; }

 private:
  double excess_;
  bool can_fit_;
  std::size_t& tests_;
  lllsat::RandomBits bits_ = Streams::seeded<lllsat::DefaultRng>(1).open();
};

}  // namespace
}  // namespace piloting

TEST_CASE("A heavy fresh solution is fitted, or met by more draws, or ends the pilot") {
  std::size_t tests = 0;
  const auto outcome = [&](double excess, bool can_fit) {
    return piloting::Trial{lllsat::Cnf{8}}.of(
        std::make_unique<piloting::BlindSpot>(excess, can_fit, tests));
  };
  const auto fitted = outcome(20, true).profile;
  REQUIRE(fitted);
  CHECK(fitted->cap == 0);
  CHECK(tests == lllsat::detail::DrawsPilot::blind_tests);

  const auto grown = outcome(std::log(200), false).profile;
  REQUIRE(grown);
  CHECK(grown->draws >= 59 * 200);
  CHECK(grown->cap == std::log(200));

  CHECK(outcome(20, false).refusal == lllsat::detail::missed_weight().reason);
}

TEST_CASE("Samples are not cut below a region that a pool may have no draw of") {
  // One permutation in 306 allows four options, so it weighs 16 times what the others do, and those
  // hold 16/321 of the count.
  constexpr int side = 18;
  lllsat::Cnf formula = families::permutations(side);
  for (int option = side * side + 1; option <= side * side + 4; ++option) {
    for (const int cell : {1, side + 2}) formula.add_clause({-option, cell});
  }
  for (std::uint64_t seed = 1; seed <= 11; ++seed) {
    const auto profile = piloting::Trial{formula, seed}.of_choices().profile;
    REQUIRE(profile);
    CHECK(profile->cap >= Approx(std::lgamma(side + 1) + std::log(16)));
  }
}

TEST_CASE("Marked hubs count a few hundred scattered solutions right, or refuse", "[slow]") {
  // Each hidden variable forces a random word of its own.
  constexpr int length = 100;
  constexpr int words = 600;
  lllsat::RandomBits bits = lllsat::detail::Streams::seeded<lllsat::DefaultRng>(1).open();
  lllsat::Cnf formula;
  std::vector<int> hidden;
  for (int word = length + 1; word <= length + words; ++word) {
    hidden.push_back(word);
    for (int v = 1; v <= length; ++v) formula.add_clause({-word, bits.coin(0.5) ? v : -v});
  }
  formula.add_clause(hidden);
  std::vector<int> shown(length);
  std::iota(shown.begin(), shown.end(), 1);
  formula.set_projection(shown);
  const piloting::Outcome outcome = piloting::Trial{formula}.of_hubs();
  if (outcome.profile) {
    CHECK(std::abs(outcome.profile->mean - std::log(words)) < 0.25);
  } else {
    CHECK_THAT(outcome.refusal, contains_text("scattered"));
  }
}

TEST_CASE("A search that stalls on variables that are marked already marks none twice") {
  using namespace lllsat::detail;
  const harness::Bench bench{lllsat::random_formula(300, 5, 10)};
  HubMarking marking{bench.problem, bench.context};
  for (int stall = 0; stall < 4; ++stall) REQUIRE_FALSE(marking.weigh({}));
  const std::set<Variable> distinct(marking.marks().begin(), marking.marks().end());
  CHECK_FALSE(distinct.empty());
  CHECK(distinct.size() == marking.marks().size());
}

TEST_CASE("Choices go on drawing until they have met a rare, heavy bonus", "[slow]") {
  // Permutations that fix three given points weigh 150 times as much.
  constexpr int side = 14;
  constexpr int bonus = side * side + 1;
  lllsat::Cnf formula = families::permutations(side);
  for (const int cell : {1, side + 2, 2 * side + 3}) formula.add_clause({-bonus, cell});
  formula.add_clause({bonus, -1, -(side + 2), -(2 * side + 3)});
  formula.set_weight(bonus, 150);
  const auto profile = piloting::Trial{formula}.of_choices().profile;
  REQUIRE(profile);
  CHECK(profile->draws > 50 * 140);
  CHECK(profile->cap - profile->mean > std::log(50));
}

TEST_CASE("Marked hubs find a heavy region behind a variable that is not marked", "[slow]") {
  // Each option requires the last, and two values of one solution. The final one outweighs all.
  constexpr int variables = 80;
  const lllsat::Cnf random = lllsat::random_formula(variables, 3, 7);
  lllsat::Cnf formula{variables};
  const auto planted = [](int variable) { return variable % 3 == 0 ? variable : -variable; };
  for (std::size_t index = 0; index < random.clause_count(); ++index) {
    bool holds = false;
    for (const int literal : random.clause(index))
      holds = holds || literal == planted(std::abs(literal));
    if (holds) formula.add_clause(random.clause(index));
  }
  int option = variables;
  for (int variable = 1; variable <= variables; variable += 2) {
    ++option;
    for (const int needed : {variable, variable + 1})
      formula.add_clause({-option, planted(needed)});
    if (variable > 1) formula.add_clause({-option, option - 1});
  }
  formula.set_weight(option, std::exp(100));
  const auto profile = piloting::Trial{formula}.of_hubs().profile;
  REQUIRE(profile);
  CHECK(std::abs(profile->mean - 100) < 0.25);
}

TEST_CASE("Tempering refuses when an ordered phase outweighs the one that it cools into",
          "[slow]") {
  CHECK(piloting::Trial{families::ordered_phase()}.of_tempering().refusal ==
        lllsat::detail::missed_weight().reason);
}

TEST_CASE("A switch is found wherever it stands in its clause") {
  using namespace lllsat::detail;
  const lllsat::Cnf hard = families::planted_parity(60, 200);
  const auto switches = static_cast<int>(hard.clause_count());
  lllsat::Cnf formula;
  for (int index = 0; index < switches; ++index) {
    std::vector<int> clause{index + 1};
    for (const int literal : hard.clause(static_cast<std::size_t>(index)))
      clause.push_back(literal + (literal > 0 ? switches : -switches));
    formula.add_clause(clause);
  }
  const harness::Bench bench{formula};
  const std::vector<Literal> solution = strict_solution(bench.problem, bench.context);
  REQUIRE(solution.size() == 60);
  for (std::size_t i = 0; i < solution.size(); ++i) CHECK(solution[i].negated() == (i % 3 != 2));
}
