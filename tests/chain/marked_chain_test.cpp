#include "lllsat/chain/marked_chain.hpp"

#include <cstdint>
#include <limits>

#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"

namespace {

/// Each draw starts from a Moser-Tardos solution and takes so many steps.
reference::Histogram run_marked_chains(const lllsat::Cnf& formula, const lllsat::Marking& marking,
                                       double theta, std::uint64_t steps) {
  const lllsat::Hypergraph hypergraph{formula};
  lllsat::DefaultRng generator;
  lllsat::RandomBits bits{generator};
  lllsat::MarkedChain chain{hypergraph, marking};
  chain.set_theta(theta);
  reference::Histogram seen;
  for (int draw = 0; draw < 15000; ++draw) {
    chain.start_from(lllsat::moser_tardos_solution(hypergraph, 100000, bits).value());
    chain.run(steps, bits);
    ++seen[harness::key_of(chain.complete(bits).value(), formula.variable_count())];
  }
  CHECK(chain.give_ups() == 0);
  return seen;
}

constexpr double hard_theta = std::numeric_limits<double>::infinity();

}  // namespace

TEST_CASE("The marked chain reaches the target law, which Moser-Tardos alone misses") {
  const lllsat::Cnf formula = families::biting();
  const reference::Law law = reference::enumerate(formula);
  const lllsat::Marking some{1, 3, 5, 8, 9, 11};
  CHECK(reference::p_value(law, run_marked_chains(formula, some, hard_theta, 100)) >
        reference::false_alarm);
  CHECK(reference::p_value(reference::enumerate(formula, lllsat::Gibbs{1.5}),
                           run_marked_chains(formula, some, 1.5, 60)) > reference::false_alarm);

  const lllsat::Marking all{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12};
  CHECK(reference::p_value(law, run_marked_chains(formula, all, hard_theta, 0)) <
        reference::false_alarm);
}

TEST_CASE("The marked chain connects solutions that single flips cannot") {
  lllsat::Cnf formula{6, {{1, 4, 5}, {-2, 3}}};
  for (const int sign : {1, -1}) {  // two parities, which every single flip breaks
    for (const int first : {1, 4}) {
      formula.add_clause({first, sign * (first + 1), sign * (first + 2)});
      formula.add_clause({-first, sign * (first + 1), -sign * (first + 2)});
    }
  }
  const reference::Law law = reference::enumerate(formula);
  for (const auto& solution : law) {
    for (unsigned bit = 0; bit < 6; ++bit)
      REQUIRE_FALSE(law.contains(solution.first ^ (1U << bit)));
  }
  CHECK(reference::p_value(law, run_marked_chains(formula, {1, 2, 4, 5}, hard_theta, 100)) >
        reference::false_alarm);
  CHECK(reference::p_value(law, run_marked_chains(formula, {1, 2, 3, 4, 5, 6}, hard_theta, 100)) <
        reference::false_alarm);
}

TEST_CASE("The marked chain counts its give-ups and returns no sample after one") {
  lllsat::DefaultRng generator;
  lllsat::RandomBits bits{generator};
  lllsat::MarkedChain chain{lllsat::Hypergraph{families::biting()}, {1, 2}, {.max_clauses = 1}};
  CHECK_FALSE(chain.sample(10, bits));
  CHECK(chain.give_ups() == 10);
}

TEST_CASE("The paper's settings are those of its section 6") {
  const auto settings =
      lllsat::paper_settings(lllsat::regime(lllsat::random_formula(1024, 256, 1)), 0.25);
  CHECK(settings.steps == 28672);  // 2 n log(4n / epsilon)
  CHECK(settings.marking.min_marked == 29);
  CHECK(settings.marking.min_unmarked == 130);
  CHECK(settings.marking.max_resamplings == 16);
  CHECK(settings.limits.max_trials == 29);     // log(n / delta) is 28.807
  CHECK(settings.limits.max_clauses == 7374);  // 256 times that
}
