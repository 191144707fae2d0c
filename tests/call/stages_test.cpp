// Drawing in stages, against laws worked out from enumeration. Each test of a law has a
// false-alarm rate of 1e-9.

#include <cstddef>
#include <cstdint>
#include <map>
#include <set>
#include <stdexcept>
#include <vector>

#include "support/catch.hpp"
#include "support/harness.hpp"

namespace {

/// The law of an unweighted formula when the variables in each mask are drawn in turn.
reference::Law staged_law(const reference::Law& plain,
                          const std::vector<reference::Assignment>& masks) {
  reference::Law law = plain;
  reference::Assignment earlier = 0;
  for (const reference::Assignment mask : masks) {
    std::map<reference::Assignment, std::set<reference::Assignment>> possible;
    for (const auto& entry : plain)
      possible[entry.first & earlier].insert(entry.first & (earlier | mask));
    for (auto& [solution, chance] : law)
      chance /= static_cast<double>(possible[solution & earlier].size());
    earlier |= mask;
  }
  return law;
}

}  // namespace

TEST_CASE("A flag that forces a byte to 0 is fair when it is drawn first") {
  lllsat::Model model;
  const lllsat::BoolExpr flag = model.boolean("flag");
  const lllsat::IntExpr byte = model.integer("byte", 0, 255);
  model.require(implies(flag, byte == 0));
  const auto drawn = lllsat::sample(model, {.samples = 20'000, .stages = model.stages({{flag}})});
  CHECK(drawn.guarantee == lllsat::Guarantee::exact);
  const reference::Histogram seen = harness::histogram(drawn.samples);
  const reference::Law plain = reference::enumerate(model.formula());
  CHECK(seen.size() == 257);
  CHECK(reference::p_value(staged_law(plain, {1, ~0U}), seen) > 1e-9);
  CHECK(reference::p_value(plain, seen) < 1e-9);
}

TEST_CASE("Two stages of random formulas have their law") {
  for (std::uint64_t seed = 0; seed < 20; ++seed) {
    CAPTURE(seed);
    const lllsat::Cnf formula = lllsat::random_formula(9, 3, 5, seed);
    const auto drawn =
        lllsat::sample(formula, {.samples = 6000, .seed = seed, .stages = {{2, 1}, {3, 4, 1}}});
    CHECK(reference::p_value(staged_law(reference::enumerate(formula), {3, 12, ~0U}),
                             harness::histogram(drawn.samples)) > 1e-9);
  }
}

TEST_CASE("A stage is drawn by its own weights") {
  lllsat::Model model;
  const lllsat::IntExpr size = model.integer("size", 1, 3);
  const lllsat::IntExpr value = model.integer("value", 0, 999);
  model.require(value < size * size * size);
  model.weigh(size == 1, 4);
  model.weigh(value > 5, 50);
  reference::Histogram seen;
  const auto drawn = lllsat::sample(model, {.samples = 6000, .stages = model.stages({{size}})});
  for (const std::int64_t each : values_of(size, drawn.samples))
    ++seen[static_cast<reference::Assignment>(each)];
  CHECK(reference::p_value({{1, 4}, {2, 1}, {3, 1}}, seen) > 1e-9);
}

TEST_CASE("Staged samples depend on their numbers alone") {
  const lllsat::Cnf formula = lllsat::random_formula(30, 3, 4, 1);
  const lllsat::Options options{.samples = 1200, .stages = {{1, 2, 3}}};
  const lllsat::SampleSet all = lllsat::sample(formula, options).samples;
  lllsat::Sampler sampler{formula, options};
  sampler.seek(700);
  const lllsat::SampleSet late = sampler.draw(3).samples;
  REQUIRE(late.size() == 3);
  for (std::size_t i = 0; i < 3; ++i) CHECK(late[i].literals() == all[700 + i].literals());
  sampler.seek(0);
  for (const lllsat::SampleView each : all)
    REQUIRE(sampler.draw(1).samples[0].literals() == each.literals());
  for (const int literal : {30, -30, 30})
    CHECK(sampler.draw(1, {literal}).samples[0].value(literal));
}

TEST_CASE("Stages that make no sense are refused") {
  const lllsat::Cnf formula{3, {{1, 2}, {-1}, {-2}}};
  CHECK(lllsat::sample(formula, {.stages = {{1}}}).status == lllsat::Status::unsatisfiable);
  CHECK_THROWS_AS(lllsat::sample(formula, {.stages = {{4}}}), std::invalid_argument);
  CHECK_THROWS_AS(lllsat::sample(formula, {.distinct = true, .stages = {{1}}}),
                  std::invalid_argument);
  CHECK_THROWS_AS(lllsat::marginals(formula, {.stages = {{1}}}), std::invalid_argument);
}
