#include "lllsat/detail/exact/decomposition/decomposition.hpp"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/detail/exact/decomposition/rotations.hpp"
#include "support/catch.hpp"
#include "support/problems.hpp"

namespace {

using namespace problems;
using lllsat::detail::Decomposition;
using lllsat::detail::Elimination;
using lllsat::detail::estimate_width;
using lllsat::detail::Meter;
using lllsat::detail::Rotations;
using Bags = lllsat::detail::FlatLists<Variable>;

// Each variable leads one bag, hidden ones first. Each clause, and the rest of each bag, lies in
// the bag of its earliest variable.
bool is_elimination(const Problem& problem, const Bags& bags) {
  std::vector<std::size_t> places(problem.variables, bags.size());
  for (std::size_t place = 0; place < bags.size(); ++place) {
    places[bags[place][0]] = place;
    if (place > 0 && problem.is_hidden(bags[place][0]) && !problem.is_hidden(bags[place - 1][0]))
      return false;
  }
  if (bags.size() != places.size() || std::count(places.begin(), places.end(), bags.size()) != 0)
    return false;
  const auto is_covered = [&](std::span<const Variable> set, std::size_t earliest) {
    std::size_t first = bags.size();
    for (const Variable member : set) first = std::min(first, places[member]);
    return first >= earliest && std::all_of(set.begin(), set.end(), [&](Variable member) {
             return std::count(bags[first].begin(), bags[first].end(), member) == 1;
           });
  };
  for (std::size_t place = 0; place < bags.size(); ++place) {
    if (!is_covered(bags[place].subspan(1), place + 1)) return false;
  }
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    std::vector<Variable> members;
    for (const Literal literal : problem.clauses[index]) members.push_back(literal.variable());
    if (!is_covered(members, 0)) return false;
  }
  return true;
}

}  // namespace

TEST_CASE("Greedy and annealed orders are tree decompositions", "[decomposition]") {
  Generator random{1};
  const Watch watch;
  Meter meter{watch};
  for (std::uint64_t round = 0; round < 500; ++round) {
    const Problem problem = round < 2 ? grid(5, 1000) : random.mixed(random.below(80));
    const Bags greedy = Elimination{problem, {round % 2 == 0, round, 100, plenty}, meter}.run();
    REQUIRE(is_elimination(problem, greedy));
    REQUIRE(
        is_elimination(problem, Rotations{problem, greedy, meter}.run(meter.after(20'000), round)));
  }
}

TEST_CASE("Annealing at least halves the cost of a greedy order on a grid", "[decomposition]") {
  const Problem problem = grid(16, 16);
  const Watch watch;
  Meter meter{watch};
  const Bags greedy = Elimination{problem, {true, 1, 100, plenty}, meter}.run();
  const Bags annealed = Rotations{problem, greedy, meter}.run(meter.after(5'000'000), 1);
  CHECK(Decomposition(problem, annealed, meter).cost() <
        Decomposition(problem, greedy, meter).cost() - 1);
}

TEST_CASE("Width estimates bound the treewidth, and give up as told", "[decomposition]") {
  CHECK(estimate_width(make(0), 5, plenty, Watch{}) == 0U);
  CHECK(estimate_width(implications(10'000), 5, plenty, Watch{}) == 1U);
  CHECK(estimate_width(make(5, {{1, 2, 3, 4, 5}}), 4, plenty, Watch{}) == 4U);
  CHECK_FALSE(estimate_width(make(5, {{1, 2, 3, 4, 5}}), 3, plenty, Watch{}));
  const std::uint32_t width = estimate_width(grid(10, 10), 50, plenty, Watch{}).value_or(0);
  CHECK(width >= 10);
  CHECK(width <= 16);
  CHECK_FALSE(estimate_width(grid(10, 10), 9, plenty, Watch{}));
  CHECK_FALSE(estimate_width(grid(10, 10), 50, 1000, Watch{}));
}
