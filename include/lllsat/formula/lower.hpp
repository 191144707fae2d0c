#pragma once

// Turns a formula and a weighting into a Problem. Variables keep their numbers; new ones follow.

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

#include "lllsat/core/text.hpp"
#include "lllsat/core/watch.hpp"
#include "lllsat/core/wide_float.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/formula/problem.hpp"
#include "lllsat/policy/weighting.hpp"

namespace lllsat::detail {

inline bool has_negative(std::span<const WideFloat> weights) {
  return std::any_of(weights.begin(), weights.end(),
                     [](const WideFloat& w) { return w.is_negative(); });
}

/// A weighting policy read out into tables. Each is empty when it changes nothing.
struct WeightTables {
  std::vector<WideFloat> literals;  ///< by literal code, the formula's own weights included
  std::vector<double> violations;   ///< by clause

  [[nodiscard]] bool is_hard(std::size_t clause) const {
    return violations.empty() || violations[clause] == 0;
  }
};

template <WeightingPolicy Weighting>
WeightTables tabulate(const Cnf& formula, const Weighting& weighting) {
  WeightTables tables;
  const WideFloat one{1};
  const auto multiply = [&](int literal, const WideFloat& weight) {
    const auto& shown = formula.projection();
    const int variable = literal < 0 ? -literal : literal;
    if (weight == one || (shown && !std::binary_search(shown->begin(), shown->end(), variable))) {
      return;
    }
    tables.literals.resize(2 * static_cast<std::size_t>(formula.variable_count()), one);
    tables.literals[Literal::from_dimacs(literal).code] *= weight;
  };
  for (const auto& [literal, weight] : formula.weights().entries()) multiply(literal, weight);
  if constexpr (!std::same_as<Weighting, Uniform>) {
    for (int variable = 1; variable <= formula.variable_count(); ++variable) {
      multiply(variable, weighting.literal_weight(variable));
      multiply(-variable, weighting.literal_weight(-variable));
    }
    for (std::size_t clause = 0; clause < formula.clause_count(); ++clause) {
      const double weight = weighting.violation_weight(clause);
      if (weight == 0) continue;
      if (!(weight > 0) || weight > 1) {
        fail<std::invalid_argument>(
            {"the violation weight of clause ", clause, " must be from 0 to 1, not ", weight});
      }
      tables.violations.resize(formula.clause_count());
      tables.violations[clause] = weight;
    }
  }
  if (!tables.violations.empty() && formula.projection()) {
    throw std::invalid_argument("soft clauses (Gibbs) cannot be combined with a projection");
  }
  return tables;
}

/// Sorts a clause and drops repeated literals. False if it is a tautology.
inline bool normalise(std::vector<Literal>& clause) {
  std::sort(clause.begin(), clause.end());
  clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
  return std::adjacent_find(clause.begin(), clause.end(),
                            [](Literal a, Literal b) { return a == ~b; }) == clause.end();
}

inline Variable add_variable(Problem& problem) {
  if (problem.variables >= static_cast<Variable>(Cnf::max_variables)) {
    throw std::length_error("the formula's soft and xor clauses need too many variables");
  }
  if (!problem.weights.empty()) problem.weights.resize(problem.weights.size() + 2, WideFloat{1});
  if (!problem.hidden.empty()) problem.hidden.push_back(1);
  return problem.variables++;
}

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

inline Problem lower(const Cnf& formula, const WeightTables& tables, const Watch& watch = {}) {
  Problem problem;
  problem.variables = static_cast<Variable>(formula.variable_count());
  problem.weights = tables.literals;
  if (formula.projection()) {
    problem.hidden.assign(problem.variables, 1);
    for (const int shown : *formula.projection()) {
      problem.hidden[Literal::from_dimacs(shown).variable()] = 0;
    }
  }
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
  return problem;
}

}  // namespace lllsat::detail
