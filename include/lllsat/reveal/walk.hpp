#pragma once

// The chain that gives the samples: a free draw, and then a fixed number of Glauber sweeps. The
// certificate measures this same class, so what it certifies is what runs.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "lllsat/chain/coins.hpp"
#include "lllsat/chain/rows.hpp"
#include "lllsat/chain/sweep.hpp"
#include "lllsat/core/buffer.hpp"
#include "lllsat/formula/evaluate.hpp"
#include "lllsat/work/context.hpp"
#include "lllsat/work/source.hpp"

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
    constexpr Variable step = 1024;
    prior_.fill(coins_.span(), bits_, watch);
    Sweep job{.rows = rows_, .values = values_.data()};
    for (const Variable end = rows_.problem.variables; job.first < end; job.first = job.last) {
      watch.poll();
      job.last = std::min(end, job.first + step);
      job.coins = &coins_[job.first];
      dispatch(simd_, SweepKernel<false>{job});
    }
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

/// Walks of `depth` sweeps. One that does not end on a solution is made again, which raises the
/// chance of every solution and so cannot add to the distance from their law.
class WalkSampler final : public Source {
 public:
  WalkSampler(std::shared_ptr<const Rows> rows, std::size_t depth, Simd simd)
      : rows_(std::move(rows)), depth_(depth), simd_(simd) {}

  void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
            const Watch& watch) const override {
    Word empty = Word::filled(true);
    for (std::uint64_t attempt = 0; empty.first() < lanes; ++attempt) {
      if (attempt == max_attempts) throw GaveUp{"the certified chain stopped reaching solutions"};
      Walk walk{*rows_, streams[attempt].open(), simd_, watch};
      for (std::size_t sweep = 0; sweep < depth_; ++sweep) walk.sweep(watch);
      for (std::size_t v = 0; v < values.size(); ++v)
        values[v] =
            attempt == 0 ? walk.values()[v] : values[v] ^ ((values[v] ^ walk.values()[v]) & empty);
      empty &= ~walk.solutions(watch);
    }
  }

  [[nodiscard]] double cost() const override {
    return static_cast<double>(depth_ + 1) * rows_->cost();
  }
  [[nodiscard]] double bytes() const override {
    return 3.0 * sizeof(Word) * rows_->problem.variables;
  }

 private:
  /// A certified walk ends on a solution more often than not.
  static constexpr std::uint64_t max_attempts = 100;

  std::shared_ptr<const Rows> rows_;
  std::size_t depth_;
  Simd simd_;
};

}  // namespace lllsat::detail
