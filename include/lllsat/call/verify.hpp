#pragma once

// The last check on every sample. It reads the caller's own formula, so that it shares nothing with
// the simplifier or the samplers.

#include <algorithm>
#include <cstddef>
#include <span>

#include "lllsat/core/simd.hpp"
#include "lllsat/formula/evaluate.hpp"
#include "lllsat/work/job.hpp"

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

/// The lanes that satisfy the hard clauses, the xors and all assumptions.
inline Word verify(const Job& job, std::span<const int> assumptions, std::span<const Word> values,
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
  for (const std::span<const int> literals :
       {std::span<const int>{job.options.assumptions}, assumptions}) {
    for (const int literal : literals) valid &= truth(values, Literal::from_dimacs(literal));
  }
  return valid;
}

}  // namespace lllsat::detail
