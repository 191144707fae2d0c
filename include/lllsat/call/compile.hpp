#pragma once

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/policies.hpp"
#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/formula/dnnf.hpp"
#include "lllsat/route/all.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/detail/driver/answers/joining.hpp"
#include "lllsat/detail/driver/answers/run_call.hpp"
#include "lllsat/detail/problem/shown.hpp"
#endif

namespace lllsat {

/// What `compile` returns.
struct CompileResult : Outcome {
  std::optional<Dnnf> circuit{};  ///< set if the status is `answered` or `unsatisfiable`
};

namespace detail {

#if defined(LLLSAT_HAS_BODIES)
/// All of a formula but its constraints. `weighted_others` lie outside its projection.
inline Cnf without_constraints(const Cnf& formula, const std::vector<int>& weighted_others) {
  Cnf bare{formula.variable_count()};
  bare.keep_clauses_hard();
  if (formula.projection() || !formula.auxiliary().empty())
    bare.set_projection(shown_variables(formula));
  bare.set_determined(weighted_others);
  for (const auto& [literal, weight] : formula.weights().entries()) {
    const Numeral* const written = formula.written_weight(literal);
    written != nullptr ? bare.set_written_weight(literal, *written)
                       : bare.set_weight(literal, weight);
  }
  const Numeral* const factor = formula.written_weight(factor_key);
  factor != nullptr ? bare.set_written_weight(factor_key, *factor)
                    : bare.set_factor(formula.factor());
  for (const auto& [literal, part] : formula.imaginary_parts())
    bare.set_imaginary_part(literal, part);
  bare.set_multiplier(formula.multiplier());
  for (const auto& [variable, name] : formula.names()) bare.set_name(variable, name);
  return bare;
}
#endif

LLLSAT_ENTRY CompileResult circuit_of(Job job) LLLSAT_BODY({
  const Cnf& formula = *job.formula;
  if (formula.soft_clause_count() != 0 || !formula.tables().empty())
    throw std::invalid_argument(
        "a circuit takes weights on literals, but no soft clauses or tables");
  std::vector<int> others;
  for (const int variable : formula.determined()) {
    const auto& weights = formula.weights().entries();
    if (formula.projects(variable) || !(weights.contains(variable) || weights.contains(-variable)))
      continue;
    others.push_back(variable);
    stand_in_for_weights(job, variable, true);
  }
  std::vector<int> variables = shown_variables(formula);
  variables.insert(variables.end(), others.begin(), others.end());
  std::sort(variables.begin(), variables.end());

  CompileResult result;
  run_call(job, result, [&](const Watch& watch) {
    const auto plan = plan_circuits(job, table_of<routes::Goal::count, routes::All>(),
                                    routes::Goal::count, false, result, watch);
    StatedCircuit stated{join_over(*plan, variables, watch), {}};
    for (const int variable : variables)
      stated.variables.push_back(Literal::from_dimacs(variable).variable());
    result.status = stated.nodes.empty() ? Status::unsatisfiable : Status::answered;
    result.guarantee = Guarantee::exact;
    result.circuit.emplace(without_constraints(formula, others), std::move(stated));
  });
  return result;
});

}  // namespace detail

/// Compiles a formula, under the options' assumptions, into a circuit over its own variables or its
/// projection. Throws std::invalid_argument if it has soft clauses or tables.
inline CompileResult compile(const Cnf& formula, const Options& options = {}) {
  return detail::circuit_of(detail::unweighted_job<DefaultRng>(formula, options));
}

}  // namespace lllsat
