#pragma once

// Joins the circuits of a plan's parts into one, which serves under any weights.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/plan_cache.hpp"
#include "lllsat/detail/problem/circuit/builder.hpp"

namespace lllsat::detail {

/// Simplification drops what weighs 0, and may remove a variable whose two weights are equal. With
/// these in place of a variable's own it does no more than is right for any such weights.
inline void stand_in_for_weights(Job& job, int variable, bool may_differ) {
  job.tables.literals.resize(2 * static_cast<std::size_t>(job.formula->variable_count()), 1);
  job.tables.literals[Literal::from_dimacs(variable).code] = may_differ ? 3 : 2;
  job.tables.literals[Literal::from_dimacs(-variable).code] = 2;
}

/// Every part of it is a circuit, unless it is unsatisfiable. Throws GaveUp otherwise.
inline std::shared_ptr<Plan> plan_circuits(const Job& job, const RouteTable& table,
                                           routes::Goal goal, bool eliminate, Outcome& outcome,
                                           const Watch& watch) {
  std::shared_ptr<Plan> plan;
  make_plan(job, table,
            {.goal = goal, .eliminate = eliminate, .exact_only = true, .as_circuits = true}, watch,
            plan);
  outcome.statistics = plan->statistics;
  if (plan->failure) throw GaveUp{"it takes a circuit, and none was made: " + *plan->failure};
  return plan;
}

/// `names` gives, by literal code of the lowered formula, what stands for each literal that is free
/// or in a part. `top` has the rest.
inline CircuitNodes join(const Plan& plan, const Renaming& names, Product top, const Watch& watch) {
  if (plan.unsatisfiable) return {};
  CircuitBuilder builder;
  for (std::size_t part = 0; part < plan.parts().size(); ++part) {
    Renaming own;
    for (const std::size_t variable : plan.parts()[part].origin) {
      own.literals.add(names.literals[2 * variable]);
      own.literals.add(names.literals[2 * variable + 1]);
    }
    builder.include(builder.copy(plan.circuit(part)->nodes(), own, watch), top);
  }
  for (const Variable free : plan.reduction.free_variables())
    builder.include_free(free, names, top);
  return std::move(builder).finish(top, watch);
}

/// Over the variables that simplification has left, by their numbers in the lowered formula.
inline CircuitNodes join_as_simplified(const Plan& plan, const Watch& watch) {
  return join(plan, Renaming::identity(plan.variables), {}, watch);
}

/// Over some shown `variables`, none of which was eliminated. They determine the other shown ones,
/// so branches stay disjoint when those are left out.
inline CircuitNodes join_over(const Plan& plan, std::span<const int> variables,
                              const Watch& watch) {
  Product top;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> pairs;  // a literal, and one equal to it
  for (const int variable : variables) {
    const Literal own = Literal::from_dimacs(variable);
    const auto [kind, part, literal] = plan.reduction.image(own);
    if (kind == Image::Kind::always || kind == Image::Kind::never) {
      top.literals.push_back((kind == Image::Kind::always ? own : ~own).code);
      continue;
    }
    const Literal equal =
        kind == Image::Kind::free
            ? literal
            : Literal::of(plan.parts()[part].origin[literal.variable()], literal.negated());
    pairs.emplace_back(equal.code, own.code);
    pairs.emplace_back((~equal).code, (~own).code);
  }
  std::sort(pairs.begin(), pairs.end());
  Renaming names;
  auto next = pairs.begin();
  for (std::uint32_t code = 0; code < 2 * plan.variables; ++code) {
    for (; next != pairs.end() && next->first == code; ++next) names.literals.push(next->second);
    names.literals.close();
  }
  return join(plan, names, std::move(top), watch);
}

}  // namespace lllsat::detail
