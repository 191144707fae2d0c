#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <numeric>
#include <random>
#include <span>
#include <vector>

#include "support/harness.hpp"

/// A seeded small formula with weights, a projection, an xor, a cardinality and assumptions, or
/// some of those.
struct RandomCase {
  explicit RandomCase(unsigned seed)
      : generator(seed), variables(4 + below(7)), formula(variables) {
    for (int clauses = variables / 2 + below(2 * variables); clauses > 0; --clauses)
      formula.add_clause(literals(below(12) == 0 ? 2 : 3 + below(2)));
    if (below(5) == 0) formula.add_xor(literals(2 + below(5)));
    for (int weights = below(2) * below(8); weights > 0; --weights)
      formula.set_weight(literals(1)[0], below(12) * 0.25);
    if (below(3) == 0) {
      std::vector<int> shown = literals(below(variables + 3));
      for (int& variable : shown) variable = std::abs(variable);
      formula.set_projection(shown);
    }
    assumptions = literals(below(3));
    if (seed % 7 != 6) return;
    const std::vector<int> bounded = literals(2 + below(7));
    const int bound = below(static_cast<int>(bounded.size()) + 1);
    if (seed % 3 == 0) formula.add_at_most(bound, bounded);
    if (seed % 3 == 1) formula.add_at_least(bound, bounded);
    if (seed % 3 == 2) formula.add_exactly(bound, bounded);
  }

  int below(int bound) { return static_cast<int>(generator() % static_cast<unsigned>(bound)); }
  std::vector<int> literals(int count) {
    std::vector<int> result(static_cast<std::size_t>(count));
    for (int& literal : result) literal = 1 + below(variables);
    for (int& literal : result) literal *= 1 - 2 * below(2);
    return result;
  }

  /// The same formula with its variables renamed and its clauses reversed.
  lllsat::Cnf shuffled() {
    std::vector<int> names(static_cast<std::size_t>(variables));
    std::iota(names.begin(), names.end(), 1);
    std::shuffle(names.begin(), names.end(), generator);
    const auto rename = [&](std::span<const int> from) {
      std::vector<int> to;
      for (const int literal : from)
        to.push_back(names[static_cast<std::size_t>(std::abs(literal) - 1)] *
                     (literal < 0 ? -1 : 1));
      return to;
    };
    lllsat::Cnf result{variables};
    for (std::size_t c = formula.clause_count(); c-- > 0;)
      result.add_clause(rename(formula.clause(c)));
    for (std::size_t x = 0; x < formula.xor_count(); ++x)
      result.add_xor(rename(formula.xor_clause(x)));
    for (std::size_t k = 0; k < formula.cardinality_count(); ++k)
      result.add_at_least(formula.cardinality(k).at_least, rename(formula.cardinality(k).literals));
    for (const auto& [literal, weight] : formula.weights().entries())
      result.set_weight(rename({&literal, 1})[0], weight);
    if (formula.projection()) result.set_projection(rename(*formula.projection()));
    return result;
  }

  std::mt19937 generator;
  int variables;
  lllsat::Cnf formula;
  std::vector<int> assumptions;
};
