#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <vector>

#include "lllsat/hubs/hub_pilot.hpp"
#include "lllsat/importance/choice_pilot.hpp"
#include "lllsat/importance/tempering_pilot.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"

namespace {

/// Nothing if the pilot refuses because of an outpost.
template <class Pilot, class... More>
std::optional<lllsat::detail::WeightProfile> profile_by(const lllsat::Cnf& formula,
                                                        const More&... more) {
  using namespace lllsat::detail;
  const harness::Bench bench{formula};
  Bounds bounds{std::log(reference::false_alarm)};
  try {
    Pilot pilot{bench.problem, more..., 20 * work_per_second, bounds, bench.context};
    std::optional<Proposal> proposal;
    while (!proposal) proposal = pilot.step();
    return proposal->profile;
  } catch (const GaveUp& failure) {
    CHECK(failure.reason == missed_weight().reason);
    return {};
  }
}

}  // namespace

TEST_CASE("Choices go on drawing until they have met a rare, heavy bonus", "[slow]") {
  // Permutations that fix three given points weigh 150 times as much.
  constexpr int side = 14;
  constexpr int bonus = side * side + 1;
  lllsat::Cnf formula = families::permutations(side);
  for (const int cell : {1, side + 2, 2 * side + 3}) formula.add_clause({-bonus, cell});
  formula.add_clause({bonus, -1, -(side + 2), -(2 * side + 3)});
  formula.set_weight(bonus, 150);
  const auto profile =
      profile_by<lllsat::detail::ChoicePilot>(formula, std::vector<std::uint8_t>(bonus));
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
  const auto profile = profile_by<lllsat::detail::HubPilot>(formula);
  REQUIRE(profile);
  CHECK(std::abs(profile->mean - 100) < 0.25);
}

TEST_CASE("Tempering refuses when an ordered phase outweighs the one that it cools into",
          "[slow]") {
  CHECK_FALSE(profile_by<lllsat::detail::TemperingPilot>(families::ordered_phase()));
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
