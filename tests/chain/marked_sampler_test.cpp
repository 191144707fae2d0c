#include "lllsat/chain/marked_sampler.hpp"

#include <optional>
#include <stdexcept>
#include <utility>

#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"
#include "support/own_parts.hpp"

namespace composing {
namespace {

template <class Sampler, class Weighting = lllsat::Uniform>
double p_value(Sampler sampler, const Weighting& weighting = {},
               lllsat::Guarantee expected = lllsat::Guarantee::empirical) {
  const lllsat::SampleResult drawn = sampler.draw(4000);
  CHECK(drawn.guarantee == expected);
  return reference::p_value(reference::enumerate(own::formula(), weighting),
                            harness::histogram(drawn.samples));
}

struct Given {
  std::optional<lllsat::Marking> marking;
  std::optional<lllsat::Marking> operator()(const lllsat::Hypergraph& /*graph*/,
                                            lllsat::RandomBits& /*bits*/) const {
    return marking;
  }
};

template <class Weighting = lllsat::Uniform>
auto marked(const lllsat::Cnf& formula, std::optional<lllsat::Marking> marking,
            const Weighting& weighting = {}) {
  return lllsat::MarkedSampler<lllsat::DefaultRng, Weighting, Given>{
      formula, weighting, {.max_sweeps = 128}, Given{std::move(marking)}};
}

}  // namespace
}  // namespace composing

TEST_CASE("A composed sampler follows the law, with the library's parts and with a user's") {
  using composing::p_value;
  using lllsat::MarkedSampler;
  const lllsat::Cnf formula = own::formula();
  CHECK(p_value(MarkedSampler{formula}) > reference::false_alarm);
  CHECK(p_value(MarkedSampler{formula, lllsat::Gibbs{1}}, lllsat::Gibbs{1}) >
        reference::false_alarm);
  own::Generator lent{3};
  CHECK(p_value(MarkedSampler{formula, lent}) > reference::false_alarm);
  using Searching =
      MarkedSampler<lllsat::DefaultRng, lllsat::Uniform, own::EveryThird, lllsat::SearchSample>;
  CHECK(p_value(Searching{formula, {}, {}, {}, lllsat::SampleLimits{.max_trials = 4}}) >
        reference::false_alarm);

  using Own =
      MarkedSampler<own::Generator, harness::Lopsided, own::EveryThird, own::PlainRejection>;
  CHECK(p_value(Own{formula}, harness::Lopsided{}) > reference::false_alarm);
  CHECK(p_value(Own{formula, {}, {}, {}, {.lean = 0.08}}, harness::Lopsided{}) <
        reference::false_alarm);
}

TEST_CASE("A composed sampler is exact with no marks, and proven inside the regime") {
  CHECK(composing::p_value(composing::marked(own::formula(), lllsat::Marking{}), lllsat::Uniform{},
                           lllsat::Guarantee::exact) > reference::false_alarm);
  const lllsat::Cnf inside = lllsat::random_formula(512, 256, 3);
  const lllsat::SampleResult drawn = lllsat::MarkedSampler<>{inside, {}, {.epsilon = 0.01}}.draw(2);
  CHECK(drawn.guarantee == lllsat::Guarantee::proven);
  CHECK(drawn.total_variation == 0.01);
  // The theorem needs its thresholds too.
  CHECK(composing::marked(inside, lllsat::Marking{1}).draw(1).guarantee ==
        lllsat::Guarantee::empirical);
}

TEST_CASE("A composed sampler refuses chains that are stuck, and says why") {
  const auto reason = [](auto sampler) {
    const lllsat::SampleResult drawn = sampler.draw(1);
    CHECK(drawn.status == lllsat::Status::unknown);
    CHECK(drawn.guarantee == lllsat::Guarantee::none);
    return drawn.reason;
  };
  using composing::marked;
  const lllsat::Cnf equal{2, {{1, -2}, {-1, 2}}};
  CHECK_THAT(reason(marked(equal, lllsat::Marking{1, 2})), contains_text("never changes"));
  // Rare by its weight alone, but eight other variables are free only when it is true.
  lllsat::Cnf lopsided = equal;
  lopsided.set_weight(1, 0.005);
  for (int other = 3; other <= 10; ++other) lopsided.add_clause({-other, 1});
  CHECK_THAT(reason(marked(lopsided, lllsat::Marking{1, 2})), contains_text("never changes"));
  // Only the chains that start all true are stuck.
  lllsat::Cnf hub;
  lllsat::Marking spokes;
  for (int spoke = 2; spoke <= 13; ++spoke) {
    hub.add_clause({-1, spoke});
    spokes.push_back(spoke);
  }
  for (int other = 14; other <= 33; ++other) hub.add_clause({-other, 1});
  hub.set_weight(1, 0.05);
  using Searching = lllsat::MarkedSampler<lllsat::DefaultRng, lllsat::Uniform, composing::Given,
                                          lllsat::SearchSample>;
  CHECK_THAT(reason(Searching{
                 hub, {}, {.max_sweeps = 32}, {spokes}, lllsat::SampleLimits{.max_trials = 64}}),
             contains_text("never changes"));
  CHECK_THAT(reason(marked({1, {{1}, {-1}}}, lllsat::Marking{1})), contains_text("no solution"));
  CHECK_THAT(reason(marked(families::permutations(6), lllsat::Marking{})),
             contains_text("gave up"));
  CHECK_THAT(reason(marked(equal, std::nullopt)), contains_text("no marking"));
  CHECK_THROWS_AS(marked(equal, lllsat::Marking{3}, lllsat::Gibbs{1}), std::invalid_argument);
}
