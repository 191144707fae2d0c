#pragma once

// A formula that is nothing but a circuit needs no race.

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "lllsat/detail/driver/race/determined.hpp"
#include "lllsat/detail/driver/race/plan.hpp"
#include "lllsat/detail/problem/circuit/builder.hpp"
#include "lllsat/detail/problem/circuit/stated_circuit.hpp"
#include "lllsat/detail/sat/simplify/partition.hpp"

namespace lllsat::detail {

inline constexpr routes::Info given_circuit_info{.name = "given circuit",
                                                 .guarantee = Guarantee::exact,
                                                 .why = "the formula is a circuit already",
                                                 .method = Method::compile};

/// The circuit under the assumptions, over all the shown variables of `problem`.
inline CircuitNodes conditioned(const StatedCircuit& stated, const Problem& problem,
                                std::span<const int> assumptions, const Watch& watch) {
  Renaming same = Renaming::identity(problem.variables);
  same.is_false.resize(same.literals.size());
  for (const int literal : assumptions) same.is_false[(~Literal::from_dimacs(literal)).code] = 1;
  CircuitBuilder builder;
  Product top;
  builder.include(builder.copy(stated.nodes, same, watch), top);
  auto own = stated.variables.begin();
  for (Variable variable = 0; variable < problem.variables; ++variable) {
    const bool is_assumed = same.is_false[2 * std::size_t{variable}] != 0 ||
                            same.is_false[2 * std::size_t{variable} + 1] != 0;
    if (own != stated.variables.end() && *own == variable) {
      ++own;
    } else if (is_assumed || !problem.is_hidden(variable)) {
      builder.include_free(variable, same, top);
    }
  }
  return std::move(builder).finish(top, watch);
}

/// False, with the plan unchanged, unless the formula's circuit answers as it is.
[[gnu::noinline, gnu::cold]] inline bool take_given_circuit(const Job& job,
                                                            std::span<const int> assumptions,
                                                            Plan& plan, const Watch& watch) {
  const Cnf& formula = *job.formula;
  const StatedCircuit* const stated = formula.held_circuit().circuit.get();
  if (stated == nullptr || !stated->is_deterministic ||
      (job.options.method != Method::automatic && job.options.method != Method::compile) ||
      formula.clause_count() + formula.xor_count() + formula.cardinality_count() +
              formula.linear_constraints().size() + formula.soft_clause_count() +
              formula.tables().size() !=
          0)
    return false;
  Problem problem{static_cast<Variable>(formula.variable_count()), {}, job.tables.literals, {}};
  problem.hidden = projected_away(formula, job.tables, problem);
  if (std::any_of(stated->variables.begin(), stated->variables.end(),
                  [&](Variable variable) { return problem.is_hidden(variable); }))
    return false;
  if (!formula.determined().empty())
    check_determined(formula, job.problem(assumptions, watch), watch);

  std::vector<int> all = job.options.assumptions;
  all.insert(all.end(), assumptions.begin(), assumptions.end());
  Circuit circuit{problem.variables, problem.hidden, conditioned(*stated, problem, all, watch)};
  plan.variables = problem.variables;
  plan.weights = problem.weights;
  plan.unsatisfiable = circuit.unsatisfiable();
  plan.reduction =
      plan.unsatisfiable ? Partition::unsatisfiable() : Partition::whole(std::move(problem));
  if (plan.unsatisfiable) return true;
  plan.statistics.parts = 1;
  plan.statistics.circuit_nodes = circuit.size();
  plan.statistics.methods.emplace_back(given_circuit_info.name);
  plan.answers.push_back(
      {&given_circuit_info, Guarantee::exact, std::make_unique<SolvedCircuit>(std::move(circuit))});
  return true;
}

}  // namespace lllsat::detail
