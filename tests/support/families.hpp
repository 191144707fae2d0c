#pragma once

// Formulas for the tests and benchmarks, with their counts where those have a closed form.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <initializer_list>
#include <random>
#include <vector>

#include "lllsat/formula/cnf.hpp"
#include "lllsat/formula/generate.hpp"

namespace families {

using lllsat::Cnf;

/// Adds the clauses of `from` with its variables moved up by `shift`, each extended by `extra`.
inline void append(Cnf& to, const Cnf& from, int shift, std::initializer_list<int> extra = {}) {
  to.declare_variables(from.variable_count() + shift);
  for (std::size_t index = 0; index < from.clause_count(); ++index) {
    std::vector<int> clause{extra};
    for (const int literal : from.clause(index))
      clause.push_back(literal + (literal > 0 ? shift : -shift));
    to.add_clause(clause);
  }
}

/// Twelve variables, where about one assignment in ten is a solution and nothing simplifies.
inline Cnf biting() {
  return {12,
          {{1, 2, -3},
           {-1, 4, 5},
           {3, -4, 6},
           {-2, -5, 7},
           {-6, -7, 8},
           {2, 6, -9},
           {-8, 9, 10},
           {1, -10, 11},
           {5, -11, 12},
           {-3, 7, -12},
           {4, 8, 11},
           {-1, -9, 12},
           {3, 10, -11},
           {-4, -7, -10},
           {9, -12, 2, -6},
           {-5, -8, -2, 1},
           {6, 7}}};
}

/// Independent sets of the grid.
inline Cnf grid(int side) {
  Cnf formula{side * side};
  for (int v = 1; v <= side * side; ++v) {
    if (v % side != 0) formula.add_clause({-v, -(v + 1)});
    if (v + side <= side * side) formula.add_clause({-v, -(v + side)});
  }
  return formula;
}

/// ln of their number, by a transfer matrix that moves one cell at a time.
inline double grid_log_count(int side) {
  std::vector<double> ways(std::size_t{1} << side);
  ways[0] = 1;
  for (int cell = 0; cell < side * side; ++cell) {
    const std::size_t bit = std::size_t{1} << (cell % side);
    for (std::size_t row = 0; row < ways.size(); ++row) {
      if ((row & bit) != 0) continue;
      const double above_empty = ways[row];
      ways[row] += ways[row | bit];
      ways[row | bit] = (row & (bit >> 1U)) == 0 ? above_empty : 0;
    }
  }
  double sum = 0;
  for (const double value : ways) sum += value;
  return std::log(sum);
}

/// One-hot colourings of a cycle.
inline Cnf cycle_colouring(int vertices, int colours) {
  Cnf formula;
  for (int vertex = 0; vertex < vertices; ++vertex) {
    std::vector<int> some;
    for (int colour = 1; colour <= colours; ++colour) {
      const int own = vertex * colours + colour;
      for (const int other : some) formula.add_clause({-other, -own});
      formula.add_clause({-own, -((vertex + 1) % vertices * colours + colour)});
      some.push_back(own);
    }
    formula.add_clause(some);
  }
  return formula;
}

inline double cycle_colouring_log_count(int vertices, int colours) {
  return vertices * std::log(colours - 1.0) +
         std::log1p((colours - 1.0) * std::pow(1.0 - colours, -vertices));
}

/// A square table with exactly one true cell in each row and column: `side` factorial solutions.
inline Cnf permutations(int side) {
  Cnf formula;
  for (int line = 0; line < 2 * side; ++line) {
    std::vector<int> cells;
    for (int i = 0; i < side; ++i) {
      const int cell = 1 + (line < side ? line * side + i : i * side + line - side);
      for (const int other : cells) formula.add_clause({-other, -cell});
      cells.push_back(cell);
    }
    formula.add_clause(cells);
  }
  return formula;
}

/// Tables of 0 and 1 with these sums of rows and columns.
inline Cnf margins(const std::vector<int>& rows, const std::vector<int>& columns) {
  Cnf formula;
  std::vector<std::vector<int>> lines(rows.size() + columns.size());
  for (std::size_t cell = 0; cell < rows.size() * columns.size(); ++cell) {
    for (const std::size_t line : {cell / columns.size(), rows.size() + cell % columns.size()})
      lines[line].push_back(static_cast<int>(cell) + 1);
  }
  for (std::size_t line = 0; line < lines.size(); ++line)
    formula.add_exactly(line < rows.size() ? rows[line] : columns[line - rows.size()], lines[line]);
  return formula;
}

/// Under Gibbs: each two of `size` variables after `shift` tend to agree, and true weighs `field`.
inline void add_magnet(Cnf& formula, int size, double field, int shift = 0) {
  for (int a = shift + 1; a <= shift + size; ++a) {
    formula.set_weight(a, field);
    for (int b = shift + 1; b <= shift + size; ++b) {
      if (a != b) formula.add_soft_clause({a, -b});
    }
  }
}

/// By the number of true variables: their total weight.
inline std::vector<double> magnet_weights(int size, double field, double theta) {
  std::vector<double> weights;
  double ways = 1;
  for (int k = 0; k <= size; ways *= (size - k) / (k + 1.0), ++k)
    weights.push_back(ways * std::pow(field, k) * std::exp(-theta * k * (size - k)));
  return weights;
}

/// `blocks` clauses of `width` literals that share no variable.
inline Cnf disjoint(int blocks, int width) {
  Cnf formula;
  for (int block = 0; block < blocks; ++block) {
    std::vector<int> clause;
    for (int i = 1; i <= width; ++i) clause.push_back((i % 2 == 0 ? -1 : 1) * (block * width + i));
    formula.add_clause(clause);
  }
  return formula;
}

/// Random clauses of `width`, each within `reach` consecutive variables, so exact search is quick.
inline Cnf band(int variables, int clauses, int width, int reach, unsigned seed) {
  std::mt19937 generator{seed};
  const auto below = [&](int bound) {
    return static_cast<int>(generator() % static_cast<unsigned>(bound));
  };
  Cnf formula{variables};
  for (int index = 0; index < clauses; ++index) {
    const int first = 1 + index * (variables - reach + 1) / clauses;
    std::vector<int> clause;
    while (std::ssize(clause) < width) {
      const int variable = first + below(reach);
      if (std::find(clause.begin(), clause.end(), variable) == clause.end())
        clause.push_back(variable);
    }
    for (int& literal : clause) literal *= 1 - 2 * below(2);
    formula.add_clause(clause);
  }
  return formula;
}

/// The last variable chooses between two random formulas, and no local move changes it.
inline Cnf two_phases(int variables, int degree_when_true, int degree_when_false) {
  Cnf formula;
  append(formula, lllsat::random_formula(variables, 5, degree_when_true, 1), 0, {-(variables + 1)});
  append(formula, lllsat::random_formula(variables, 5, degree_when_false, 2), 0, {variables + 1});
  return formula;
}

/// Variables 1 to `hubs`, and one more for each pair of them that is free only if both are true.
/// The hubs' weights make "none true" and "all true" weigh 1 and `odds`, with a deep valley
/// between.
inline Cnf hub_clique(int hubs, double odds) {
  Cnf formula{hubs};
  for (int a = 1; a <= hubs; ++a) {
    formula.set_weight(a, std::exp2((1 - hubs) / 2.0) * std::pow(odds, 1.0 / hubs));
    for (int b = 1; b < a; ++b) {
      const int leaf = formula.variable_count() + 1;
      for (const int hub : {a, b}) formula.add_clause({-leaf, hub});
    }
  }
  return formula;
}

inline double hub_clique_log_count(int hubs, double odds) {
  double total = 0;
  double ways = 1;
  for (int k = 0; k <= hubs; ++k) {
    total += ways * std::exp2(k * (k - hubs) / 2.0) * std::pow(odds, 1.0 * k / hubs);
    ways *= (hubs - k) / (k + 1.0);
  }
  return std::log(total);
}

/// Random xors of three variables, as clauses, that hold when just the multiples of 3 are true.
inline Cnf planted_parity(int variables, int equations) {
  const Cnf shapes = lllsat::random_formula(variables, 3, 3 * equations / variables);
  Cnf formula;
  for (std::size_t index = 0; index < shapes.clause_count(); ++index) {
    for (const unsigned signs : {0U, 3U, 5U, 6U}) {
      std::vector<int> clause;
      for (const int literal : shapes.clause(index)) {
        const int variable = std::abs(literal);
        const bool is_negated = (variable % 3 != 0) != ((signs >> clause.size()) % 2 == 1);
        clause.push_back(is_negated ? -variable : variable);
      }
      formula.add_clause(clause);
    }
  }
  return formula;
}

/// Random Horn rules on variables that weigh 3 when true. All true is a solution, and outweighs all
/// that chains from random starts find. Every second variable is then negated, to hide that.
inline Cnf ordered_phase() {
  constexpr int variables = 200;
  const auto shown = [](int literal) { return literal % 2 == 0 ? literal : -literal; };
  const Cnf random = lllsat::random_formula(variables, 6, 90);
  Cnf formula;
  for (std::size_t index = 0; index < random.clause_count(); ++index) {
    std::vector<int> rule;
    for (const int literal : random.clause(index))
      rule.push_back(shown(rule.empty() ? std::abs(literal) : -std::abs(literal)));
    formula.add_clause(rule);
  }
  for (int variable = 1; variable <= variables; ++variable) formula.set_weight(shown(variable), 3);
  return formula;
}

/// When all of variables 1 to `door` are true, a rigid system of 60 variables must hold its one
/// solution, but 500 clauses are lifted. That cluster is hard to find and holds nearly everything.
inline Cnf hidden_cluster(int door) {
  constexpr int rigid = 60;
  std::mt19937 generator{5};
  Cnf formula;
  std::vector<int> clause;
  for (int equation = 0; equation < 400; ++equation) {
    const int a = equation % rigid;
    const int b = (a + 1 + static_cast<int>(generator() % 29)) % rigid;
    const int c = (a + 30 + static_cast<int>(generator() % 29)) % rigid;
    const auto planted = [&](int v) {
      return (door + 1 + v) * (v % 3 == 0 || v % 7 == 1 ? -1 : 1);
    };
    for (const int signs : {0, 3, 5, 6}) {
      clause = {planted(a) * (signs % 2 == 1 ? -1 : 1), planted(b) * (signs / 2 % 2 == 1 ? -1 : 1),
                planted(c) * (signs / 4 == 1 ? -1 : 1)};
      for (int key = 1; key <= door; ++key) clause.push_back(-key);
      formula.add_clause(clause);
    }
  }
  for (int key = 1; key <= door; ++key) append(formula, disjoint(500, 3), door + rigid, {key});
  return formula;
}

inline double hidden_cluster_log_count(int door) {
  return 500 * std::log(8.0) +
         std::log1p((std::exp2(door) - 1) * std::exp2(60) * std::pow(7 / 8.0, 500));
}

}  // namespace families
