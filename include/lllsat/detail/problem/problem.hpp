#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/word.hpp"

namespace lllsat::detail {

/// Numbered from 0: DIMACS variable v is v - 1.
using Variable = std::uint32_t;

/// A literal that is also an array index: twice the variable, plus one if negated.
struct Literal {
  std::uint32_t code = 0;

  static constexpr Literal of(Variable variable, bool negated = false) {
    return {2 * variable + (negated ? 1U : 0U)};
  }
  static constexpr Literal from_dimacs(int literal) {
    return of(static_cast<Variable>(literal < 0 ? -literal : literal) - 1, literal < 0);
  }
  [[nodiscard]] constexpr int to_dimacs() const {
    return (static_cast<int>(variable()) + 1) * (negated() ? -1 : 1);
  }
  [[nodiscard]] constexpr Variable variable() const { return code >> 1U; }
  [[nodiscard]] constexpr bool negated() const { return (code & 1U) != 0; }
  constexpr Literal operator~() const { return {code ^ 1U}; }
  friend constexpr bool operator==(Literal, Literal) = default;
  friend constexpr bool operator<(Literal a, Literal b) { return a.code < b.code; }
};

using Clauses = FlatLists<Literal>;

struct Term {
  std::int64_t coefficient;
  Literal literal;
};

/// The coefficients of the true literals add up to from `low` to `high`. They are above 0, and the
/// terms are in the order of their variables, which are distinct.
struct Sum {
  std::vector<Term> terms;
  std::int64_t low = 0;
  std::int64_t high = 0;

  [[nodiscard]] std::int64_t total() const {
    std::int64_t all = 0;
    for (const Term& term : terms) all += term.coefficient;
    return all;
  }
  [[nodiscard]] bool is_exactly_one() const {
    return low == 1 && high == 1 && total() == std::ssize(terms);
  }
};

/// What every algorithm works on: hard clauses over weighted variables, whatever the weighting
/// policy was. Its count is the total weight of the assignments to the shown variables that extend
/// to a solution.
struct Problem {
  Variable variables = 0;
  Clauses clauses;                   ///< each sorted, with no variable twice; may be empty
  std::vector<WideFloat> weights;    ///< by literal code; empty when all are 1
  std::vector<std::uint8_t> hidden;  ///< by variable: 1 if projected away; empty when none is
  std::vector<Sum> sums{};  ///< over shown variables; only routes that ask for them get any

  [[nodiscard]] WideFloat weight(Literal literal) const {
    return weights.empty() ? WideFloat{1} : weights[literal.code];
  }
  [[nodiscard]] bool is_hidden(Variable variable) const {
    return !hidden.empty() && hidden[variable] != 0;
  }
  /// The chance that a literal is true when no clause binds it. Weights must not be negative.
  [[nodiscard]] double probability(Literal literal) const {
    if (weights.empty()) return 0.5;
    return (weights[literal.code] / (weights[literal.code] + weights[(~literal).code])).to_double();
  }
};

/// The total weight of all assignments, solutions or not.
[[gnu::noinline]] inline WideFloat free_weight(const Problem& problem) {
  if (problem.weights.empty()) return WideFloat::power_of_two(problem.variables);
  WideFloat total{1};
  for (std::size_t code = 0; code < problem.weights.size(); code += 2) {
    total *= problem.weights[code] + problem.weights[code + 1];
  }
  return total;
}

/// For each literal code, the numbers of the clauses that hold it, in increasing order.
[[gnu::noinline]] inline FlatLists<std::uint32_t> occurrences(const Problem& problem,
                                                              const Watch& watch = {}) {
  std::vector<std::uint32_t> ends(2 * std::size_t{problem.variables} + 2);
  std::size_t seen = 0;
  for (const Literal literal : problem.clauses.items()) {
    watch.poll_at(seen++);
    ++ends[literal.code + 2];
  }
  for (std::size_t i = 2; i < ends.size(); ++i) ends[i] += ends[i - 1];
  std::vector<std::uint32_t> items(problem.clauses.items().size());
  for (std::uint32_t clause = 0; clause < problem.clauses.size(); ++clause) {
    watch.poll_at(clause);
    for (const Literal literal : problem.clauses[clause]) items[ends[literal.code + 1]++] = clause;
  }
  ends.pop_back();
  return {std::move(items), std::move(ends)};
}

}  // namespace lllsat::detail
