#pragma once

// The last check on every sample. It reads the caller's own formula, so that it shares nothing with
// the simplifier or the samplers.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>

#include "lllsat/core/simd.hpp"
#include "lllsat/detail/problem/circuit/stated_circuit.hpp"
#include "lllsat/detail/problem/evaluate.hpp"
#include "lllsat/detail/problem/job.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/support/lane_sums.hpp"

namespace lllsat::detail {

struct VerifyKernel {
  const Job& job;
  const Word* values;
  std::size_t first;
  std::size_t last;
  Word& valid;

  template <class L>
  LLLSAT_INLINE void run() const {
    const Cnf& formula = *job.formula;
    L all = load<L>(valid);
    for (std::size_t clause = first; clause < last; ++clause) {
      if (!job.tables.is_hard(clause)) continue;
      L satisfied = L{};
      for (const int literal : formula.clause(clause)) {
        satisfied = satisfied | load_literal<L>(values, Literal::from_dimacs(literal));
      }
      all = all & satisfied;
    }
    store(valid, all);
  }
};

/// The lanes that satisfy a linear constraint.
[[gnu::cold]] inline Word meeting(const LinearConstraint& constraint,
                                  std::span<const Word> values) {
  constexpr std::int64_t beyond = LinearConstraint::max_total;
  LaneSums sums;
  std::int64_t least = 0;  // the sums are of the excess over this
  for (const auto& [coefficient, literal] : constraint.terms) {
    least += std::min<std::int64_t>(coefficient, 0);
    sums.add(std::abs(coefficient),
             truth(values, Literal::from_dimacs(coefficient < 0 ? -literal : literal)));
  }
  const Word met = sums.within(std::clamp(constraint.at_least, -beyond, beyond) - least,
                               std::clamp(constraint.at_most, -beyond, beyond) - least);
  return constraint.only_if == 0 ? met
                                 : met | truth(values, ~Literal::from_dimacs(constraint.only_if));
}

/// The lanes in which a table has no weight.
[[gnu::cold]] inline Word forbidden(const WeightTable& table, std::span<const Word> values) {
  Word lanes{};
  for (std::size_t entry = 0; entry < table.weights.size(); ++entry) {
    if (table.weights[entry] != 0) continue;
    Word here = Word::filled(true);
    for (std::size_t i = table.axes.size(), rest = entry; i-- > 0; rest /= table.axes[i].size())
      here &= truth(values, Literal::from_dimacs(table.axes[i][rest % table.axes[i].size()]));
    lanes |= here;
  }
  return lanes;
}

/// Throws GaveUp unless the first `lanes` satisfy the hard constraints and all assumptions.
[[gnu::noinline]] inline void require_solutions(const Job& job, std::span<const int> assumptions,
                                                std::span<const Word> values, std::size_t lanes,
                                                const Watch& watch) {
  const Cnf& formula = *job.formula;
  Word valid = Word::filled(true);
  constexpr std::size_t step = 1U << 16U;
  for (std::size_t first = 0; first < formula.clause_count(); first += step) {
    watch.poll();
    dispatch(job.options.simd, VerifyKernel{job, values.data(), first,
                                            std::min(first + step, formula.clause_count()), valid});
  }
  for (std::size_t index = 0; index < formula.xor_count(); ++index) {
    Word odd{};
    for (const int literal : formula.xor_clause(index))
      odd ^= truth(values, Literal::from_dimacs(literal));
    valid &= odd;
  }
  for (std::size_t index = 0; index < formula.cardinality_count(); ++index) {
    const Cardinality constraint = formula.cardinality(index);
    LaneSums trues;
    for (const int literal : constraint.literals)
      trues.add(1, truth(values, Literal::from_dimacs(literal)));
    valid &= trues.within(constraint.at_least, std::ssize(constraint.literals));
  }
  for (const LinearConstraint& constraint : formula.linear_constraints())
    valid &= meeting(constraint, values);
  if (const auto& circuit = formula.held_circuit().circuit) valid &= circuit->holds(values, watch);
  for (const WeightTable& table : formula.tables()) valid &= ~forbidden(table, values);
  for (const std::span<const int> literals :
       {std::span<const int>{job.options.assumptions}, assumptions}) {
    for (const int literal : literals) valid &= truth(values, Literal::from_dimacs(literal));
  }
  if ((~valid).first() < lanes)
    throw GaveUp{"a sample failed the check against the formula; this is a bug in its route"};
}

}  // namespace lllsat::detail
