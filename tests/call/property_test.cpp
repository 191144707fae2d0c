// Every method against enumeration, on seeded random formulas with weights, projections, xors and
// assumptions. Each comparison has a false-alarm rate of 1e-9, so the whole file has about 1e-5.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <string>

#include <numeric>
#include <random>
#include <span>
#include <vector>

#include "io/reading.hpp"
#include "lllsat/gmp.hpp"
#include "lllsat/route/exact_search.hpp"
#include "support/catch.hpp"
#include "support/fractions.hpp"
#include "support/harness.hpp"
#include "support/random_case.hpp"

namespace {

constexpr double property_risk = 1e-9;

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
    using Unsimplified = lllsat::routes::List<lllsat::routes::ExactSearch>;
    check_count(
        lllsat::Counter<lllsat::DefaultRng, lllsat::Uniform, Unsimplified>{test.formula}.count(
            test.assumptions),
        assumed);
    check_samples(sampler.draw(2048), law);
    check_samples(sampler.draw(2048, test.assumptions), assumed);
    const auto marginals = lllsat::marginals(test.formula, {.assumptions = test.assumptions});
    CHECK(marginals.guarantee == lllsat::Guarantee::exact);
    check_marginals(marginals, assumed);
  }
}

/// Gives the case, in place of its own weights, written ones of any size; of any sign if `signs`.
/// They come from a few values, so that terms often cancel.
lllsat::Cnf with_extreme_weights(RandomCase& test, bool signs, fractions::Weights& weights) {
  test.formula.clear_weights();
  std::string text = reading::written(test.formula);
  for (int variable = 1; variable <= test.variables; ++variable) {
    if (test.below(3) == 0) continue;
    for (const int literal : {variable, -variable}) {
      const auto pick = [&](std::array<int, 6> from) {
        return from[static_cast<std::size_t>(test.below(6))];
      };
      const int top = pick({1, 1, 1, 1, 3, 0}) * (signs && test.below(2) == 0 ? -1 : 1);
      const int tens = pick({0, 0, 0, -1, 17, -400});
      const int bottom = pick({1, 1, 1, 1, 1, 7});
      text +=
          lllsat::detail::text({"c p weight ", literal, " ", top, "e", tens, "/", bottom, " 0\n"});
      weights[literal] = top * fractions::power(10, tens) / bottom;
    }
  }
  return lllsat::parse_dimacs(text);
}

/// Returns how many counts floats could not vouch for.
int check_extreme_counts(unsigned seeds) {
  int lost = 0;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    RandomCase test{seed};
    fractions::Weights weights;
    lllsat::Counter counter{with_extreme_weights(test, true, weights)};
    const mpq_class truth = fractions::count(test.formula, weights, test.assumptions);
    CHECK(counter.count_as<mpq_class>(test.assumptions).exact == truth);
    const lllsat::CountResult result = counter.count(test.assumptions);
    CHECK((fractions::of(result.lower) <= truth && truth <= fractions::of(result.upper)));
    const bool is_close = abs(fractions::of(result.value) - truth) <= abs(truth) * 1e-10;
    CHECK((is_close || result.guarantee != lllsat::Guarantee::exact));
    lost += result.guarantee != lllsat::Guarantee::exact ? 1 : 0;
  }
  return lost;
}

void check_extreme_marginals(unsigned seeds) {
  for (unsigned seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    RandomCase test{seed};
    fractions::Weights weights;
    const auto result = lllsat::marginals(with_extreme_weights(test, false, weights));
    const mpq_class total = fractions::count(test.formula, weights);
    CHECK(result.answered() == (total != 0));
    for (std::size_t i = 0; i < result.chances.size(); ++i) {
      const mpq_class truth =
          fractions::count(test.formula, weights, {&result.marginals[i].variable, 1}) / total;
      CHECK(abs(fractions::of(result.chances[i].when_true) - truth) <= truth * 1e-13);
      CHECK(abs(fractions::of(result.chances[i].when_false) - (1 - truth)) <= (1 - truth) * 1e-13);
    }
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
                                  .effort = 0.04};  // less cuts the marked chain's pilot short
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
  check_extreme_counts(50);
  check_extreme_marginals(20);
  for (const auto method : {lllsat::Method::fast, lllsat::Method::perfect})
    CHECK(check_method(method, 40) > 0.3);
}

TEST_CASE("Thousands of random formulas agree with enumeration under every method", "[slow]") {
  check_automatic(3000);
  CHECK(check_extreme_counts(2000) > 20);
  check_extreme_marginals(300);
  for (const auto method : {lllsat::Method::fast, lllsat::Method::perfect, lllsat::Method::compile})
    CHECK(check_method(method, 2000) > 0.5);
  for (const auto method : {lllsat::Method::marked, lllsat::Method::importance})
    CHECK(check_method(method, 150) > 0.5);
}
