#pragma once

// What it takes to add a clause or a helper variable to a Problem.

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <vector>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/formula/cnf.hpp"

namespace lllsat::detail {

/// Sorts a clause and drops repeated literals. False if it is a tautology.
[[gnu::noinline]] inline bool normalise(std::vector<Literal>& clause) {
  std::sort(clause.begin(), clause.end());
  clause.erase(std::unique(clause.begin(), clause.end()), clause.end());
  return std::adjacent_find(clause.begin(), clause.end(),
                            [](Literal a, Literal b) { return a == ~b; }) == clause.end();
}

inline Variable add_variable(Problem& problem) {
  if (problem.variables >= static_cast<Variable>(Cnf::max_variables)) {
    throw std::length_error(
        "the formula's soft clauses, tables, xors and sums need too many variables");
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

}  // namespace lllsat::detail
