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
    L conflicts = L{};
    for (Variable step = job.first; step < job.last; ++step) {
      const Variable variable = backwards ? job.first + job.last - 1 - step : step;
      L up = L{};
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

  LLLSAT_INLINE static void prefetch(const Sweep& job, Rows::Start first, Rows::Start last) {
    const int ahead = job.undo_coins != nullptr ? -Rows::lookahead : Rows::lookahead;
    for (const std::uint32_t other :
         std::span{&job.rows.others[first.other] + ahead, last.other - first.other}) {
      __builtin_prefetch(word_at(job.values, other), 0, 2);
    }
    for (std::size_t row = first.row; Soft && row < last.row; ++row) {
      __builtin_prefetch(&job.switches[job.rows.clauses[row + Rows::lookahead / 4]], 0, 2);
    }
  }

  template <class L>
  LLLSAT_INLINE static void find_forced(const Sweep& job, Variable variable, L& up, L& down) {
    const Rows::Start first = job.rows.starts[variable];
    const Rows::Start last = job.rows.starts[variable + 1];
    if (job.rows.needs_prefetch()) prefetch(job, first, last);
    const Rows::Row* const rows = job.rows.rows.data();
    const std::uint32_t* const clauses = job.rows.clauses.data();
    const std::uint32_t* others = &job.rows.others[first.other];
    for (std::size_t row = first.row; row < last.row; ++row) {
      const Word* const signs = word_at(Rows::sign_table.data(), rows[row].signs);
      std::size_t count = rows[row].others;
      L satisfied{};
      if constexpr (Soft) {
        if (job.census == nullptr) satisfied = load<L>(job.switches[clauses[row]]);
      }
      if (count > 4) {
        if (count == Rows::Row::wide) {
          satisfied = satisfied | load<L>(others_true(job.rows.problem.clauses[clauses[row]],
                                                      variable, job.values));
          count = 0;
        }
        for (std::size_t i = 4; i < count; ++i) add(satisfied, job.values, others, signs, i);
      }
      if (count >= 4) add(satisfied, job.values, others, signs, 3);
      if (count >= 3) add(satisfied, job.values, others, signs, 2);
      if (count >= 2) add(satisfied, job.values, others, signs, 1);
      if (count >= 1) add(satisfied, job.values, others, signs, 0);
      others += count;
      if (Soft && job.census != nullptr) {
        store(job.census->scratch[row - first.row], ~satisfied);
        satisfied = satisfied | load<L>(job.switches[clauses[row]]);
      }
      const L negated = load<L>(*word_at(Rows::sign_table.data(), rows[row].own_sign));
      up = up | (~satisfied & ~negated);
      down = down | (~satisfied & negated);
    }
  }

  template <class L>
  LLLSAT_INLINE static void add(L& satisfied, const Word* values, const std::uint32_t* others,
                                const Word* signs, std::size_t i) {
    satisfied = satisfied | (load<L>(*word_at(values, others[i])) ^ load<L>(signs[i]));
  }

  template <class L>
  LLLSAT_INLINE static void take_census(const Sweep& job, Variable variable, const L& value) {
    const Census census = *job.census;
    const std::size_t first = job.rows.starts[variable].row;
    const std::size_t count = job.rows.starts[variable + 1].row - first;
    const Problem& problem = job.rows.problem;
    const bool fair = problem.weights.empty() || problem.weights[2 * std::size_t{variable}] ==
                                                     problem.weights[2 * std::size_t{variable} + 1];
    L one = L{};
    L several = uniform<L>(fair ? 0 : 1);
    for (std::size_t i = 0; i < count; ++i) {
      const L critical = load<L>(census.scratch[i]);
      several = several | (one & critical);
      one = one | critical;
    }
    for (std::size_t i = 0; i < count; ++i) {
      const Rows::Row row = job.rows.rows[first + i];
      const L critical = load<L>(census.scratch[i]);
      const L literal = value ^ load<L>(*word_at(Rows::sign_table.data(), row.own_sign));
      census.sole[row.others].add(critical & ~several);
      census.violated[row.others].add(critical & several & ~literal);
    }
  }
};

}  // namespace lllsat::detail
