#pragma once

// The last check on every sample. It reads the caller's own formula, so that it shares nothing with
// the simplifier or the samplers.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/core/simd.hpp"
#include "lllsat/detail/problem/evaluate.hpp"
#include "lllsat/detail/problem/job.hpp"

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

/// The lanes in which at least `least` of the literals are true. A binary counter starts that far
/// below a power of two, and they are the lanes in which it overflows.
[[gnu::cold]] inline Word at_least(std::uint32_t least, std::span<const int> literals,
                                   std::span<const Word> values) {
  std::array<Word, 33> digits;  // NOLINT(*-member-init): written first
  const auto width = static_cast<std::size_t>(std::bit_width(least));
  for (std::size_t i = 0; i < width; ++i) digits[i] = Word::filled((((0 - least) >> i) & 1U) != 0);
  Word reached = Word::filled(least == 0);
  for (const int literal : literals) {
    Word carry = truth(values, Literal::from_dimacs(literal));
    for (std::size_t i = 0; i < width; ++i) carry &= ~(digits[i] ^= carry);
    reached |= carry;
  }
  return reached;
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
    valid &= at_least(static_cast<std::uint32_t>(constraint.at_least), constraint.literals, values);
  }
  for (const std::span<const int> literals :
       {std::span<const int>{job.options.assumptions}, assumptions}) {
    for (const int literal : literals) valid &= truth(values, Literal::from_dimacs(literal));
  }
  if ((~valid).first() < lanes)
    throw GaveUp{"a sample failed the check against the formula; this is a bug in its route"};
}

}  // namespace lllsat::detail
