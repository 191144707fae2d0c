#include "lllsat/component/sample.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>
#include <vector>

#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"

namespace {

reference::Histogram complete_often(lllsat::ComponentSampler& sampler,
                                    const lllsat::Assignment& given, int draws) {
  lllsat::DefaultRng generator;
  lllsat::RandomBits bits{generator};
  reference::Histogram seen;
  for (int draw = 0; draw < draws; ++draw) {
    lllsat::Assignment assignment = given;
    if (sampler.complete(assignment, bits) == lllsat::SampleOutcome::drawn)
      ++seen[harness::key_of(assignment, 12)];
    else
      ++seen[~0U];
  }
  return seen;
}

template <class Weighting>
void check_law_of_sample(const Weighting& weighting, lllsat::SampleLimits limits, int draws) {
  const lllsat::Hypergraph hypergraph{families::biting(), weighting};
  lllsat::ComponentSampler sampler{hypergraph, limits};
  const std::vector literals{1, -6, -11};
  lllsat::Assignment given{hypergraph.variable_count()};
  for (const int literal : literals) given.set(literal);
  CHECK(reference::p_value(reference::enumerate(families::biting(), weighting, literals),
                           complete_often(sampler, given, draws)) > reference::false_alarm);
}

}  // namespace

TEST_CASE("Sample follows the conditional law, by rejection and by search") {
  for (const auto& [limits, draws] :
       {std::pair{lllsat::SampleLimits{.max_search = 0}, 50000}, {{.max_trials = 1}, 4000}}) {
    check_law_of_sample(lllsat::Uniform{}, limits, draws);
    check_law_of_sample(lllsat::Gibbs{1.2}, limits, draws);
    check_law_of_sample(harness::Lopsided{}, limits, draws);

    lllsat::ComponentSampler softened{lllsat::Hypergraph{families::biting()}, limits};
    softened.set_theta(1.2);
    CHECK(reference::p_value(reference::enumerate(families::biting(), lllsat::Gibbs{1.2}),
                             complete_often(softened, lllsat::Assignment{12}, draws)) >
          reference::false_alarm);
  }
}

TEST_CASE("Annealing never softens a clause a second time") {
  const auto law_at = [](double theta) {
    return reference::enumerate(families::biting(), lllsat::Gibbs{theta});
  };
  const lllsat::Hypergraph soft{families::biting(), lllsat::Gibbs{1}};
  for (const auto& [theta, expected] : {std::pair{1.0, 1.0}, {3.0, 1.0}, {0.4, 0.4}}) {
    lllsat::ComponentSampler sampler{soft};
    sampler.set_theta(theta);
    const auto seen = complete_often(sampler, lllsat::Assignment{soft.variable_count()}, 50000);
    CHECK(reference::p_value(law_at(expected), seen) > reference::false_alarm);
  }
}

TEST_CASE("The finder gives a component in its own numbers, without the satisfied clauses") {
  lllsat::ComponentFinder finder{
      lllsat::Hypergraph{lllsat::Cnf{6, {{1, 2}, {-2, -3, 4}, {3, 5}, {5, 6}}}}};
  lllsat::Assignment given{6};
  given.set(3);
  const lllsat::ConnectedComponent* const found = finder.find(given, 4);
  REQUIRE(found != nullptr);
  CHECK(std::ranges::equal(found->variables(), std::vector{4, 2, 1}));
  REQUIRE(found->clause_count() == 2);
  CHECK(std::ranges::equal(found->clause(0), std::vector{-2, 1}));
  CHECK(finder.find(given, 4, 1) == nullptr);
  CHECK_THROWS_AS(finder.find(given, 3), std::invalid_argument);
}

TEST_CASE("Sample sets only its targets, and changes nothing when it gives up") {
  const lllsat::Hypergraph hypergraph{lllsat::Cnf{4, {{1, 2}, {-2, 3}, {-2, -3, 4}}}};
  lllsat::DefaultRng generator;
  lllsat::RandomBits bits{generator};
  lllsat::Assignment assignment{4};
  assignment.set(-1);
  const std::vector targets{3};
  const auto attempt = [&](lllsat::SampleLimits limits) {
    return lllsat::ComponentSampler{hypergraph, limits}.sample(assignment, targets, bits);
  };

  CHECK(attempt({.max_clauses = 2}) == lllsat::SampleOutcome::too_large);
  CHECK_FALSE(assignment.is_set(3));
  CHECK(attempt({}) == lllsat::SampleOutcome::drawn);
  CHECK(assignment.value(3));
  CHECK_FALSE(assignment.is_set(2));

  assignment.unset(3);
  assignment.set(-4);
  CHECK(attempt({.max_search = 0}) == lllsat::SampleOutcome::exhausted);
  CHECK(attempt({}) == lllsat::SampleOutcome::impossible);
  CHECK_FALSE(assignment.is_set(3));
}
