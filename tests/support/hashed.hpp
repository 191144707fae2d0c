#pragma once

// Formulas with too many solutions to be listed whole, but few enough variables to enumerate.

#include <cstdint>
#include <random>
#include <vector>

#include "lllsat/compose.hpp"
#include "lllsat/formula/generate.hpp"
#include "lllsat/route/hashing.hpp"
#include "support/harness.hpp"

namespace hashed {

/// Without simplification first, so that hashing gets the formula in one piece.
template <class Solver = lllsat::BuiltInSolver>
using Only = lllsat::routes::List<lllsat::routes::Hashing<Solver>>;
template <class Solver = lllsat::BuiltInSolver>
using Sampler = lllsat::Sampler<lllsat::DefaultRng, lllsat::Uniform, Only<Solver>>;
template <class Solver = lllsat::BuiltInSolver>
using Counter = lllsat::Counter<lllsat::DefaultRng, lllsat::Uniform, Only<Solver>>;

inline lllsat::Cnf plain() { return lllsat::random_formula(17, 3, 4); }

/// The shown variables do not determine the others.
inline lllsat::Cnf projected() {
  lllsat::Cnf formula = lllsat::random_formula(20, 3, 4);
  formula.set_projection({1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14});
  return formula;
}

inline lllsat::Cnf weighted() {
  lllsat::Cnf formula = lllsat::random_formula(12, 3, 4);
  for (int variable = 1; variable <= 8; ++variable)
    formula.set_weight(variable, 0.13 * variable * variable);
  return formula;
}

/// Adds xors that take each variable by a fair coin.
inline void add_dense_xors(lllsat::Cnf& formula, int count, unsigned seed) {
  std::mt19937 random{seed};
  const int variables = formula.variable_count();
  while (count-- > 0) {
    std::vector<int> literals;
    for (int variable = 1; variable <= variables; ++variable) {
      if (random() % 2 == 0) literals.push_back(random() % 2 == 0 ? variable : -variable);
    }
    formula.add_xor(literals);
  }
}

inline lllsat::Cnf with_xors() {
  lllsat::Cnf formula = lllsat::random_formula(20, 4, 5);
  add_dense_xors(formula, 4, 1);
  return formula;
}

/// Far from an even spread: half of the solutions fill one subcube.
inline lllsat::Cnf lopsided() {
  lllsat::Cnf formula{19};
  for (int variable = 2; variable <= 7; ++variable) formula.add_clause({1, variable});
  for (int variable = 2; variable < 19; ++variable)
    formula.add_clause({-1, variable, variable + 1});
  return formula;
}

/// The p-value of so many samples against enumeration.
template <class Solver>
double p_value(const lllsat::Cnf& formula, std::uint64_t samples, const lllsat::Options& options) {
  const lllsat::SampleResult drawn = Sampler<Solver>{formula, options}.draw(samples);
  if (drawn.guarantee != lllsat::Guarantee::proven || drawn.statistics.runs == 0) return -1;
  return reference::p_value(reference::enumerate(formula, lllsat::Uniform{}, options.assumptions),
                            harness::histogram(drawn.samples));
}

template <class Solver>
std::vector<reference::Assignment> keys(const lllsat::Cnf& formula, std::uint64_t samples,
                                        const lllsat::Options& options = {}) {
  std::vector<reference::Assignment> result;
  const lllsat::SampleResult drawn = Sampler<Solver>{formula, options}.draw(samples);
  for (const lllsat::SampleView sample : drawn.samples) result.push_back(harness::key_of(sample));
  return result;
}

}  // namespace hashed
