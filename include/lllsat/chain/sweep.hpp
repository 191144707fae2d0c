#pragma once

// The single-variable Glauber update, for 512 chains at once. A clause is critical for a variable
// when its other literals are all false. A variable takes the value that its critical clauses ask
// for, and a coin's when there are none. It also takes the coin's when they disagree, which only
// happens off the solutions and sets a violation walking until it is repaired.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/chain/rows.hpp"
#include "lllsat/core/simd.hpp"
#include "lllsat/core/tally.hpp"
#include "lllsat/core/word.hpp"
#include "lllsat/formula/evaluate.hpp"

namespace lllsat::detail {

/// The lanes in which a literal of `clause` other than `variable`'s is true. In a wide clause the
/// first few usually settle every lane.
[[gnu::noinline]] inline Word others_true(std::span<const Literal> clause, Variable variable,
                                          const Word* values) {
  Word satisfied{};
  for (std::size_t i = 0; i < clause.size() && (i % 8 != 0 || (~satisfied).any()); ++i) {
    if (clause[i].variable() == variable) continue;
    satisfied |= values[clause[i].variable()] ^ Word::filled(clause[i].negated());
  }
  return satisfied;
}

/// What a sweep sees of the clauses' violations, by clause width; see annealing/integration.hpp.
struct Census {
  Tally* sole;      ///< occurrences in the only critical clause of a fair variable
  Tally* violated;  ///< occurrences in a violated clause, apart from those
  Word* scratch;    ///< a Word for each occurrence of one variable
};

struct Sweep {
  const Rows& rows;
  Word* values;
  Variable first = 0;
  Variable last = 0;
  const Word* coins = nullptr;     ///< for `first` to `last`
  const Word* switches = nullptr;  ///< by clause: the lanes in which it does not bind
  Word* moved = nullptr;           ///< by variable: gains the lanes that change
  Word* conflicts = nullptr;       ///< gains the lanes in which critical clauses disagree
  /// When set, the sweep goes backwards and writes here the coins that would undo it going
  /// forwards.
  Word* undo_coins = nullptr;
  const Census* census = nullptr;
};

template <bool Soft>
struct SweepKernel {
  Sweep sweep;

  template <class L>
  LLLSAT_INLINE void run() const {
    const Sweep job = sweep;  // a copy that vector stores cannot alias
    const bool backwards = job.undo_coins != nullptr;
    L conflicts = L::broadcast(0);
    for (Variable step = job.first; step < job.last; ++step) {
      const Variable variable = backwards ? job.first + job.last - 1 - step : step;
      L up = L::broadcast(0);
      L down = up;
      find_forced(job, variable, up, down);
      const L old = load<L>(job.values[variable]);
      const L coin = load<L>(job.coins[variable - job.first]);
      const L forced = up ^ down;
      const L value = (forced & up) | (~forced & coin);
      store(job.values[variable], value);
      conflicts = conflicts | (up & down);
      if (job.moved != nullptr) {
        store(job.moved[variable], load<L>(job.moved[variable]) | (old ^ value));
      }
      if (backwards) store(job.undo_coins[variable], (forced & coin) | (~forced & old));
      if (Soft && job.census != nullptr) take_census(job, variable, old);
    }
    if (job.conflicts != nullptr) store(*job.conflicts, load<L>(*job.conflicts) | conflicts);
  }

  template <class L>
  LLLSAT_INLINE static void find_forced(const Sweep& job, Variable variable, L& up, L& down) {
    const Rows& rows = job.rows;
    const std::size_t first = rows.starts[variable].row;
    const std::size_t last = rows.starts[variable + 1].row;
    const std::uint8_t* const shapes = rows.shapes.data();
    const Literal* other = &rows.others[rows.starts[variable].other];
    if (rows.needs_prefetch()) {
      const Literal* ahead =
          job.undo_coins != nullptr ? other - Rows::lookahead : other + Rows::lookahead;
      const std::size_t count = rows.starts[variable + 1].other - rows.starts[variable].other;
      for (std::size_t i = 0; i < count; ++i)
        __builtin_prefetch(&job.values[ahead[i].variable()], 0, 2);
    }
    for (std::size_t row = first; row < last; ++row) {
      const unsigned count = shapes[row] >> 1U;
      L satisfied = L::broadcast(0);
      if (count == Rows::wide) [[unlikely]] {
        satisfied =
            load<L>(others_true(rows.problem.clauses[rows.clauses[row]], variable, job.values));
      } else {
        satisfied = load_clause<L>(job.values, {other, count});
        other += count;
      }
      if constexpr (Soft) {
        if (job.census != nullptr) store(job.census->scratch[row - first], ~satisfied);
        satisfied = satisfied | load<L>(job.switches[rows.clauses[row]]);
      }
      const L negated = L::broadcast(sign_masks[shapes[row] & 1U]);
      up = up | (~satisfied & ~negated);
      down = down | (~satisfied & negated);
    }
  }

  template <class L>
  LLLSAT_INLINE static void take_census(const Sweep& job, Variable variable, const L& value) {
    const Census census = *job.census;
    const std::size_t first = job.rows.starts[variable].row;
    const std::size_t count = job.rows.starts[variable + 1].row - first;
    const Problem& problem = job.rows.problem;
    const bool fair = problem.weights.empty() || problem.weights[2 * std::size_t{variable}] ==
                                                     problem.weights[2 * std::size_t{variable} + 1];
    L one = L::broadcast(0);
    L several = L::broadcast(sign_masks[fair ? 0 : 1]);
    for (std::size_t i = 0; i < count; ++i) {
      const L critical = load<L>(census.scratch[i]);
      several = several | (one & critical);
      one = one | critical;
    }
    for (std::size_t i = 0; i < count; ++i) {
      const unsigned shape = job.rows.shapes[first + i];
      const L critical = load<L>(census.scratch[i]);
      const L literal = value ^ L::broadcast(sign_masks[shape & 1U]);
      census.sole[shape >> 1U].add(critical & ~several);
      census.violated[shape >> 1U].add(critical & several & ~literal);
    }
  }
};

}  // namespace lllsat::detail
