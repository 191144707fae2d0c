#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "lllsat/detail/estimate/hubs/hub_draws.hpp"
#include "lllsat/detail/estimate/importance/annealing_runs.hpp"
#include "lllsat/detail/estimate/importance/choices.hpp"
#include "lllsat/detail/estimate/importance/groups.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"

namespace {

/// The count and the samples of a proposal against enumeration. Its draws must be far enough from
/// the law that the test rejects them when all are kept.
template <class Open>
void check_proposal(const harness::Bench& bench, const reference::Law& law, const Open& open) {
  using namespace lllsat::detail;
  Proposal proposal{open, {}, 1, 1, lane_count};
  Pool pool;
  const auto draws = open(bench.context.streams[Purpose::schedule], bench.watch);
  lllsat::RandomBits bits = bench.context.streams[Purpose::convergence].open();
  double heaviest = log_of_zero;
  for (int draw = 0; draw < 5000; ++draw) {
    const double log_weight = draws->next(bits);
    pool.add(log_weight);
    heaviest = std::max(heaviest, log_weight);
  }
  REQUIRE(pool.failure().empty());
  proposal.profile = pool.profile();
  Bounds bounds{std::log(reference::false_alarm)};
  const Estimate estimate =
      count_by_weights(proposal, {0.05, reference::false_alarm}, bounds, bench.context);
  CHECK(std::abs(estimate.log_count - std::log(reference::total(law))) <= 0.05);
  CHECK(bounds.lower() <= std::log(reference::total(law)));

  const auto p_value = [&](double cap) {
    proposal.profile.cap = cap;
    reference::Histogram shown;
    for (auto [key, times] : bench.draw(WeightedSource{proposal}, 20)) {
      reference::Assignment kept = key;
      for (Variable v = 0; v < bench.problem.variables && v < 32; ++v)
        kept &= bench.problem.is_hidden(v) ? ~(1U << v) : ~0U;
      shown[kept] += times;
    }
    return reference::p_value(law, shown);
  };
  CHECK(p_value(heaviest) > reference::false_alarm);
  CHECK(p_value(heaviest - 50) < reference::false_alarm);
}

/// Colourings of a 4-cycle, with weights, and a clause that propagation finds hard to foresee.
lllsat::Cnf leaning_puzzle() {
  lllsat::Cnf formula = families::cycle_colouring(4, 4);
  formula.add_clause({1, 6, 11, 17});
  formula.add_clause({-17, 2, 15, -12});
  for (const int literal : {1, -2, 7, 12, -17}) formula.set_weight(literal, 2 + 0.1 * literal);
  return formula;
}

std::vector<lllsat::Cnf> puzzle_and_its_projection() {
  lllsat::Cnf projected = leaning_puzzle();
  projected.set_projection({1, 2, 3, 4, 7, 9, 10, 12, 17});
  return {leaning_puzzle(), projected};
}

/// Of 20,000 draws with P(weight > w) = w^(-1 / shape).
lllsat::detail::Pool pareto_pool(double shape, std::vector<double>& logs) {
  lllsat::detail::Pool pool;
  logs.resize(20000);
  for (std::size_t rank = 0; rank < logs.size(); ++rank) {
    logs[rank] = -shape * std::log((static_cast<double>(rank) + 1) / 20000);
    pool.add(logs[rank]);
  }
  return pool;
}

}  // namespace

TEST_CASE("Choices group by group count and sample right, in either order") {
  using namespace lllsat::detail;
  for (const lllsat::Cnf& formula : puzzle_and_its_projection()) {
    const harness::Bench bench{formula};
    const FlatLists<Literal> groups = GroupFinder{bench.problem, 1'000'000, bench.watch}.clauses();
    CHECK(groups.size() == (formula.projection() ? 1 : 4));
    for (const bool tightest_first : {true, false}) {
      const auto agenda = std::make_shared<const Agenda>(Agenda{groups, tightest_first});
      check_proposal(bench, reference::enumerate(formula), [&](const Streams&, const Watch& watch) {
        return std::make_unique<ChoiceDraws>(bench.problem, agenda, watch);
      });
    }
  }
}

TEST_CASE("Marks from a mixture, with the rest by search, count and sample right") {
  using namespace lllsat::detail;
  const auto mixture = std::make_shared<Mixture>();
  mixture->extend(std::vector<Variable>{0, 16, 8, 1, 6});
  mixture->add({0.8, 0.3, 0.5, 0.1, 0.6});
  mixture->add({0.1, 0.7, 0.2, 0.6, 0.2});
  for (const lllsat::Cnf& formula : puzzle_and_its_projection()) {
    const harness::Bench bench{formula};
    // With no memory, the cache is emptied before each draw.
    for (const std::uint64_t memory : {0U, 1U << 24U}) {
      check_proposal(bench, reference::enumerate(formula), [&](const Streams&, const Watch& watch) {
        return std::make_unique<HubDraws>(bench.problem, mixture, 1'000'000, memory, watch);
      });
    }
  }
}

TEST_CASE("Short annealing runs with a tilt count and sample right") {
  using namespace lllsat::detail;
  const harness::Bench bench{families::biting(), harness::Lopsided{}};
  const auto runs = std::make_shared<const AnnealingRuns>(
      bench.problem, std::vector<Tilt>{{Literal::of(2, true), 1}}, bench.context);
  check_proposal(bench, reference::enumerate(families::biting(), harness::Lopsided{}),
                 [&](const Streams& streams, const Watch& watch) {
                   return std::make_unique<AnnealedDraws>(runs, 12, streams, watch);
                 });
}

TEST_CASE("A pool refuses a heavy tail, and its cap cuts under a hundredth of a light one") {
  std::vector<double> logs;
  CHECK_FALSE(pareto_pool(0.75, logs).failure().empty());
  CHECK_FALSE(pareto_pool(1.1, logs).failure().empty());
  lllsat::detail::Pool pool = pareto_pool(0.55, logs);
  REQUIRE(pool.failure().empty());
  lllsat::detail::WeightProfile profile = pool.profile();
  // Of the law itself, whose tail goes on beyond the pool's.
  const auto share_cut = [&] { return 0.55 * std::exp(profile.cap * (1 - 1 / 0.55)); };
  profile.cut_at_most(0.1);
  CHECK(profile.cap == logs[0]);
  CHECK(share_cut() < 0.01);
  profile.cut_at_most(0.001);
  CHECK(share_cut() < 0.001);
}
