#pragma once

// Turns a formula and a weighting into a Problem. Variables keep their numbers; new ones follow.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/problem/building.hpp"
#include "lllsat/detail/problem/cardinality.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/weights.hpp"
#include "lllsat/formula/cnf.hpp"

namespace lllsat::detail {

/// Adds the clauses that make the xor of a few literals true.
inline void add_short_xor(Problem& problem, std::span<const Literal> literals) {
  std::vector<Literal> clause;
  for (std::uint32_t trues = 0; trues < (1U << literals.size()); ++trues) {
    if (std::popcount(trues) % 2 == 1) continue;
    clause.clear();
    for (std::size_t i = 0; i < literals.size(); ++i) {
      clause.push_back(((trues >> i) & 1U) != 0 ? ~literals[i] : literals[i]);
    }
    if (normalise(clause)) problem.clauses.add(clause);
  }
}

/// Cuts an xor into pieces of four literals, joined by new variables that the rest determine.
inline void add_xor(Problem& problem, std::span<const int> literals) {
  std::vector<Literal> piece;
  for (std::size_t i = 0; i < literals.size(); ++i) {
    piece.push_back(Literal::from_dimacs(literals[i]));
    if (piece.size() == 3 && i + 2 < literals.size()) {
      const Literal so_far = Literal::of(add_variable(problem));
      piece.push_back(~so_far);
      add_short_xor(problem, piece);
      piece.assign(1, so_far);
    }
  }
  add_short_xor(problem, piece);
}

/// A soft clause c of violation weight s becomes (c or u_c), where the switch u_c weighs s when
/// true and 1 - s when false. Summing u_c out gives back the soft clause (section 7.3).
inline Literal add_switch(Problem& problem, double violation_weight) {
  const Literal clause_switch = Literal::of(add_variable(problem));
  problem.weights.resize(2 * std::size_t{problem.variables}, WideFloat{1});
  problem.weights[clause_switch.code] = violation_weight;
  problem.weights[(~clause_switch).code] = 1 - violation_weight;
  return clause_switch;
}

/// By variable of the formula, given a problem with its weights; empty if it has no projection.
[[gnu::cold]] inline std::vector<std::uint8_t> projected_away(const Cnf& formula,
                                                              const Problem& problem) {
  if (!formula.projection()) return {};
  std::vector<std::uint8_t> hidden(problem.variables, 1);
  for (const int shown : *formula.projection()) hidden[Literal::from_dimacs(shown).variable()] = 0;
  // Showing a determined variable changes no count, and lets its weights be seen.
  for (const int variable : formula.determined()) {
    const Literal literal = Literal::from_dimacs(variable);
    if (problem.weight(literal) != 1 || problem.weight(~literal) != 1 ||
        formula.written_weight(variable) != nullptr || formula.written_weight(-variable) != nullptr)
      hidden[literal.variable()] = 0;
  }
  return hidden;
}

[[gnu::noinline]] inline Problem lower(const Cnf& formula, const WeightTables& tables,
                                       const Watch& watch = {}) {
  Problem problem;
  problem.variables = static_cast<Variable>(formula.variable_count());
  problem.weights = tables.literals;
  problem.hidden = projected_away(formula, problem);

  problem.clauses.reserve(formula.clause_count(), formula.literal_count());
  std::vector<Literal> clause;
  for (std::size_t index = 0; index < formula.clause_count(); ++index) {
    watch.poll_at(index);
    clause.clear();
    for (const int literal : formula.clause(index)) clause.push_back(Literal::from_dimacs(literal));
    if (!normalise(clause)) continue;
    if (!tables.is_hard(index)) {
      const double weight = tables.violations[index];
      if (weight == 1) continue;
      clause.push_back(add_switch(problem, weight));
    }
    problem.clauses.add(clause);
  }
  for (std::size_t index = 0; index < formula.xor_count(); ++index) {
    watch.poll_at(index);
    add_xor(problem, formula.xor_clause(index));
  }
  add_cardinalities(problem, formula, watch);
  return problem;
}

}  // namespace lllsat::detail
