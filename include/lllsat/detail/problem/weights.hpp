#pragma once

// The weights of a formula under a weighting policy, as floats for the algorithms.

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <vector>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/ball.hpp"
#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/detail/support/text.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/policy/weighting.hpp"

namespace lllsat::detail {

/// A weighting policy read out into tables. Each is empty when it changes nothing.
struct WeightTables {
  /// By literal code, the formula's own weights included. A variable's two are equal only if they
  /// were before rounding.
  std::vector<WideFloat> literals;
  std::vector<WideFloat> policy;      ///< by literal code: the policy's share of those
  std::vector<WideFloat> violations;  ///< by clause
  bool has_factors = false;     ///< whether soft clauses and tables count. A table's 0 always does.
  std::optional<double> theta;  ///< for the soft clauses
  bool are_rounded = false;     ///< whether a switch's weight stands for a power of e or a quotient

  [[nodiscard]] bool is_hard(std::size_t clause) const {
    return violations.empty() || violations[clause].is_zero();
  }

  [[nodiscard]] WideFloat policy_weight(int literal) const {
    return policy.empty() ? WideFloat{1} : policy[Literal::from_dimacs(literal).code];
  }
};

/// e^-`cost`, which is 1 only at no cost: a switch that weighs 1 is no switch.
inline WideFloat violation_of(double cost) {
  constexpr double most = 1e12;  // the rounding of this is 0.01% of the weight
  if (cost > most && std::isfinite(cost))
    fail<std::invalid_argument>({"theta times a clause's weight must be at most 1e12, not ", cost});
  return std::min<WideFloat>(WideFloat::from_log(-cost), cost > 0 ? 1 - unit_roundoff : 1);
}

inline WideFloat violation_of(const SoftClause& clause, const WeightTables& tables) {
  if (!tables.theta)
    throw std::invalid_argument("a formula with soft clauses needs the weighting Gibbs");
  return violation_of(clause.weight > 0 ? clause.weight * *tables.theta : 0);
}

/// Lowering divides a table by this, its largest entry.
inline double scale_of(const WeightTable& table) {
  const double largest = *std::max_element(table.weights.begin(), table.weights.end());
  return largest > 0 ? largest : 1;
}

[[gnu::cold]] inline Ball scale_of_tables(const Cnf& formula) {
  Ball scale{1};
  for (const WeightTable& table : formula.tables()) scale *= Ball{scale_of(table), unit_roundoff};
  return scale;
}

/// Multiplies the formula's own weights into the policy's. Two weights that only rounding made
/// equal are set a unit apart in the last place, so that nothing treats them as the same.
LLLSAT_ENTRY void add_own_weights(const Cnf& formula, WeightTables& tables) LLLSAT_BODY({
  if (formula.is_complex())
    throw std::invalid_argument("complex weights can only be counted, by count_complex");
  tables.has_factors = true;
  tables.are_rounded = !formula.tables().empty() ||
                       (tables.theta > 0 && std::isfinite(*tables.theta) &&
                        (!tables.violations.empty() || formula.soft_clause_count() != 0));
  tables.literals = tables.policy;
  for (const auto& entry : formula.weights().entries()) {
    const int literal = entry.first;
    const int variable = literal < 0 ? -literal : literal;
    const Numeral* const written = formula.written_weight(literal);
    if (!formula.weighs(variable) || (entry.second == 1 && written == nullptr)) continue;
    tables.literals.resize(2 * static_cast<std::size_t>(formula.variable_count()), WideFloat{1});

    const Numeral* const opposite = formula.written_weight(-literal);
    const WideFloat other_weight = formula.weights().literal_weight(-literal);
    const Ball own = (written != nullptr ? written->rounded : Ball{entry.second}) *
                     Ball{tables.policy_weight(literal)};
    const Ball other = (opposite != nullptr ? opposite->rounded : Ball{other_weight}) *
                       Ball{tables.policy_weight(-literal)};
    const bool alike =
        tables.policy_weight(literal) == tables.policy_weight(-literal) &&
        (written == nullptr || opposite == nullptr
             ? written == opposite && entry.second == other_weight
             : written->has_fraction_of(*opposite) && written->complement == opposite->complement);
    const bool tied = own.value() == other.value() && !alike && !own.is_exact() &&
                      (literal > 0 || other.is_exact());
    tables.literals[Literal::from_dimacs(literal).code] =
        own.value() * (tied ? 1 + 2 * unit_roundoff : 1);
  }
});

template <WeightingPolicy Weighting>
WeightTables tabulate(const Cnf& formula, const Weighting& weighting) {
  WeightTables tables;
  if constexpr (std::same_as<Weighting, Gibbs>) {
    tables.theta = weighting.theta();
    if (std::isfinite(weighting.theta()) && !formula.are_clauses_hard())
      tables.violations.assign(formula.clause_count(), violation_of(weighting.theta()));
  } else if constexpr (!std::same_as<Weighting, Uniform>) {
    for (int variable = 1; variable <= formula.variable_count(); ++variable) {
      for (const int literal : {variable, -variable}) {
        const WideFloat weight = weighting.literal_weight(literal);
        if (weight == 1 || !formula.weighs(variable)) continue;
        tables.policy.resize(2 * static_cast<std::size_t>(formula.variable_count()), WideFloat{1});
        tables.policy[Literal::from_dimacs(literal).code] = weight;
      }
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
  add_own_weights(formula, tables);
  return tables;
}

}  // namespace lllsat::detail
