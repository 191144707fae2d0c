#pragma once

// The chain that gives the samples: a free draw, and then a fixed number of Glauber sweeps. The
// certificate measures this same class, so what it certifies is what runs.

#include <utility>

#include "lllsat/detail/chains/sliced/coins.hpp"
#include "lllsat/detail/chains/sliced/rows.hpp"
#include "lllsat/detail/chains/sliced/sweep.hpp"
#include "lllsat/detail/problem/evaluate.hpp"
#include "lllsat/detail/support/buffer.hpp"

namespace lllsat::detail {

/// 512 independent Glauber chains from free draws, which keep the coins of their last sweep.
class Walk {
 public:
  Walk(const Rows& rows, RandomBits bits, Simd simd, const Watch& watch)
      : rows_(rows),
        prior_(rows.problem),
        bits_(std::move(bits)),
        values_(rows.problem.variables),
        coins_(rows.problem.variables),
        simd_(simd) {
    prior_.fill(values_.span(), bits_, watch);
  }

  [[gnu::noinline]] void sweep(const Watch& watch) {
    prior_.fill(coins_.span(), bits_, watch);
    sweep_all({.rows = rows_, .values = values_.data()}, simd_, watch,
              [&](Variable first, Variable /*count*/) { return &coins_[first]; });
  }

  [[nodiscard]] const Word* values() const { return values_.data(); }
  [[nodiscard]] const Word* coins() const { return coins_.data(); }
  /// The lanes that are on a solution.
  [[nodiscard]] Word solutions(const Watch& watch) const {
    return evaluate({rows_.problem.clauses, values_.data()}, simd_, watch);
  }

 private:
  const Rows& rows_;
  Prior prior_;
  RandomBits bits_;
  Buffer<Word> values_;
  Buffer<Word> coins_;
  Simd simd_;
};

}  // namespace lllsat::detail
