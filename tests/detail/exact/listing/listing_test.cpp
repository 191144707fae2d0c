// Listing, distinct samples and extended samples, against enumeration.

#include <cstdint>
#include <set>
#include <vector>

#include "lllsat/detail/driver/answers/listing.hpp"
#include "lllsat/lllsat.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/random_case.hpp"

namespace {

using Keys = std::vector<reference::Assignment>;

Keys keys_of(const lllsat::SampleSet& samples, const lllsat::Cnf& formula) {
  reference::Assignment shown = 0;
  for (const int variable : reference::shown_variables(formula)) shown |= 1U << (variable - 1);
  Keys keys;
  for (const lllsat::SampleView sample : samples) keys.push_back(harness::key_of(sample) & shown);
  return keys;
}

bool is_each_once(const reference::Law& law, const Keys& keys) {
  return keys.size() == law.size() && std::set(keys.begin(), keys.end()).size() == law.size() &&
         std::all_of(keys.begin(), keys.end(), [&](auto key) { return law.contains(key); });
}

bool are_solutions(const lllsat::SampleSet& samples, const RandomCase& test) {
  bool all = std::ssize(samples.variables()) == test.variables;
  for (const lllsat::SampleView sample : samples)
    all = all && reference::clause_weight(test.formula, lllsat::Uniform{}, harness::key_of(sample),
                                          test.assumptions) == 1;
  return all;
}

/// The law of the last two of `count` draws without replacement, as one key.
// NOLINTNEXTLINE(misc-no-recursion): as deep as the count
void add_last_two(const reference::Law& left, int count, double chance,
                  reference::Assignment before, reference::Law& law) {
  for (const auto& [key, weight] : left) {
    reference::Law rest = left;
    rest.erase(key);
    const double here = chance * weight / reference::total(left);
    count == 1 ? void(law[16 * before + key] += here)
               : add_last_two(rest, count - 1, here, key, law);
  }
}

}  // namespace

TEST_CASE("Every solution is listed once, from circuits or by the solver, in any range") {
  for (unsigned seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    const RandomCase test{seed};
    lllsat::Cnf unweighted = test.formula;
    unweighted.clear_weights();
    const reference::Law law =
        reference::enumerate(unweighted, lllsat::Uniform{}, test.assumptions);
    // A method that gives no circuit leaves all to the solver.
    lllsat::Options options{
        .method = seed % 2 == 0 ? lllsat::Method::automatic : lllsat::Method::fast,
        .assumptions = test.assumptions,
        .extend = seed % 3 == 0};
    const lllsat::SampleResult all = lllsat::enumerate(test.formula, options);
    const Keys keys = keys_of(all.samples, test.formula);
    REQUIRE(is_each_once(law, keys));
    CHECK((all.answered() == !law.empty() && all.guarantee == lllsat::Guarantee::exact));
    if (options.extend) CHECK(are_solutions(all.samples, test));
    if (keys.size() < 4) continue;

    CHECK(all.exhausted);
    options.first_sample = keys.size() / 2 - 1;
    options.max_solutions = 2;
    const lllsat::SampleResult some = lllsat::enumerate(test.formula, options);
    CHECK(keys_of(some.samples, test.formula) ==
          Keys{keys[options.first_sample], keys[options.first_sample + 1]});
    CHECK_FALSE(some.exhausted);
  }
}

TEST_CASE("Listing goes on past a batch, and takes counts beyond 64 bits") {
  lllsat::Cnf formula = families::grid(4);
  families::append(formula, lllsat::Cnf{3, {{1, 2}}}, 16);
  for (const auto method : {lllsat::Method::automatic, lllsat::Method::fast})
    CHECK(is_each_once(reference::enumerate(formula),
                       keys_of(lllsat::enumerate(formula, {.method = method}).samples, formula)));

  std::set<std::vector<int>> seen;
  for (const std::uint64_t first : {std::uint64_t{0}, std::uint64_t{1} << 63U}) {
    lllsat::enumerate(families::band(200, 200, 3, 8, 1),
                      {.first_sample = first, .max_solutions = 2000},
                      [&](lllsat::SampleView sample) { seen.insert(sample.literals()); });
  }
  CHECK(seen.size() == 4000);
}

TEST_CASE("Asking for more distinct samples than there are gives them all, and says so") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    RandomCase test{seed};
    if (seed % 2 == 0) test.formula.set_weight(1, 1e-200);
    const reference::Law law =
        reference::enumerate(test.formula, lllsat::Uniform{}, test.assumptions);
    lllsat::Sampler sampler{
        test.formula,
        lllsat::Options{.seed = seed, .threads = 1, .distinct = true, .extend = seed % 3 == 0}};
    const lllsat::SampleResult all = sampler.draw(~std::uint64_t{0}, test.assumptions);
    CHECK(is_each_once(law, keys_of(all.samples, test.formula)));
    CHECK(all.exhausted == !law.empty());
  }
}

TEST_CASE("Distinct samples follow the law of drawing without replacement") {
  // Under the heavy weight repeats soon take over, so both ways of drawing are tested.
  for (const double heavy : {1.5, 300.0}) {
    lllsat::Cnf formula{3, {{1, 2}}};
    formula.set_weight(1, heavy);
    formula.set_weight(-3, 2 * heavy);
    formula.set_weight(2, 0.4);
    reference::Law law;
    add_last_two(reference::enumerate(formula), 5, 1, 0, law);
    lllsat::Sampler sampler{formula, lllsat::Options{.threads = 1, .distinct = true}};
    reference::Histogram seen;
    reference::Histogram reversed;
    for (int round = 0; round < 20000; ++round) {
      const Keys keys = keys_of(sampler.draw(5).samples, formula);
      ++seen[16 * keys[3] + keys[4]];
      ++reversed[16 * keys[4] + keys[3]];
    }
    CHECK(reference::p_value(law, seen) > reference::false_alarm);
    CHECK(reference::p_value(law, reversed) < reference::false_alarm);
  }
}

TEST_CASE("An extended sample is a solution, and keeps the law of the projection") {
  int rejected = 0;
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    RandomCase test{seed};
    test.formula.set_projection({1, 2, 4});
    const reference::Law law =
        reference::enumerate(test.formula, lllsat::Uniform{}, test.assumptions);
    if (law.empty()) continue;
    const auto p_value = [&](const lllsat::Cnf& formula) {
      const auto drawn = lllsat::sample(
          formula,
          {.samples = 2048, .seed = seed, .assumptions = test.assumptions, .extend = true});
      CHECK(are_solutions(drawn.samples, test));
      reference::Histogram seen;
      for (const reference::Assignment key : keys_of(drawn.samples, test.formula)) ++seen[key];
      return reference::p_value(law, seen);
    };
    CHECK(p_value(test.formula) > reference::false_alarm / 300);
    lllsat::Cnf unprojected = test.formula;
    unprojected.clear_projection();
    rejected += p_value(unprojected) < reference::false_alarm ? 1 : 0;
  }
  CHECK(rejected > 100);
}
