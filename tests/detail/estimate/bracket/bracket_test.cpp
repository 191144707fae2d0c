#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "lllsat/detail/estimate/bracket/closed_bracket.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/random_case.hpp"

namespace bracketing {
namespace {

using namespace lllsat::detail;

constexpr std::uint64_t memory = 1U << 28U;

/// So weak that a formula of ten variables needs splits.
CoverLimits weak_limits(unsigned seed) { return {1 + seed % 3, 200, 0}; }

std::vector<Literal> shown_assumptions(const RandomCase& test) {
  std::vector<Literal> literals;
  for (const int literal : test.assumptions) {
    if (test.formula.projects(std::abs(literal))) literals.push_back(Literal::from_dimacs(literal));
  }
  return literals;
}

reference::Law law_under(const lllsat::Cnf& formula, const std::vector<Literal>& held) {
  std::vector<int> assumptions;
  assumptions.reserve(held.size());
  for (const Literal literal : held) assumptions.push_back(literal.to_dimacs());
  return reference::enumerate(formula, lllsat::Uniform{}, assumptions);
}

/// Refines to the end, and checks the bounds at each step. The weights are quarters, so the
/// reference is exact, and no tolerance is needed.
void check_every_step(Refiner& refiner, double truth) {
  const double log_truth = truth > 0 ? std::log(truth) : log_of_zero;
  while (true) {
    REQUIRE(refiner.cases().log_lower() <= log_truth);
    REQUIRE(log_truth <= refiner.cases().log_upper());
    if (refiner.cases().open.empty()) break;
    refiner.refine();
  }
  CHECK(refiner.cases().log_upper() - refiner.cases().log_lower() < 1e-12);
}

reference::Histogram draws_of(const harness::Bench& bench, const Source& source) {
  reference::Assignment shown = 0;
  for (Variable v = 0; v < static_cast<Variable>(bench.variables); ++v)
    shown |= bench.problem.is_hidden(v) ? 0 : 1U << v;
  reference::Histogram seen;
  for (const auto& [key, times] : bench.draw(source, 8)) seen[key & shown] += times;
  return seen;
}

}  // namespace
}  // namespace bracketing

TEST_CASE("A bracket holds the count after every refinement, and then under assumptions") {
  using namespace bracketing;
  std::size_t with_splits = 0;
  for (unsigned seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    const RandomCase test{seed};
    const harness::Bench bench{test.formula};
    const auto refiner_of = [&](Cases cases) {
      return Refiner{bench.problem, std::move(cases), memory, bench.watch, weak_limits(seed)};
    };
    Refiner whole = refiner_of(Refiner::start(bench.problem));
    check_every_step(whole, reference::total(reference::enumerate(test.formula)));
    with_splits += whole.cases().exact.size() > 2 ? 1U : 0U;

    Refiner rough = refiner_of(Refiner::start(bench.problem));
    REQUIRE(rough.narrow(2, 1e9));
    const std::vector<Literal> held = shown_assumptions(test);
    Refiner assumed = refiner_of(rough.cases().assuming(held));
    check_every_step(assumed, reference::total(law_under(test.formula, held)));
  }
  CHECK(with_splits > 150);
}

TEST_CASE("Samples from a loose bracket have the law, which its covers do not") {
  using namespace bracketing;
  constexpr double gap = 2.5;
  int loose = 0;
  int rejected = 0;
  for (unsigned seed = 0; seed < 120; ++seed) {
    CAPTURE(seed);
    const RandomCase test{seed};
    const harness::Bench bench{test.formula, lllsat::Uniform{}, seed};
    Refiner refiner{bench.problem, Refiner::start(bench.problem), memory, bench.watch,
                    weak_limits(seed)};
    REQUIRE(refiner.narrow(gap, 1e9));
    Cases unchecked = refiner.cases();
    const ClosedBracket closed{
        bench.problem, refiner.take(), {gap, 1e9, memory, weak_limits(seed)}};
    for (const std::vector<Literal>& held : {std::vector<Literal>{}, shown_assumptions(test)}) {
      const reference::Law law = law_under(test.formula, held);
      const std::unique_ptr<Source> source = closed.sampler(held, bench.watch);
      REQUIRE((source != nullptr) == (reference::total(law) > 0));
      if (source) CHECK(reference::p_value(law, draws_of(bench, *source)) > reference::false_alarm);
    }
    if (unchecked.open.empty()) continue;
    ++loose;
    unchecked.exact.insert(unchecked.exact.end(), unchecked.open.begin(), unchecked.open.end());
    unchecked.open.clear();
    // With no memory, each draw makes its own sampler.
    const CaseSource biased{bench.problem, std::make_shared<const Cases>(unchecked), 0,
                            bench.watch};
    rejected += reference::p_value(reference::enumerate(test.formula), draws_of(bench, biased)) <
                        reference::false_alarm
                    ? 1
                    : 0;
  }
  CHECK(loose > 40);
  CHECK(rejected > loose / 2);
}

TEST_CASE("A bracket gives up at its memory limit") {
  using namespace bracketing;
  const harness::Bench bench{families::permutations(12)};
  Refiner refiner{bench.problem, Refiner::start(bench.problem), 1U << 20U, bench.watch};
  CHECK_THROWS_AS(refiner.narrow(0.1, 1e10), GaveUp);
}
