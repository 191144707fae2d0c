#pragma once

// Turns a formula and a weighting into a Problem. Variables keep their numbers; new ones follow.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/problem/building.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/sum_encoder.hpp"
#include "lllsat/detail/problem/weights.hpp"
#include "lllsat/formula/cnf.hpp"

namespace lllsat::detail {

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

/// Adds a clause that weighs `violation` where it is false. A soft clause c of violation weight s
/// becomes (c or u_c), where the switch u_c weighs s when true and 1 - s when false. Summing u_c
/// out gives back the soft clause (section 7.3).
[[gnu::noinline]] inline void add_clause(Problem& problem, std::vector<Literal>& clause,
                                         const WideFloat& violation) {
  if (!normalise(clause)) return;
  if (!violation.is_zero()) {
    if (violation == 1) return;
    clause.push_back(Literal::of(add_variable(problem)));
    if (!problem.hidden.empty()) problem.hidden.back() = 0;
    problem.weights.resize(2 * std::size_t{problem.variables}, WideFloat{1});
    problem.weights[clause.back().code] = violation;
    problem.weights[(~clause.back()).code] = 1 - violation;
  }
  problem.clauses.add(clause);
}

/// A clause for each entry that is below the largest.
[[gnu::cold]] inline void add_table(Problem& problem, const WeightTable& table, bool only_zeros,
                                    const Watch& watch) {
  const WideFloat scale = scale_of(table);
  std::vector<Literal> clause;
  for (std::size_t entry = 0; entry < table.weights.size(); ++entry) {
    watch.poll_at(entry);
    if (only_zeros && table.weights[entry] != 0) continue;
    clause.clear();
    for (std::size_t i = table.axes.size(), rest = entry; i-- > 0; rest /= table.axes[i].size())
      clause.push_back(~Literal::from_dimacs(table.axes[i][rest % table.axes[i].size()]));
    add_clause(problem, clause, table.weights[entry] / scale);
  }
}

/// By variable of the formula, given a problem with its weights; empty if it has no projection.
[[gnu::cold]] inline std::vector<std::uint8_t> projected_away(const Cnf& formula,
                                                              const WeightTables& tables,
                                                              const Problem& problem) {
  if (!formula.projection()) return {};
  std::vector<std::uint8_t> hidden(problem.variables, 1);
  const auto show = [&](std::span<const int> literals) {
    for (const int literal : literals) hidden[Literal::from_dimacs(literal).variable()] = 0;
  };
  show(*formula.projection());
  // A variable that a soft clause or a table weighs is summed over.
  for (std::size_t index = 0; index < tables.violations.size(); ++index) {
    if (!tables.is_hard(index)) show(formula.clause(index));
  }
  const bool are_soft = tables.theta && std::isfinite(*tables.theta);
  for (std::size_t index = 0; are_soft && index < formula.soft_clause_count(); ++index)
    show(formula.soft_clause(index).literals);
  for (std::size_t index = 0; tables.has_factors && index < formula.tables().size(); ++index) {
    for (const std::vector<int>& axis : formula.tables()[index].axes) show(axis);
  }
  // Showing a determined variable changes no count, and lets its weights be seen.
  for (const int variable : formula.determined()) {
    const Literal literal = Literal::from_dimacs(variable);
    if (problem.weight(literal) != 1 || problem.weight(~literal) != 1 ||
        formula.written_weight(variable) != nullptr || formula.written_weight(-variable) != nullptr)
      hidden[literal.variable()] = 0;
  }
  return hidden;
}

/// The result may have sums.
[[gnu::noinline]] inline Problem lower_with_sums(const Cnf& formula, const WeightTables& tables,
                                                 const Watch& watch) {
  Problem problem;
  problem.variables = static_cast<Variable>(formula.variable_count());
  problem.weights = tables.literals;
  problem.hidden = projected_away(formula, tables, problem);

  problem.clauses.reserve(formula.clause_count(), formula.literal_count());
  std::vector<Literal> clause;
  const auto add = [&](std::size_t index, std::span<const int> literals,
                       const WideFloat& violation) {
    watch.poll_at(index);
    clause.clear();
    for (const int literal : literals) clause.push_back(Literal::from_dimacs(literal));
    add_clause(problem, clause, violation);
  };
  for (std::size_t index = 0; index < formula.clause_count(); ++index)
    add(index, formula.clause(index),
        tables.is_hard(index) ? WideFloat{} : tables.violations[index]);
  for (std::size_t i = 0; tables.has_factors && i < formula.soft_clause_count(); ++i)
    add(i, formula.soft_clause(i).literals, violation_of(formula.soft_clause(i), tables));
  for (const WeightTable& table : formula.tables())
    add_table(problem, table, !tables.has_factors, watch);
  for (std::size_t index = 0; index < formula.xor_count(); ++index) {
    watch.poll_at(index);
    add_xor(problem, formula.xor_clause(index));
  }
  if (const auto& [circuit, encode] = formula.held_circuit(); circuit) encode(*circuit, problem);
  const auto is_hidden = [&](const Term& term) {
    return problem.is_hidden(term.literal.variable());
  };
  std::vector<Sum> sums = sums_of(formula, watch);
  for (Sum& sum : sums) {
    if (!reduce(sum, problem.clauses)) continue;
    std::any_of(sum.terms.begin(), sum.terms.end(), is_hidden)
        ? SumEncoder{problem, sums.size(), watch}.add(std::move(sum))
        : problem.sums.push_back(std::move(sum));
  }
  return problem;
}

/// The result has clauses alone.
inline Problem lower(const Cnf& formula, const WeightTables& tables, const Watch& watch = {}) {
  Problem problem = lower_with_sums(formula, tables, watch);
  encode_sums(problem, watch);
  return problem;
}

}  // namespace lllsat::detail
