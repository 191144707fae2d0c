// Every method against enumeration, on seeded random formulas with weights, projections, xors and
// assumptions. Each comparison has a false-alarm rate of 1e-9, so the whole file has about 1e-5.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>

#include <numeric>
#include <random>
#include <span>
#include <vector>

#include "support/catch.hpp"
#include "support/harness.hpp"

namespace {

constexpr double property_risk = 1e-9;

struct RandomCase {
  explicit RandomCase(unsigned seed)
      : generator(seed), variables(4 + below(7)), formula(variables) {
    for (int clauses = variables / 2 + below(2 * variables); clauses > 0; --clauses)
      formula.add_clause(literals(below(12) == 0 ? 2 : 3 + below(2)));
    if (below(5) == 0) formula.add_xor(literals(2 + below(5)));
    for (int weights = below(2) * below(8); weights > 0; --weights)
      formula.set_weight(literals(1)[0], below(12) * 0.25);
    if (below(3) == 0) {
      std::vector<int> shown = literals(below(variables + 3));
      for (int& variable : shown) variable = std::abs(variable);
      formula.set_projection(shown);
    }
    assumptions = literals(below(3));
  }

  int below(int bound) { return static_cast<int>(generator() % static_cast<unsigned>(bound)); }
  std::vector<int> literals(int count) {
    std::vector<int> result(static_cast<std::size_t>(count));
    for (int& literal : result) literal = 1 + below(variables);
    for (int& literal : result) literal *= 1 - 2 * below(2);
    return result;
  }

  /// The same formula with its variables renamed and its clauses reversed.
  lllsat::Cnf shuffled() {
    std::vector<int> names(static_cast<std::size_t>(variables));
    std::iota(names.begin(), names.end(), 1);
    std::shuffle(names.begin(), names.end(), generator);
    const auto rename = [&](std::span<const int> from) {
      std::vector<int> to;
      for (const int literal : from)
        to.push_back(names[static_cast<std::size_t>(std::abs(literal) - 1)] *
                     (literal < 0 ? -1 : 1));
      return to;
    };
    lllsat::Cnf result{variables};
    for (std::size_t c = formula.clause_count(); c-- > 0;)
      result.add_clause(rename(formula.clause(c)));
    for (std::size_t x = 0; x < formula.xor_count(); ++x)
      result.add_xor(rename(formula.xor_clause(x)));
    for (const auto& [literal, weight] : formula.weights().entries())
      result.set_weight(rename({&literal, 1})[0], weight);
    if (formula.projection()) result.set_projection(rename(*formula.projection()));
    return result;
  }

  std::mt19937 generator;
  int variables;
  lllsat::Cnf formula;
  std::vector<int> assumptions;
};

void check_count(const lllsat::CountResult& result, const reference::Law& law) {
  const double truth = reference::total(law);
  CHECK(result.lower.to_double() <= truth * (1 + 1e-12));
  CHECK(result.upper.to_double() >= truth * (1 - 1e-12));
  if (result.guarantee == lllsat::Guarantee::exact) CHECK(result.lower == result.upper);
}

void check_samples(const lllsat::SampleResult& result, const reference::Law& law) {
  CHECK((result.status == lllsat::Status::unsatisfiable) == law.empty());
  if (!law.empty())
    CHECK(reference::p_value(law, harness::histogram(result.samples)) > property_risk);
}

void check_marginals(const lllsat::MarginalsResult& result, const reference::Law& law) {
  for (const lllsat::Marginal& marginal : result.marginals) {
    double truth = 0;
    for (const auto& [assignment, weight] : law)
      truth += reference::is_true(assignment, marginal.variable) ? weight : 0;
    truth /= reference::total(law);
    CHECK((marginal.lower - 1e-12 <= truth && truth <= marginal.upper + 1e-12));
  }
}

void check_automatic(unsigned seeds) {
  for (unsigned seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    RandomCase test{seed};
    const reference::Law law = reference::enumerate(test.formula);
    const reference::Law assumed =
        reference::enumerate(test.formula, lllsat::Uniform{}, test.assumptions);
    lllsat::Counter counter{test.formula};
    lllsat::Sampler sampler{test.formula, lllsat::Options{.seed = seed, .threads = 1}};
    check_count(counter.count(test.assumptions), assumed);
    check_count(counter.count(), law);
    CHECK(counter.count().guarantee == lllsat::Guarantee::exact);
    check_count(lllsat::count(test.shuffled()), law);
    check_samples(sampler.draw(2048), law);
    check_samples(sampler.draw(2048, test.assumptions), assumed);
    const auto marginals = lllsat::marginals(test.formula, {.assumptions = test.assumptions});
    CHECK(marginals.guarantee == lllsat::Guarantee::exact);
    check_marginals(marginals, assumed);
  }
}

/// Returns the share of the cases in which the method itself ran and answered.
double check_method(lllsat::Method method, unsigned seeds) {
  double ran = 0;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed, to_string(method));
    const RandomCase test{seed};
    const lllsat::Options options{.samples = 2048,
                                  .epsilon = 0.5,
                                  .delta = property_risk,
                                  .seed = seed,
                                  .threads = 1,
                                  .method = method,
                                  .assumptions = test.assumptions,
                                  .effort = 0.01};
    const reference::Law law =
        reference::enumerate(test.formula, lllsat::Uniform{}, test.assumptions);
    const auto samples = lllsat::sample(test.formula, options);
    const auto total = lllsat::count(test.formula, options);
    if (samples.status != lllsat::Status::unknown) check_samples(samples, law);
    if (total.status != lllsat::Status::unknown) check_count(total, law);
    if (seed % 8 == 0) check_marginals(lllsat::marginals(test.formula, options), law);
    if (samples.answered() && total.answered() && !total.statistics.methods.empty()) ++ran;
  }
  return ran / seeds;
}

}  // namespace

TEST_CASE("A few random formulas agree with enumeration under every method") {
  check_automatic(100);
  for (const auto method : {lllsat::Method::fast, lllsat::Method::perfect})
    CHECK(check_method(method, 40) > 0.3);
}

TEST_CASE("Thousands of random formulas agree with enumeration under every method", "[slow]") {
  check_automatic(3000);
  for (const auto method : {lllsat::Method::fast, lllsat::Method::perfect, lllsat::Method::compile})
    CHECK(check_method(method, 2000) > 0.5);
  CHECK(check_method(lllsat::Method::marked, 150) > 0.5);
}
