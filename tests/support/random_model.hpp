#pragma once

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

#include "support/random_case.hpp"

/// A RandomCase with fewer clauses, and with linear constraints or else soft clauses and tables.
struct RandomModel : RandomCase {
  enum class Kind : std::uint8_t { sums, factors };

  RandomModel(unsigned seed, Kind kind) : RandomCase(seed), gibbs(0.25 * (1 + below(8))) {
    const lllsat::Cnf plain = std::exchange(formula, lllsat::Cnf{variables});
    for (std::size_t c = 0; c < plain.clause_count() / 4; ++c) formula.add_clause(plain.clause(c));
    for (std::size_t x = 0; x < plain.xor_count(); ++x) formula.add_xor(plain.xor_clause(x));
    for (const auto& [literal, weight] : plain.weights().entries())
      formula.set_weight(literal, weight);
    if (plain.projection()) formula.set_projection(*plain.projection());
    // In one case of four, the clauses of a model with factors are soft too.
    if (kind == Kind::sums || seed % 4 != 0) formula.keep_clauses_hard();
    for (int sums = kind == Kind::sums ? 1 + below(3) : below(5) / 4; sums > 0; --sums) add_sum();
    if (kind == Kind::factors) add_factors();
  }

  lllsat::Gibbs gibbs;

 private:
  void add_sum() {
    const std::int64_t scale = below(4) == 0 ? std::int64_t{1} << below(52) : 1;
    const int largest = below(3) == 0 ? 1 : 1 + below(12);
    lllsat::LinearConstraint sum;
    std::int64_t typical = 0;
    for (const int literal : literals(2 + below(variables + 2))) {
      sum.terms.push_back(
          {(1 + below(largest)) * (below(3) == 0 ? -scale : scale) + below(2) * (scale / 1024),
           literal});
      typical += below(2) * sum.terms.back().coefficient;
    }
    const int form = below(5);
    if (form != 0) sum.at_least = typical - (form == 2 ? 0 : below(largest + 1) * scale);
    if (form != 1) sum.at_most = typical + (form == 2 ? 0 : below(largest + 1) * scale);
    if (below(4) == 0) sum.only_if = literals(1)[0];
    formula.add_linear(sum);
  }

  std::vector<double> entries(std::size_t count) {
    std::vector<double> weights(count);
    for (double& weight : weights) weight = below(12) == 0 ? 0 : 0.3 * (1 + below(9));
    return weights;
  }

  void add_factors() {
    for (int left = formula.are_clauses_hard() ? 2 + below(30) : 0; left > 0; --left)
      formula.add_soft_clause(literals(below(4)), below(2) == 0 ? below(3) : 0.37 * below(5));
    for (int left = below(4); left > 0; --left) {
      const int first = 1 + below(variables - 2);
      formula.add_table({first + 2, first, first + 1}, entries(8));
    }
    if (variables > 7) return;
    const std::size_t one = formula.add_categorical(3 + below(2));
    const std::size_t other = formula.add_categorical(1 + below(3));
    formula.add_categorical_table(
        {other, one}, entries(formula.categorical(one).size() * formula.categorical(other).size()));
    if (formula.are_clauses_hard())
      formula.add_soft_clause(
          {formula.categorical(one)[1], -formula.categorical(one)[2], literals(1)[0]});
    if (formula.are_clauses_hard())
      formula.add_soft_clause({-formula.categorical(one)[0], literals(1)[0]});
  }
};
