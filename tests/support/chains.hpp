#pragma once

#include <cmath>
#include <cstdint>
#include <memory>
#include <vector>

#include "lllsat/detail/chains/annealing/annealer.hpp"
#include "lllsat/detail/chains/checks/convergence.hpp"
#include "lllsat/detail/chains/sets/choose_chains.hpp"
#include "lllsat/detail/chains/sliced/chain_source.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"

namespace harness {

/// The law of the samples and the annealed count, both against enumeration.
template <class Weighting>
void check_chains(const lllsat::Cnf& formula, const Weighting& weighting, bool flips_sets) {
  using namespace lllsat::detail;
  // A short pilot refuses good chains about one time in 40, so four of ten would be a fault.
  std::vector<std::uint64_t> passed;
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const Bench trial{formula, weighting, seed};
    try {
      measure_convergence(*chains_for(trial.problem, trial.context), 1e8, trial.context);
      passed.push_back(seed);
    } catch (const GaveUp&) {  // NOLINT(bugprone-empty-catch): it is counted
    }
  }
  REQUIRE(passed.size() > 6);
  const Bench bench{formula, weighting, passed[0]};
  const reference::Law law = reference::enumerate(formula, weighting);
  const auto chains = chains_for(bench.problem, bench.context);
  CHECK((dynamic_cast<const SetChains*>(chains.get()) != nullptr) == flips_sets);
  const RunLength length = measure_convergence(*chains, 1e8, bench.context);
  CHECK(reference::p_value(law, bench.draw(ChainSource{chains, length}, 300)) >
        reference::false_alarm);

  Bounds bounds{std::log(reference::false_alarm)};
  Annealer annealer{*chains, bounds, bench.context};
  const Estimate estimate =
      annealer.estimate({0.05, reference::false_alarm}, length, annealer.trial());
  CHECK(std::abs(estimate.log_count - std::log(reference::total(law))) <= 0.05);
  CHECK(bounds.lower() <= std::log(reference::total(law)));
}

}  // namespace harness
