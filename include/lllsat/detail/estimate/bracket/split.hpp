#pragma once

// Chooses the variable on which a case is split. Any choice keeps the bounds true. A good one
// brings back dropped clauses that the cover often violates, or else removes many clauses at no
// cost, because nearly all the weight lies on one side of it.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "lllsat/detail/estimate/bracket/cases.hpp"
#include "lllsat/detail/sat/solver/propagator.hpp"

namespace lllsat::detail {

/// `state` holds the case's literals. Nothing if no open clause has a shown variable left.
[[gnu::noinline, gnu::cold]] inline std::optional<Variable> split_of(const Problem& problem,
                                                                     const Case& whole,
                                                                     Propagator& state) {
  // A hundred splits that each leave this share on their light side leave a hundredth in all.
  constexpr double one_sided = 1e-4;
  // What a clause that such a split removes is worth, beside one that is always violated. Feature
  // models close soonest from 0.1 to 0.25.
  constexpr double worth_of_removal = 0.15;
  // What any open clause is worth, so that degree breaks ties.
  constexpr double worth_of_degree = 1e-9;

  const std::vector<WideFloat> marginals = whole.cover->circuit.marginals(
      weights_under<WideFloat>(problem, whole.fixed), state.meter().watch());
  std::vector<double> falsity(marginals.size());  // by literal
  for (std::size_t code = 0; code < marginals.size(); ++code)
    falsity[code] = marginals[code ^ 1U].to_double();

  std::vector<double> scores(problem.variables);
  const auto add = [&](std::span<const Literal> clause, const auto& worth) {
    state.meter().charge(4 + 3 * clause.size());
    if (std::any_of(clause.begin(), clause.end(), [&](Literal l) { return state.is_true(l); }))
      return;
    for (const Literal literal : clause) {
      if (!state.is_set(literal.variable()) && !problem.is_hidden(literal.variable()))
        scores[literal.variable()] += worth(literal);
    }
  };
  for (const std::uint32_t index : whole.cover->dropped) {
    double violated = 1;  // as if its variables were independent
    for (const Literal literal : problem.clauses[index]) violated *= falsity[literal.code];
    add(problem.clauses[index], [&](Literal) { return violated; });
  }
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    add(problem.clauses[index], [&](Literal literal) {
      return falsity[literal.code] < one_sided ? worth_of_removal : worth_of_degree;
    });
  }
  const auto best = std::max_element(scores.begin(), scores.end());
  if (*best == 0) return {};
  return static_cast<Variable>(best - scores.begin());
}

}  // namespace lllsat::detail
