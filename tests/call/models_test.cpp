// Seeded small models with linear constraints, soft clauses and tables, against enumeration, by
// each route that takes them. A comparison has a false-alarm rate of 1e-9, so the file has about
// 1e-5.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "lllsat/gmp.hpp"
#include "lllsat/route/exact_search.hpp"
#include "lllsat/route/frontier_sweep.hpp"
#include "lllsat/route/line_filling.hpp"
#include "lllsat/route/simplification.hpp"
#include "lllsat/route/tilting.hpp"
#include "lllsat/route/variable_elimination.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random_model.hpp"

namespace {

namespace routes = lllsat::routes;
using Kind = RandomModel::Kind;
constexpr double model_risk = 1e-9;

void check_model_count(const lllsat::CountResult& result, const reference::Law& law) {
  const double truth = reference::total(law);
  CHECK(result.lower.to_double() <= truth * (1 + 1e-12));
  CHECK(result.upper.to_double() >= truth * (1 - 1e-12));
  if (result.guarantee == lllsat::Guarantee::exact)
    CHECK(result.value.to_double() == Approx(truth).epsilon(1e-11));
}

void check_model_samples(const lllsat::SampleResult& result, const reference::Law& law) {
  if (result.status == lllsat::Status::unknown) return;
  CHECK((result.status == lllsat::Status::unsatisfiable) == law.empty());
  if (!law.empty()) CHECK(reference::p_value(law, harness::histogram(result.samples)) > model_risk);
}

/// Returns the share of the cases that a route called `name` both counted and sampled.
template <class Routes>
double check_routes(Kind kind, unsigned seeds, std::string_view name,
                    lllsat::Method method = lllsat::Method::automatic) {
  const auto ran = [&](const lllsat::Outcome& outcome) {
    const std::vector<std::string>& methods = outcome.statistics.methods;
    return outcome.answered() &&
           std::any_of(methods.begin(), methods.end(),
                       [&](const std::string& each) { return each.ends_with(name); });
  };
  double answered = 0;
  for (unsigned seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed, name);
    const RandomModel test{seed, kind};
    const lllsat::Options options{.epsilon = 0.5,
                                  .delta = model_risk,
                                  .seed = seed,
                                  .threads = 1,
                                  .method = method,
                                  .effort = 0.02};
    lllsat::Counter<lllsat::DefaultRng, lllsat::Gibbs, Routes> counter{test.formula, test.gibbs,
                                                                       options};
    lllsat::Sampler<lllsat::DefaultRng, lllsat::Gibbs, Routes> sampler{test.formula, test.gibbs,
                                                                       options};
    for (const std::vector<int>& assumptions : {std::vector<int>{}, test.assumptions}) {
      const reference::Law law = reference::enumerate(test.formula, test.gibbs, assumptions);
      const lllsat::CountResult total = counter.count(assumptions);
      const lllsat::SampleResult drawn = sampler.draw(2048, assumptions);
      check_model_count(total, law);
      check_model_samples(drawn, law);
      answered += ran(total) && ran(drawn) ? 0.5 : 0;
    }
  }
  return answered / seeds;
}

void check_other_calls(Kind kind, unsigned seeds) {
  for (unsigned seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    const RandomModel test{seed, kind};
    const reference::Law law = reference::enumerate(test.formula, test.gibbs, test.assumptions);
    const auto marginals =
        lllsat::marginals(test.formula, test.gibbs, {.assumptions = test.assumptions});
    CHECK(marginals.guarantee == lllsat::Guarantee::exact);
    CHECK(marginals.answered() == !law.empty());
    for (const lllsat::Marginal& marginal : marginals.marginals) {
      double truth = 0;
      for (const auto& [assignment, weight] : law)
        truth += reference::is_true(assignment, marginal.variable) ? weight : 0;
      CHECK(marginal.probability == Approx(truth / reference::total(law)).epsilon(1e-10));
    }
    if (kind == Kind::factors) continue;
    const auto exact =
        lllsat::count_fraction(test.formula, {.assumptions = test.assumptions}).exact;
    CHECK(exact.value_or(-1).get_d() == Approx(reference::total(law)).epsilon(1e-12));
    const lllsat::Options all{.samples = 2000, .assumptions = test.assumptions, .distinct = true};
    CHECK(lllsat::sample(test.formula, all).samples.size() == law.size());
    lllsat::Cnf plain = test.formula;
    plain.clear_weights();
    const lllsat::SampleSet listed = lllsat::enumerate(plain).samples;
    CHECK(harness::histogram(listed).size() == listed.size());
    CHECK(listed.size() == reference::enumerate(plain).size());
    CHECK(lllsat::count_whole(plain).exact == mpz_class(listed.size()));
  }
}

using Inner = routes::List<routes::Simplification, routes::ExactSearch>;
using Tilted = routes::List<routes::Simplification, routes::Tilting<Inner>>;
// The sweep keeps the sums from simplification, and search then gets their clauses as they are.
struct NoSweep : routes::FrontierSweep {
  explicit NoSweep(const routes::Task& task) : FrontierSweep(task) { throw routes::GaveUp{}; }
};
using Lines = routes::List<routes::Simplification, NoSweep, routes::LineFilling>;
using Encoded = routes::List<routes::Simplification, NoSweep, routes::ExactSearch>;

}  // namespace

TEST_CASE("A few random models agree with enumeration") {
  CHECK(check_routes<routes::All>(Kind::sums, 40, "sweep") > 0.2);
  CHECK(check_routes<routes::All>(Kind::factors, 100, "elimination") > 0.1);
  check_other_calls(Kind::sums, 20);
  check_other_calls(Kind::factors, 20);
}

TEST_CASE("Linear constraints agree with enumeration by every route", "[slow]") {
  using lllsat::Method;
  CHECK(check_routes<routes::All>(Kind::sums, 1500, "sweep") > 0.2);
  CHECK(check_routes<Inner>(Kind::sums, 300, "circuit") > 0.4);
  CHECK(check_routes<Encoded>(Kind::sums, 500, "circuit") > 0.4);
  CHECK(check_routes<Tilted>(Kind::sums, 200, "tilting") > 0.2);
  CHECK(check_routes<Lines>(Kind::sums, 200, "lines") > 0.1);
  CHECK(check_routes<routes::All>(Kind::sums, 60, "hashing", Method::hash) > 0.4);
  CHECK(check_routes<routes::All>(Kind::sums, 60, "chains", Method::fast) > 0.1);
  check_other_calls(Kind::sums, 400);
}

TEST_CASE("Soft clauses and tables agree with enumeration by every route", "[slow]") {
  using lllsat::Method;
  CHECK(check_routes<routes::All>(Kind::factors, 1000, "elimination") > 0.1);
  CHECK(check_routes<Inner>(Kind::factors, 300, "circuit") > 0.5);
  CHECK(check_routes<routes::All>(Kind::factors, 200, "chains", Method::fast) > 0.3);
  CHECK(check_routes<routes::All>(Kind::factors, 30, "", Method::importance) > 0.3);
  CHECK(check_routes<routes::All>(Kind::factors, 30, "", Method::perfect) > 0.1);
  check_other_calls(Kind::factors, 500);
}

TEST_CASE("Theta may be so large that its power of e is no double") {
  lllsat::Cnf formula{2, {{1, 2}}};
  formula.add_soft_clause({-1}, 3);
  formula.add_soft_clause({-2}, 3.001);
  CHECK(lllsat::count(formula, lllsat::Gibbs{1000}).value.log() ==
        Approx(-3000 + std::log1p(std::exp(-1))).epsilon(1e-12));
  CHECK(lllsat::marginals(formula, lllsat::Gibbs{1000}).marginals[1].probability ==
        Approx(1 / (1 + std::exp(1))));
  CHECK(lllsat::count(lllsat::Cnf{1, {{1}, {-1}}}, lllsat::Gibbs{5000}).value.log() ==
        Approx(std::log(2) - 5000).epsilon(1e-12));
  CHECK(lllsat::count(formula, lllsat::Gibbs{HUGE_VAL}).status == lllsat::Status::unsatisfiable);
  CHECK_THROWS_WITH(lllsat::count(formula), contains_text("needs the weighting Gibbs"));
  CHECK(lllsat::enumerate(formula).samples.size() == 3);
}

TEST_CASE("A bad constraint is named, and changes nothing") {
  lllsat::Cnf formula;
  CHECK_THROWS_WITH(formula.add_table({1, 2}, {1, 2, 3}), contains_text("needs 4 weights, not 3"));
  CHECK_THROWS_WITH(formula.add_table({1, -1}, {1, 2, 3, 4}), contains_text("twice"));
  CHECK_THROWS_WITH(formula.add_table({1}, {1, -2}), contains_text("at least 0"));
  CHECK_THROWS_WITH(formula.add_soft_clause({1}, -1), contains_text("at least 0"));
  CHECK_THROWS_WITH(formula.add_categorical(0), contains_text("0 values"));
  CHECK_THROWS_WITH(formula.add_categorical_table({0}, {1}), contains_text("no categorical"));
  CHECK_THROWS_WITH(formula.add_linear({.terms = {{1LL << 60, 1}, {-(1LL << 60), 2}}}),
                    contains_text("2^61"));
  CHECK_THROWS_AS(formula.add_linear({.terms = {{1, 3}, {1, 0}}}), std::invalid_argument);
  CHECK(formula.variable_count() == 0);
}
