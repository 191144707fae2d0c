#pragma once

// Independent references for the tests: enumeration straight from the Cnf, and a chi-square test.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <numeric>
#include <set>
#include <span>
#include <vector>

#include "lllsat/formula/cnf.hpp"
#include "lllsat/policy/weighting.hpp"

namespace reference {

/// An assignment of a small formula: bit v - 1 is variable v. Unprojected variables read 0.
using Assignment = std::uint32_t;
using Law = std::map<Assignment, double>;  ///< weights, not normalised
using Histogram = std::map<Assignment, std::uint64_t>;

inline bool is_true(Assignment assignment, int literal) {
  return (((assignment >> static_cast<unsigned>(std::abs(literal) - 1)) & 1U) != 0) ==
         (literal > 0);
}

inline std::ptrdiff_t true_literals(Assignment assignment, std::span<const int> literals) {
  return std::count_if(literals.begin(), literals.end(),
                       [&](int literal) { return is_true(assignment, literal); });
}

inline std::vector<int> shown_variables(const lllsat::Cnf& formula) {
  std::vector<int> all(static_cast<std::size_t>(formula.variable_count()));
  std::iota(all.begin(), all.end(), 1);
  for (const int variable : formula.auxiliary()) std::erase(all, variable);
  return formula.projection().value_or(all);
}

inline bool holds(const lllsat::LinearConstraint& constraint, Assignment assignment) {
  std::int64_t sum = 0;
  for (const auto& [coefficient, literal] : constraint.terms)
    sum += is_true(assignment, literal) ? coefficient : 0;
  return (constraint.only_if != 0 && !is_true(assignment, constraint.only_if)) ||
         (constraint.at_least <= sum && sum <= constraint.at_most);
}

inline double entry(const lllsat::WeightTable& table, Assignment assignment) {
  std::size_t index = 0;
  for (const std::vector<int>& axis : table.axes) {
    std::size_t value = 0;
    while (value + 1 < axis.size() && !is_true(assignment, axis[value])) ++value;
    index = index * axis.size() + value;
  }
  return table.weights[index];
}

/// The variables outside the projection that soft clauses and tables weigh.
template <class Weighting>
Assignment summed_variables(const lllsat::Cnf& formula, const Weighting& weighting) {
  Assignment summed = 0;
  const auto add = [&](std::span<const int> literals) {
    for (const int literal : literals) summed |= 1U << static_cast<unsigned>(std::abs(literal) - 1);
  };
  for (std::size_t c = 0; c < formula.clause_count() && !formula.are_clauses_hard(); ++c) {
    if (weighting.violation_weight(c) > 0) add(formula.clause(c));
  }
  for (std::size_t c = 0; c < formula.soft_clause_count(); ++c)
    add(formula.soft_clause(c).literals);
  for (const lllsat::WeightTable& table : formula.tables())
    std::for_each(table.axes.begin(), table.axes.end(), add);
  return summed;
}

/// The product of the clauses' factors: 0 if a hard constraint or an assumption fails.
template <class Weighting>
double clause_weight(const lllsat::Cnf& formula, const Weighting& weighting, Assignment assignment,
                     std::span<const int> assumptions) {
  if (true_literals(assignment, assumptions) != std::ssize(assumptions)) return 0;
  double weight = 1;
  for (std::size_t c = 0; c < formula.clause_count() && weight != 0; ++c) {
    if (true_literals(assignment, formula.clause(c)) == 0)
      weight *= formula.are_clauses_hard() ? 0 : weighting.violation_weight(c);
  }
  for (std::size_t c = 0; c < formula.soft_clause_count(); ++c) {
    if (true_literals(assignment, formula.soft_clause(c).literals) == 0)
      weight *= std::pow(weighting.violation_weight(0), formula.soft_clause(c).weight);
  }
  for (const lllsat::WeightTable& table : formula.tables()) weight *= entry(table, assignment);
  for (const lllsat::LinearConstraint& constraint : formula.linear_constraints()) {
    if (!holds(constraint, assignment)) return 0;
  }
  for (std::size_t x = 0; x < formula.xor_count(); ++x) {
    if (true_literals(assignment, formula.xor_clause(x)) % 2 == 0) return 0;
  }
  for (std::size_t k = 0; k < formula.cardinality_count(); ++k) {
    if (true_literals(assignment, formula.cardinality(k).literals) <
        formula.cardinality(k).at_least)
      return 0;
  }
  return weight;
}

template <class Weighting = lllsat::Uniform>
Law enumerate(const lllsat::Cnf& formula, const Weighting& weighting = {},
              std::span<const int> assumptions = {}) {
  const std::vector<int> shown = shown_variables(formula);
  const Assignment summed = summed_variables(formula, weighting);
  std::set<Assignment> counted;
  Law law;
  for (Assignment all = 0; all < (1U << static_cast<unsigned>(formula.variable_count())); ++all) {
    double weight = clause_weight(formula, weighting, all, assumptions);
    if (weight == 0) continue;
    Assignment key = 0;
    for (const int variable : shown) {
      const int literal = is_true(all, variable) ? variable : -variable;
      if (literal > 0) key |= 1U << static_cast<unsigned>(variable - 1);
      weight *= (formula.weights().literal_weight(literal) * weighting.literal_weight(literal))
                    .to_double();
    }
    if (weight != 0 && (!formula.projection() || counted.insert(key | (all & summed)).second))
      law[key] += weight;
  }
  return law;
}

inline double total(const Law& law) {
  double sum = 0;
  for (const auto& entry : law) sum += entry.second;
  return sum;
}

/// The chance that a chi-square variable with `freedom` degrees exceeds `statistic`.
inline double chi_square_tail(double statistic, std::size_t freedom) {
  if (freedom == 0 || statistic <= 0) return 1;
  const double half = statistic / 2;
  const bool odd = freedom % 2 == 1;
  double tail = odd ? std::erfc(std::sqrt(half)) : 0;
  for (std::size_t term = 0; term < freedom / 2; ++term) {
    const double power = static_cast<double>(term) + (odd ? 0.5 : 0);
    // NOLINTNEXTLINE(concurrency-mt-unsafe): the sign that lgamma stores is not read
    tail += std::exp(power * std::log(half) - half - std::lgamma(power + 1));
  }
  return tail;
}

/// Pearson's p-value of `seen` against `law`; 0 if anything outside the law was seen. Rare
/// outcomes are pooled until each cell expects 20 draws.
inline double p_value(const Law& law, const Histogram& seen) {
  double draws = 0;
  for (const auto& [assignment, times] : seen) {
    if (!law.contains(assignment)) return 0;
    draws += static_cast<double>(times);
  }
  const double scale = draws / total(law);
  std::vector<double> expected{0};
  std::vector<double> observed{0};
  double left = draws;
  for (const auto& [assignment, weight] : law) {
    if (expected.back() >= 20 && left >= 20) {
      expected.push_back(0);
      observed.push_back(0);
    }
    const auto found = seen.find(assignment);
    expected.back() += weight * scale;
    observed.back() += found == seen.end() ? 0 : static_cast<double>(found->second);
    left -= weight * scale;
  }
  double statistic = 0;
  for (std::size_t cell = 0; cell < expected.size(); ++cell) {
    statistic += std::pow(observed[cell] - expected[cell], 2) / expected[cell];
  }
  return chi_square_tail(statistic, expected.size() - 1);
}

/// A right sampler falls below this p-value once in a million tests.
inline constexpr double false_alarm = 1e-6;

}  // namespace reference
