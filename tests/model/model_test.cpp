// Models against brute force, and against counts in closed form. A test of a law has a false-alarm
// rate of 1e-9.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <map>
#include <numeric>
#include <random>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "lllsat/gmp.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"
#include "support/random_expression.hpp"

namespace {

using lllsat::IntExpr;
using lllsat::Model;
using Point = RandomExpressions::Point;

mpz_class whole_count(const Model& model) { return lllsat::count_whole(model).exact.value_or(-1); }

mpz_class binomial(unsigned n, unsigned k) {
  mpz_class result;
  mpz_bin_uiui(result.get_mpz_t(), n, k);
  return result;
}

std::vector<IntExpr> integers(Model& model, int count, std::int64_t low, std::int64_t high) {
  std::vector<IntExpr> all;
  all.reserve(static_cast<std::size_t>(count));
  for (int i = 0; i < count; ++i) all.push_back(model.integer("x" + std::to_string(i), low, high));
  return all;
}

/// Adds requirements and weights to the test's model, and returns the law over its points.
reference::Law constrain(RandomExpressions& test) {
  std::vector<double> weights(test.points.size(), 1);
  for (std::int64_t left = test.between(1, 3); left > 0; --left) {
    const auto [condition, holds] = test.condition(static_cast<int>(test.between(0, 2)));
    const std::int64_t kind = test.between(0, 5);
    if (kind == 0) test.model.weigh(condition, 2.5);
    if (kind == 1) test.model.prefer(condition, 0.75);
    if (kind > 1) test.model.require(condition);
    const double met = kind == 0 ? 2.5 : 1;
    const double broken = kind > 1 ? 0 : std::exp(kind == 1 ? -0.75 : 0);
    for (std::size_t i = 0; i < weights.size(); ++i)
      weights[i] *= holds(test.points[i]) != 0 ? met : broken;
  }
  reference::Law law;
  for (reference::Assignment i = 0; i < weights.size(); ++i) {
    if (weights[i] > 0) law[i] = weights[i];
  }
  return law;
}

/// Returns how many of the models had solutions.
int check_random_models(unsigned first, unsigned last) {
  int solvable = 0;
  for (unsigned seed = first; seed < last; ++seed) {
    CAPTURE(seed);
    RandomExpressions test{seed};
    const reference::Law law = constrain(test);
    const lllsat::CountResult total = lllsat::count(test.model, {.threads = 1});
    CHECK(total.guarantee == lllsat::Guarantee::exact);
    CHECK(total.value.to_double() == Approx(reference::total(law)).epsilon(1e-11));
    if (law.empty()) continue;
    ++solvable;
    std::map<Point, reference::Assignment> numbers;
    for (const Point& point : test.points)
      numbers.emplace(point, static_cast<reference::Assignment>(numbers.size()));
    const auto drawn = lllsat::sample(test.model, {.samples = 2000, .seed = seed, .threads = 1});
    REQUIRE(drawn.samples.size() == 2000);
    const auto point_of = [&](lllsat::SampleView sample) {
      Point point;
      for (const IntExpr& x : test.variables)
        point.emplace_back(std::to_string(value_of(x, sample)));
      return point;
    };
    reference::Histogram seen;
    for (const lllsat::SampleView sample : drawn.samples) ++seen[numbers.at(point_of(sample))];
    CHECK(reference::p_value(law, seen) > 1e-9);
    const auto [other, value] = test.number(3);
    CHECK(lllsat::detail::value_in(other, drawn.samples[0]).to_string() ==
          value(point_of(drawn.samples[0])).get_str());
  }
  return solvable;
}

}  // namespace

TEST_CASE("A few random expressions agree with brute force") {
  CHECK(check_random_models(0, 60) > 20);
}

TEST_CASE("Many random expressions agree with brute force", "[slow]") {
  CHECK(check_random_models(60, 800) > 300);
}

TEST_CASE("Twelve rising numbers have a binomial count", "[slow]") {
  Model model;
  const std::vector<IntExpr> x = integers(model, 12, 0, 999'999);
  for (std::size_t i = 1; i < x.size(); ++i) model.require(x[i - 1] < x[i]);
  CHECK(whole_count(model) == binomial(1'000'000, 12));
}

TEST_CASE("Sums, shuffles, pages and products have their known counts", "[slow]") {
  Model model;
  SECTION("eight numbers that add up to 10^9") {
    model.require(sum_of(integers(model, 8, 0, 1'000'000'000)) == 1'000'000'000);
    CHECK(whole_count(model) == binomial(1'000'000'007, 7));
  }
  SECTION("a shuffle") {
    model.require(all_different(integers(model, 12, 1, 12)));
    CHECK(whole_count(model) == 479'001'600);
  }
  SECTION("an aligned burst inside a page") {
    const IntExpr address = model.integer("address", 0, 0xFFFFFFFF);
    const IntExpr length = model.integer("length", 1, 4096);
    model.require(address % 4 == 0 && address / 4096 == (address + length - 1) / 4096);
    CHECK(whole_count(model) == mpz_class{4 * 1024 * 1025 / 2} << 20U);
  }
  SECTION("a bounded product") {
    const std::vector<IntExpr> x = integers(model, 2, 0, 65535);
    model.require(x[0] * x[1] < 1'000'000);
    unsigned pairs = 65536;
    for (unsigned a = 1; a < 65536; ++a) pairs += std::min(65536U, 999'999 / a + 1);
    const lllsat::CountResult total = lllsat::count(model, {.delta = 1e-9});
    CHECK(total.guarantee >= lllsat::Guarantee::proven);
    CHECK((total.lower <= pairs && pairs <= total.upper));
  }
}

TEST_CASE("Many comparisons of wide integers are drawn and then checked", "[slow]") {
  Model model;
  double truth = 0;  // its logarithm
  SECTION("twenty different numbers of 64 bits") {
    std::vector<IntExpr> x;
    x.reserve(20);
    for (int i = 0; i < 20; ++i)
      x.push_back(model.integer("x" + std::to_string(i), 0, ~std::uint64_t{0}));
    model.require(all_different(x));
    truth = 20 * std::log(0x1p64);
  }
  SECTION("twelve numbers that keep their distance") {
    const std::vector<IntExpr> x = integers(model, 12, 1, 600'000);
    for (std::size_t i = 0; i < x.size(); ++i) {
      for (std::size_t j = 0; j < i; ++j) model.require(abs_of(x[i] - x[j]) > 5000);
      truth += std::log(600'000 - 11 * 5000 - static_cast<double>(i));
    }
  }
  SECTION("twelve different numbers from two narrow windows") {
    const std::vector<IntExpr> x = integers(model, 12, 0, 0xFFFFFFFF);
    model.require(all_different(x));
    for (std::size_t i = 0; i < x.size(); ++i) {
      model.require(in_range(x[i], 1001, 1200) || in_range(x[i], 0x80000001, 0x80000064));
      truth += std::log(300 - static_cast<double>(i));
    }
  }
  SECTION("a birthday that is shared") {
    model.require(!all_different(integers(model, 23, 1, 365)));
    truth = 23 * std::log(365) + std::log(0.507297);
  }
  SECTION("twenty numbers of bounded spread") {
    const std::vector<IntExpr> x = integers(model, 20, 1, 10'000);
    model.require(max_of(x) - min_of(x) < 8000);
    truth = std::log(2001 * std::pow(8000.0, 20) - 2000 * std::pow(7999.0, 20));
  }
  const lllsat::CountResult total = lllsat::count(model, {.delta = 1e-9});
  CHECK(total.guarantee == lllsat::Guarantee::proven);
  CHECK((total.lower.log() <= truth && truth <= total.upper.log()));
  CHECK(lllsat::sample(model, {.samples = 1000}).guarantee == lllsat::Guarantee::exact);
}

TEST_CASE("Comparisons that are checked late keep their weights", "[slow]") {
  Model model;
  const std::vector<IntExpr> x = integers(model, 16, 0, 3'000'000'000);
  model.require(all_different(x));
  model.weigh(x[0] < x[1], 5);
  model.weigh(x[2] + x[3] < x[4], 0.25);
  // Ties aside, the two hold with the chances 1/2 and 1/6 before they are weighed.
  const reference::Law law{{0, 5}, {1, 25}, {2, 0.25}, {3, 1.25}};
  const lllsat::SampleResult drawn = lllsat::sample(model, {.samples = 20'000});
  CHECK(drawn.statistics.methods == std::vector<std::string>{"tilting"});
  reference::Histogram seen;
  for (const auto value : values_of((x[0] < x[1]) + 2 * (x[2] + x[3] < x[4]), drawn.samples))
    ++seen[static_cast<reference::Assignment>(value)];
  CHECK(reference::p_value(law, seen) > 1e-9);
  const lllsat::CountResult total = lllsat::count(model, {.delta = 1e-9});
  const double truth = std::pow(3e9, 16) * reference::total(law) / 12;
  CHECK((total.lower <= truth && truth <= total.upper));
}

TEST_CASE("A bound on a distance or on a largest number stays linear", "[slow]") {
  Model model;
  const std::vector<IntExpr> x = integers(model, 40, 0, 300);
  model.require(max_of(x) <= 199);
  std::vector<mpz_class> walks(200, 1);  // by where they end
  for (std::size_t i = 1; i < x.size(); ++i) {
    model.require(abs_of(x[i] - x[i - 1]) <= 1);
    const std::vector<mpz_class> shorter = walks;
    for (std::size_t end = 1; end < walks.size(); ++end) {
      walks[end] += shorter[end - 1];
      walks[end - 1] += shorter[end];
    }
  }
  CHECK(whole_count(model) == std::accumulate(walks.begin(), walks.end(), mpz_class{}));
}

TEST_CASE("Integers of 64 bits never wrap") {
  constexpr std::uint64_t top = std::numeric_limits<std::uint64_t>::max();
  Model model;
  const IntExpr x = model.integer("x", 0, top);
  const IntExpr y = model.integer("y", std::numeric_limits<std::int64_t>::min(),
                                  std::numeric_limits<std::int64_t>::max());
  CHECK(whole_count(model) == mpz_class{1} << 128U);
  model.require(x + 3 > top && y == -5);
  CHECK(whole_count(model) == 3);
  const lllsat::SampleSet all = lllsat::enumerate(model).samples;
  std::vector<std::uint64_t> values = lllsat::values_of<std::uint64_t>(x, all);
  std::sort(values.begin(), values.end());
  CHECK(values == std::vector<std::uint64_t>{top - 2, top - 1, top});
  CHECK(value_of(y, all[0]) == -5);
  CHECK_THROWS_AS(value_of(x, all[0]), std::out_of_range);
}

TEST_CASE("Every call takes a model, under any generator") {
  Model model;
  const auto colour = model.choice("colour", {"red", "green", "blue"});
  const IntExpr size = model.integer("size", 0, 999);
  model.require(implies(colour == "red", size < 10));
  model.weigh(colour == "red", 100);
  const lllsat::BoolExpr large = model.define("large", size >= 500);

  CHECK(lllsat::count<std::mt19937>(model).value == 3000);
  const auto chances = lllsat::marginals<std::mt19937>(model);
  CHECK(probability_of(colour != "red", chances) == Approx(2.0 / 3));
  CHECK(probability_of(large, chances) == Approx(1.0 / 3));
  CHECK(lllsat::enumerate(model).samples.size() == 2010);
  lllsat::Counter counter{model};
  CHECK(counter.count(colour == "green" && large).value == 500);
  CHECK(counter.count(size == 3).value == 102);
  CHECK_THROWS_WITH(counter.count(size < 77), contains_text("name it with Model::define"));
  lllsat::Sampler<std::minstd_rand> sampler{model};
  const lllsat::SampleResult drawn = sampler.draw(50, colour == "red");
  REQUIRE(drawn.samples.size() == 50);
  for (const lllsat::SampleView sample : drawn.samples) {
    CHECK(value_of(colour, sample) == "red");
    CHECK(value_of(size, sample) < 10);
  }
}

TEST_CASE("A range's weight is shared by its values") {
  Model model;
  const IntExpr x = model.integer("x", 0, 100'000);
  model.distribute(x, {{0, 0, 1}, {10, 99, 2}, {1000, 100'000, 5}});
  CHECK(lllsat::count(model).value.to_double() == Approx(8));
  reference::Histogram seen;
  for (const std::int64_t value : values_of(x, lllsat::sample(model, {.samples = 4000}).samples))
    ++seen[value == 0 ? 0 : static_cast<reference::Assignment>(value < 100 ? 1 : 2)];
  CHECK(reference::p_value({{0, 1}, {1, 2}, {2, 5}}, seen) > 1e-9);
  CHECK_THROWS_WITH(model.distribute(x, {{0, 5, 1}, {5, 9, 1}}), contains_text("overlaps"));
}

TEST_CASE("A model's DIMACS and OPB files keep its count and its names") {
  Model model;
  const IntExpr a = model.integer("a", -7, 120);
  const IntExpr b = model.integer("b", 3, 9);
  const lllsat::BoolExpr fast = model.boolean("fast");
  model.require(a * b - 2 * a != 6 && implies(fast, (a ^ b) < b));
  std::string text;
  const auto keep = [&](std::string_view bytes) { text += bytes; };
  SECTION("DIMACS") { lllsat::write_dimacs(model, keep); }
  SECTION("OPB") { lllsat::write_opb(model, keep); }
  const lllsat::Cnf formula = lllsat::parse_dimacs(text);
  CHECK(lllsat::count(formula).value == lllsat::count(model).value);
  CHECK(lllsat::count(formula, {.assumptions = {formula.variable_named("b=4")}}).value ==
        lllsat::count(model, {.assumptions = b == 4}).value);
}

TEST_CASE("An unsatisfiable model names a least set of requirements") {
  Model model;
  const std::vector<IntExpr> x = integers(model, 4, 0, 1000);
  model.require(x[0] < x[1]);
  model.require(x[3] != 7);
  model.require(x[1] < x[2], "second step");
  model.require(x[0] + x[3] < 1500);
  CHECK(find_conflict(model).empty());
  CHECK(find_conflict(model, {.assumptions = x[3] == 7}) == std::vector<std::string>{"x3 != 7"});
  model.require(x[2] <= x[0] + 1);
  CHECK(lllsat::sample(model).reason ==
        "these requirements conflict: x0 < x1; second step; x2 <= x0 + 1");
}

TEST_CASE("Misuse of a model gets one sentence, and changes nothing") {
  Model model;
  Model other;
  const IntExpr x = model.integer("x", 0, 9);
  const IntExpr y = other.integer("y", 0, 9);
  CHECK_THROWS_WITH(model.integer("z", 3, 2), "z has no values: its range is from 3 to 2");
  CHECK_THROWS_WITH(model.require(x < y), "y is a variable of another model");
  CHECK_THROWS_WITH(model.choice("c", {1, 2, 1}), "c lists 1 twice");
  CHECK_THROWS_WITH(x / 0, "an expression divides by 0");
  CHECK_THROWS_AS(lllsat::lookup({1, 2, 3}, x), std::invalid_argument);
  CHECK_THROWS_AS(model.weigh(x == 1, -1), std::invalid_argument);
  CHECK(whole_count(model) == 10);
}
