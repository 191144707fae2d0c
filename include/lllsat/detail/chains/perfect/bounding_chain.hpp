#pragma once

// The bounding chain follows the Glauber chain from every solution at once, under the same coins,
// keeping each variable as true, false or unknown. A variable may end true if its coin is or some
// clause may force it so, unless a clause surely forces it false; and likewise for false.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "lllsat/core/simd.hpp"
#include "lllsat/core/watch.hpp"
#include "lllsat/detail/chains/sliced/row_reader.hpp"
#include "lllsat/detail/chains/sliced/rows.hpp"
#include "lllsat/detail/support/buffer.hpp"
#include "lllsat/detail/support/dialect.hpp"

namespace lllsat::detail {

struct BoundingKernel {
  const Rows& rows;
  Word* bounds;       ///< two for each variable: its value, and the lanes in which that is unknown
  const Word* coins;  ///< for `first` to `last`
  Variable first;
  Variable last;
  const std::uint32_t* others;  ///< of `first` and on

  template <class L>
  struct Rest {
    L maybe_true{};
    L surely_true{};

    LLLSAT_INLINE void add(const Word* bound, const Word& sign) {
      const L literal = load<L>(bound[0]) ^ load_repeated<L>(sign);
      const L unknown = load<L>(bound[1]);
      maybe_true = maybe_true | literal | unknown;
      surely_true = surely_true | (literal & ~unknown);
    }
  };

  template <class L>
  LLLSAT_INLINE void run() const {
    const BoundingKernel job = *this;
    const std::uint32_t* other = job.others;
    for (Variable variable = job.first; variable < job.last; ++variable) {
      L may_rise = load<L>(job.coins[variable - job.first]);
      L may_fall = ~may_rise;
      L must_rise{};
      L must_fall{};
      const std::size_t end = job.rows.starts[variable + 1].row;
      for (std::size_t index = job.rows.starts[variable].row; index < end; ++index) {
        const Rows::Row row = job.rows.rows[index];
        Rest<L> rest;
        if (row.others() == Rows::Row::wide) [[unlikely]] {
          const auto [maybe_true, surely_true] = job.read_wide(job.rows.clause(index), variable);
          rest = {load<L>(maybe_true), load<L>(surely_true)};
        } else {
          const Word* const signs = word_at(Rows::sign_table.data(), row.signs);
          for (std::size_t i = 0; i < row.others(); ++i, ++other) {
            // A bound takes two cache lines.
            const Word* const soon = job.bound_at(other[Rows::lookahead / 2]);
            prefetch(soon);
            prefetch(soon + 1);
            rest.add(job.bound_at(*other), signs[i]);
          }
        }
        const L negated = load_repeated<L>(row.own_sign());
        may_rise = may_rise | (~rest.surely_true & ~negated);
        may_fall = may_fall | (~rest.surely_true & negated);
        must_rise = must_rise | (~rest.maybe_true & ~negated);
        must_fall = must_fall | (~rest.maybe_true & negated);
      }
      const L may_be_true = may_rise & ~must_fall;
      store(job.bounds[2 * std::size_t{variable}], may_be_true);
      store(job.bounds[2 * std::size_t{variable} + 1], ~(may_be_true ^ (may_fall & ~must_rise)));
    }
  }

  [[nodiscard]] LLLSAT_INLINE const Word* bound_at(std::size_t offset) const {
    return word_at(bounds, 2 * offset);
  }

  // Literals past the first few are taken as unknown, which only loosens the bound.
  [[nodiscard, gnu::noinline]] std::pair<Word, Word> read_wide(std::span<const Literal> clause,
                                                               Variable variable) const {
    constexpr std::size_t max_read = 128;
    Word maybe_true = Word::filled(clause.size() > max_read);
    Word surely_true{};
    for (const Literal literal : clause.first(std::min(clause.size(), max_read))) {
      if (literal.variable() == variable) continue;
      const Word* const bound = &bounds[2 * std::size_t{literal.variable()}];
      const Word value = bound[0] ^ Word::filled(literal.negated());
      maybe_true |= value | bound[1];
      surely_true |= value & ~bound[1];
      if (!(~surely_true).any()) break;
    }
    return {maybe_true, surely_true};
  }
};

/// 512 bounding chains, which start knowing nothing but what `learn` tells them.
class BoundingChain {
 public:
  BoundingChain(const Rows& rows, Simd simd)
      : rows_(rows), reader_(rows), bounds_(2 * std::size_t{rows.problem.variables}), simd_(simd) {
    std::fill_n(bounds_.data(), bounds_.size(), Word::filled(true));
  }

  /// Before the first sweep: the lanes of `is_true` and `is_false`, in one limb, follow only the
  /// solutions that give `variable` that value.
  void learn(Variable variable, std::size_t limb, std::uint64_t is_true, std::uint64_t is_false) {
    bounds_[2 * std::size_t{variable}].limbs[limb] = ~is_false;
    bounds_[2 * std::size_t{variable} + 1].limbs[limb] = ~(is_true | is_false);
  }

  /// One sweep, with these coins by variable.
  void sweep(const Word* coins, const Watch& watch) {
    constexpr Variable step = 4096;
    for (Variable first = 0, end = rows_.problem.variables; first < end; first += step) {
      watch.poll();
      update(first, std::min(end, first + step), coins + first);
    }
  }

  /// A stretch of one.
  void update(Variable first, Variable last, const Word* coins) {
    dispatch(simd_, BoundingKernel{rows_, bounds_.data(), coins, first, last,
                                   reader_.read(first, last).at(rows_.starts[first].other)});
  }

  [[nodiscard]] const Word& value(Variable variable) const {
    return bounds_[2 * std::size_t{variable}];
  }
  [[nodiscard]] const Word& unknown(Variable variable) const {
    return bounds_[2 * std::size_t{variable} + 1];
  }
  /// The lanes in which every variable is known.
  [[nodiscard]] Word coalesced() const {
    Word open{};
    for (Variable variable = 0; variable < rows_.problem.variables; ++variable)
      open |= unknown(variable);
    return ~open;
  }

 private:
  const Rows& rows_;
  RowReader reader_;
  Buffer<Word> bounds_;
  Simd simd_;
};

}  // namespace lllsat::detail
