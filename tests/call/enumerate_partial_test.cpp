#include "lllsat/call/enumerate_partial.hpp"

#include <cstddef>
#include <vector>

#include "support/catch.hpp"
#include "support/circuit_cases.hpp"

TEST_CASE("Partial assignments cover each solution once, and nothing else") {
  std::size_t lines = 0;
  std::size_t covered = 0;
  for (unsigned seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    const RandomCase test = circuits::random_case(seed);
    const lllsat::PartialResult result =
        lllsat::enumerate_partial(test.formula, {.assumptions = test.assumptions});
    reference::Assignment shown = 0;
    for (const int variable : reference::shown_variables(test.formula))
      shown |= 1U << static_cast<unsigned>(variable - 1);
    reference::Law times;
    for (reference::Assignment each = 0; each <= shown; ++each) {
      for (const std::vector<int>& cube : result.assignments) {
        if ((each & ~shown) == 0 && reference::true_literals(each, cube) == std::ssize(cube))
          ++times[each];
      }
    }
    CHECK(times == circuits::solutions(test.formula, test.assumptions));
    CHECK((result.exhausted && result.answered() == !times.empty()));
    lines += result.listed;
    covered += times.size();
  }
  CHECK(2 * lines < covered);
}

TEST_CASE("Free variables are left out of partial assignments") {
  const lllsat::Cnf formula{100, {{1, 2}}};
  const auto all = lllsat::enumerate_partial(formula).assignments;
  REQUIRE(all.size() == 2);
  CHECK(lllsat::enumerate_partial(formula, {.first_sample = 1}).assignments.at(0) == all[1]);
  CHECK(!lllsat::enumerate_partial(formula, {.max_solutions = 1}).exhausted);
}
