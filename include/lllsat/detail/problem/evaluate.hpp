#pragma once

// Clauses evaluated on a batch of assignments.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/core/simd.hpp"
#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/support/dialect.hpp"
#include "lllsat/detail/support/tally.hpp"
#include "lllsat/detail/support/word.hpp"

namespace lllsat::detail {

template <class L>
LLLSAT_INLINE L load_clause(const Word* values, std::span<const Literal> clause) {
  L satisfied = L{};
  for (const Literal literal : clause) satisfied = satisfied | load_literal<L>(values, literal);
  return satisfied;
}

/// Visits clauses `first` to `last`, clearing the lanes of `valid` that violate one. Each pointer
/// that is set asks for one more thing.
struct ClauseKernel {
  /// With more clauses than the first, values come from far enough to be asked for so many ahead.
  static constexpr std::size_t cached_clauses = 100'000;
  static constexpr std::size_t lookahead = 12;

  const Clauses& clauses;
  const Word* values;
  std::size_t first = 0;
  std::size_t last = clauses.size();
  Word* valid = nullptr;
  Word* switches = nullptr;   ///< by clause: also set where the clause is violated
  Tally* violated = nullptr;  ///< counts the violated clauses
  Tally* critical = nullptr;  ///< counts the clauses with exactly one true literal
  /// By clause: holds the switches, and is left with the lanes in which the clause binds and has
  /// exactly one true literal.
  Word* pinning = nullptr;

  template <class L>
  LLLSAT_INLINE void run() const {
    const ClauseKernel job = *this;  // a copy that vector stores cannot alias
    L all = load<L>(*job.valid);
    const bool is_large = job.clauses.size() > cached_clauses;
    for (std::size_t index = job.first; index < job.last; ++index) {
      if (is_large && index + lookahead < job.clauses.size()) {
        for (const Literal literal : job.clauses[index + lookahead])
          prefetch(&job.values[literal.variable()]);
      }
      L one = L{};
      L two = one;
      for (const Literal literal : job.clauses[index]) {
        const L value = load_literal<L>(job.values, literal);
        two = two | (one & value);
        one = one | value;
      }
      all = all & one;
      if (job.switches != nullptr) store(job.switches[index], load<L>(job.switches[index]) | ~one);
      if (job.violated != nullptr) job.violated->add(~one);
      if (job.critical != nullptr) job.critical->add(one & ~two);
      if (job.pinning != nullptr)
        store(job.pinning[index], one & ~two & ~load<L>(job.pinning[index]));
    }
    store(*job.valid, all);
  }
};

/// Runs the kernel and returns the lanes that satisfy all its clauses. With nothing else to do, it
/// stops as soon as no lane is left.
[[gnu::noinline]] inline Word evaluate(ClauseKernel kernel, Simd simd, const Watch& watch) {
  const bool only_valid = kernel.switches == nullptr && kernel.violated == nullptr &&
                          kernel.critical == nullptr && kernel.pinning == nullptr;
  constexpr std::size_t step = 64;
  Word valid = Word::filled(true);
  kernel.valid = &valid;
  for (const std::size_t last = kernel.last; kernel.first < last; kernel.first += step) {
    if (kernel.first / step % 256 == 0) watch.poll();
    kernel.last = std::min(last, kernel.first + step);
    dispatch(simd, kernel);
    if (only_valid && !valid.any()) break;
  }
  return valid;
}

}  // namespace lllsat::detail
