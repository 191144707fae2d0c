#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/core/stop.hpp"

#include <cstdint>
#include <vector>

#include "support/catch.hpp"
#include "support/problems.hpp"

namespace {

using namespace problems;
using lllsat::detail::Solver;
using lllsat::detail::Verdict;

bool is_solution(const Problem& problem, const Solver& solver) {
  std::vector<Word> values(problem.variables);
  for (Variable v = 0; v < problem.variables; ++v) values[v] = Word::filled(solver.value(v));
  return all_satisfy(problem, values);
}

}  // namespace

TEST_CASE("One solver answers many questions as backtracking does", "[solver]") {
  Generator random{1};
  int satisfiable = 0;
  for (int round = 0; round < 150; ++round) {
    Problem problem = random.uniform(24, 70 + random.below(30), 3);
    problem.hidden.assign(problem.variables, 1);
    Solver solver{problem, Watch{}};
    for (int question = 0; question < 10; ++question) {
      const std::vector<Literal> extra = random.literals(1 + random.below(4), problem.variables);
      if (question % 3 == 2) {
        solver.add_clause(extra);
        add(problem, extra);
      }
      const std::vector<Literal> assumed = random.literals(random.below(4), problem.variables);
      Problem asked = problem;
      for (const Literal literal : assumed) add(asked, {literal});
      const bool expected = Backtracking{asked}.count() != 0;
      REQUIRE(solver.solve(assumed, plenty) ==
              (expected ? Verdict::satisfiable : Verdict::unsatisfiable));
      if (expected) REQUIRE(is_solution(asked, solver));
      satisfiable += expected ? 1 : 0;
    }
  }
  CHECK(satisfiable > 300);
  CHECK(satisfiable < 1200);
}

TEST_CASE("The solver handles empty formulas, empty clauses and opposite units", "[solver]") {
  CHECK(Solver(make(0), Watch{}).solve({}, 0) == Verdict::satisfiable);
  CHECK(Solver(make(2, {{1, 2}, {}}), Watch{}).solve({}, 0) == Verdict::unsatisfiable);
  CHECK(Solver(make(2, {{1}, {-1}}), Watch{}).solve({}, 0) == Verdict::unsatisfiable);
}

TEST_CASE("The solver tries the phases it is given", "[solver]") {
  Solver solver{make(3, {{1, 2, 3}}), Watch{}};
  for (reference::Assignment wanted = 1; wanted < 8; ++wanted) {
    for (Variable v = 0; v < 3; ++v) solver.set_phase(v, holds(wanted, Literal::of(v)));
    REQUIRE(solver.solve({}, plenty) == Verdict::satisfiable);
    for (Variable v = 0; v < 3; ++v) CHECK(solver.value(v) == holds(wanted, Literal::of(v)));
  }
}

TEST_CASE("A long proof in small slices is the same proof", "[solver]") {
  const Problem problem = pigeons(9, 8);
  Solver whole{problem, Watch{}};
  REQUIRE(whole.solve({}, plenty) == Verdict::unsatisfiable);
  Solver sliced{problem, Watch{}};
  int slices = 0;
  while (sliced.solve({}, 100) == Verdict::undecided) ++slices;
  CHECK(slices > 1000);
  CHECK(sliced.work_done() == whole.work_done());
  CHECK(sliced.solve({}, 0) == Verdict::unsatisfiable);
}

TEST_CASE("Planted solutions are found through restarts and forgetting", "[solver]") {
  Generator random{2};
  for (int round = 0; round < 5; ++round) {
    Problem problem = make(200);
    while (problem.clauses.size() < 900) {
      const std::vector<Literal> clause = random.literals(3, problem.variables);
      if (clause[0].negated() != clause[1].negated() ||
          clause[1].negated() != clause[2].negated()) {
        add(problem, clause);
      }
    }
    Solver solver{problem, Watch{}};
    for (Variable v = 0; v < problem.variables; ++v) solver.set_phase(v, random.below(2) == 0);
    REQUIRE(solver.solve({}, plenty) == Verdict::satisfiable);
    CHECK(is_solution(problem, solver));
  }
}

TEST_CASE("The solver stops when asked", "[solver]") {
  lllsat::StopSource stop;
  Solver solver{pigeons(14, 13), Watch{stop.get_token(), 1e9, {}}};
  stop.request_stop();
  CHECK_THROWS_AS(solver.solve({}, plenty), lllsat::detail::Interrupted);
  CHECK(solver.work_done() < 1'000'000);
}
