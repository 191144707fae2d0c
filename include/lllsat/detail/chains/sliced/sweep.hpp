#pragma once

// The single-variable Glauber update, for 512 chains at once. A clause is critical for a variable
// when its other literals are all false. A variable takes the value that its critical clauses ask
// for, and a coin's when there are none. It also takes the coin's when they disagree, which only
// happens off the solutions and sets a violation walking until it is repaired.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/core/simd.hpp"
#include "lllsat/core/watch.hpp"
#include "lllsat/detail/chains/sliced/row_reader.hpp"
#include "lllsat/detail/chains/sliced/rows.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/dialect.hpp"
#include "lllsat/detail/support/word.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

struct Sweep {
  const Rows& rows;
  Word* values;
  Variable first = 0;
  Variable last = 0;
  Others others{};                 ///< for `first` to `last`
  const Word* coins = nullptr;     ///< for `first` to `last`
  const Word* switches = nullptr;  ///< by clause: the lanes in which it does not bind
  Word* moved = nullptr;           ///< by variable: gains the lanes that flip
  Word* conflicts = nullptr;       ///< gains the lanes in which critical clauses disagree
  /// When set, the sweep goes backwards and writes here the coins that undo it going forwards.
  Word* undo_coins = nullptr;

  void take(Variable from, Variable to, RowReader& reader) {
    first = from;
    last = to;
    others = reader.read(from, to);
  }
};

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

/// Calls `visitor.add` for each clause of a variable, with the lanes in which the clause is
/// satisfied without it and the mask of its own literal's sign. It holds what that takes in locals,
/// which vector stores cannot alias.
template <class L, bool Soft>
class RowScan {
 public:
  LLLSAT_INLINE explicit RowScan(const Sweep& job)
      : layout_(job.rows),
        starts_(job.rows.starts.data()),
        rows_(job.rows.rows.data()),
        clauses_(Soft ? job.rows.clauses.data() : nullptr),
        others_(job.others),
        values_(job.values),
        switches_(job.switches),
        width_(job.rows.width),
        ahead_(!job.rows.needs_prefetch()  ? 0
               : job.undo_coins != nullptr ? -Rows::lookahead
                                           : Rows::lookahead) {}

  template <class Visitor>
  LLLSAT_INLINE void operator()(Variable variable, Visitor& visitor) const {
    // The commonest widths have loops of their own, which take a quarter less time in cache.
    if (width_ == 5) return scan<5>(variable, visitor);
    if (width_ == 4) return scan<4>(variable, visitor);
    if (width_ == 3) return scan<3>(variable, visitor);
    scan<0>(variable, visitor);
  }

 private:
  template <std::size_t Width, class Visitor>
  LLLSAT_INLINE void scan(Variable variable, Visitor& visitor) const {
    const std::uint32_t* others = others_.at(starts_[variable].other);
    const std::size_t end = starts_[variable + 1].row;
    for (std::size_t row = starts_[variable].row; row < end; ++row) {
      const Word* const signs = word_at(Rows::sign_table.data(), rows_[row].signs);
      std::size_t count = Width == 0 ? rows_[row].others() : Width - 1;
      L any{};
      if constexpr (Soft) any = load<L>(switches_[clauses_[row]]);
      if (count == Rows::Row::wide) [[unlikely]] {
        any = any | load<L>(others_true(layout_.clause(row), variable, values_));
        count = 0;
      }
      if (ahead_ != 0) {
        LLLSAT_UNROLL(4)
        for (std::size_t i = 0; i < count; ++i) prefetch(word_at(values_, (others + ahead_)[i]));
        if constexpr (Soft) prefetch(&switches_[clauses_[row + Rows::lookahead / 4]]);
      }
      // Short rows, the usual kind, run without a loop.
      for (std::size_t i = 4; i < count; ++i) any = any | literal(others, signs, i);
      if (count >= 4) any = any | literal(others, signs, 3);
      if (count >= 3) any = any | literal(others, signs, 2);
      if (count >= 2) any = any | literal(others, signs, 1);
      if (count >= 1) any = any | literal(others, signs, 0);
      others += count;
      visitor.add(any, rows_[row].own_sign());
    }
  }

  LLLSAT_INLINE L literal(const std::uint32_t* others, const Word* signs, std::size_t i) const {
    return load<L>(*word_at(values_, others[i])) ^ load_repeated<L>(signs[i]);
  }

  const Rows& layout_;
  const Rows::Start* starts_;
  const Rows::Row* rows_;
  const std::uint32_t* clauses_;
  Others others_;
  const Word* values_;
  const Word* switches_;
  std::size_t width_;
  std::ptrdiff_t ahead_;  // how far to prefetch, in the direction of the sweep
};

/// The update with every clause hard, from any assignment.
struct SweepKernel {
  Sweep sweep;

  template <class L>
  struct Demands {
    L up{};
    L down{};
    LLLSAT_INLINE void add(const L& satisfied, const Word& own_sign) {
      const L negated = load_repeated<L>(own_sign);
      up = up | (~satisfied & ~negated);
      down = down | (~satisfied & negated);
    }
  };

  template <class L>
  LLLSAT_INLINE void run() const {
    const Sweep job = sweep;  // a copy that vector stores cannot alias
    const bool backwards = job.undo_coins != nullptr;
    const RowScan<L, false> scan{job};
    L conflicts{};
    for (Variable step = job.first; step < job.last; ++step) {
      const Variable variable = backwards ? job.first + job.last - 1 - step : step;
      Demands<L> demands;
      scan(variable, demands);
      const L old = load<L>(job.values[variable]);
      const L coin = load<L>(job.coins[variable - job.first]);
      const L forced = demands.up ^ demands.down;
      const L value = (forced & demands.up) | (~forced & coin);
      store(job.values[variable], value);
      conflicts = conflicts | (demands.up & demands.down);
      if (backwards) store(job.undo_coins[variable], (forced & coin) | (~forced & old));
    }
    if (job.conflicts != nullptr) store(*job.conflicts, load<L>(*job.conflicts) | conflicts);
  }
};

/// A SweepKernel on every variable, a stretch at a time. `coins(first, count)` gives those of a
/// stretch, which has at most `max_random_words` variables.
template <class Coins>
void sweep_all(Sweep job, Simd simd, const Watch& watch, const Coins& coins) {
  constexpr Variable stretch = max_random_words;
  const Variable size = job.rows.problem.variables;
  RowReader reader{job.rows};
  for (Variable done = 0; done < size; done += stretch) {
    if (done % (8 * stretch) == 0) watch.poll();
    const Variable count = std::min(stretch, size - done);
    const Variable first = job.undo_coins != nullptr ? size - done - count : done;
    job.take(first, first + count, reader);
    job.coins = coins(first, count);
    dispatch(simd, SweepKernel{job});
  }
}

/// The update where every binding clause holds. A critical clause then asks for the value that is
/// there, so a variable may flip just if it has none.
template <bool Soft>
struct FlipKernel {
  Sweep sweep;                ///< a variable has as many coins as its pace
  const std::uint8_t* paces;  ///< by variable
  const Word& eager;          ///< the other lanes heed only the first coin

  template <class L>
  struct Freedom {
    L lanes;
    LLLSAT_INLINE void add(const L& satisfied, const Word& /*own_sign*/) {
      lanes = lanes & satisfied;
    }
  };

  template <class L>
  LLLSAT_INLINE void run() const {
    const Sweep job = sweep;  // a copy that vector stores cannot alias
    const RowScan<L, Soft> scan{job};
    const Word* coins = job.coins;
    for (Variable variable = job.first; variable < job.last; ++variable) {
      const std::size_t pace = paces[variable];
      L more = load<L>(coins[pace / 2]) | load<L>(coins[pace - 1]);
      if constexpr (Soft) more = more & load<L>(eager);
      Freedom<L> flips{load<L>(coins[0]) | more};
      coins += pace;
      scan(variable, flips);
      store(job.values[variable], load<L>(job.values[variable]) ^ flips.lanes);
      if (!Soft && job.moved != nullptr)
        store(job.moved[variable], load<L>(job.moved[variable]) | flips.lanes);
    }
  }
};

/// A FlipKernel on hard clauses, for only the lanes that a Limb has room for. It reads them from
/// `few`, a copy of the values that may fit in a cache where they do not, and writes to both.
template <class Limb>
void flip_few(const Sweep job, const std::uint8_t* paces, Limb* few) {
  const Rows& rows = job.rows;
  const Word* coins = job.coins;
  const std::uint32_t* others = job.others.at(rows.starts[job.first].other);
  for (Variable variable = job.first; variable < job.last; ++variable) {
    std::uint64_t flips = 0;
    for (const Word* const end = coins + paces[variable]; coins != end; ++coins)
      flips |= coins->limbs[0];
    for (std::size_t index = rows.starts[variable].row, end = rows.starts[variable + 1].row;
         index < end; ++index) {
      const Rows::Row row = rows.rows[index];
      if (row.others() == Rows::Row::wide) [[unlikely]] {
        flips &= others_true(rows.clause(index), variable, job.values).limbs[0];
        continue;
      }
      const Word* const signs = word_at(Rows::sign_table.data(), row.signs);
      std::uint64_t any = 0;
      for (std::size_t i = 0; i < row.others(); ++i, ++others) {
        prefetch(&few[others[Rows::lookahead] / Word::limb_count]);
        any |= few[*others / Word::limb_count] ^ signs[i].limbs[0];
      }
      flips &= any;
    }
    few[variable] ^= static_cast<Limb>(flips);
    job.values[variable].limbs[0] ^= static_cast<Limb>(flips);
  }
}

}  // namespace lllsat::detail
