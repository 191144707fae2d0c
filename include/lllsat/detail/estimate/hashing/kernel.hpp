#pragma once

#include <cstddef>
#include <span>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/estimate/hashing/cell.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/history.hpp"
#include "lllsat/detail/sat/solver/fill_hidden.hpp"
#include "lllsat/detail/sat/solver/xor_matrix.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

/// A problem made ready for hashing. Its points are the assignments to the hashed variables that
/// extend to a solution. Each stands for one assignment to the shown variables of the source, and
/// has a mass of at most 1. The masses of those that stand for one assignment add up to its weight,
/// divided by `scale`.
struct Kernel {
  /// A literal that multiplies the mass of the points in which it is true.
  struct Discount {
    Literal literal;
    double factor;
  };
  /// A variable that the source has too, and its number there.
  struct Origin {
    Variable own;
    Variable source;
  };

  Problem problem;      ///< clauses only, in any order
  Variable hashed = 0;  ///< the variables below this
  Equations own_xors;   ///< they hold as well as the clauses
  XorMatrix xors;       ///< the same, solved
  Array<Discount> discounts;
  WideFloat scale{1};  ///< a product: the rounding of a sum of logarithms would grow as n squared

  Array<Origin> origins;
  History history;  ///< sets the other variables of the source

  [[nodiscard]] double mass(const Cell& cell, std::size_t member) const {
    double product = 1;
    for (const Discount& discount : discounts) {
      if (cell.value(member, discount.literal.variable()) != discount.literal.negated())
        product *= discount.factor;
    }
    return product;
  }

  [[nodiscard]] double mass(const Cell& cell) const {
    double sum = 0;
    double lost = 0;  // Kahan's compensation keeps the rounding from growing with the cell
    for (std::size_t member = 0; member < cell.size(); ++member) {
      const double term = mass(cell, member) + lost;
      const double next = sum + term;
      lost = term - (next - sum);
      sum = next;
    }
    return sum;
  }

  /// Writes a member into a lane of the source's values. `complete` must follow.
  void write(const Cell& cell, std::size_t member, std::span<Word> values, std::size_t lane) const {
    for (const Origin origin : origins)
      values[origin.source].set(lane, cell.value(member, origin.own));
  }

  /// Sets the source's other variables. If hidden ones will be seen, `extended` is the source, and
  /// they are chosen anew, so that no solver or thread can show in them.
  void complete(std::span<Word> values, std::size_t lanes, const Problem* extended,
                const Watch& watch) const {
    history.replay(values, watch);
    if (extended != nullptr && !fill_hidden(*extended, values, lanes, watch))
      throw GaveUp{"a member of a cell extends to no solution"};
  }
};

}  // namespace lllsat::detail
