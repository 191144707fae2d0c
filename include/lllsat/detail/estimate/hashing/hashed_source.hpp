#pragma once

// Samples by listing a random cell and picking a member, again and again until there is one.
//
// Each member is first kept with chance equal to its mass. Given that a point x is kept, let X be
// the number of others. Their chances are pairwise independent, so with m the mean mass of a cell
// and p = 2^-level, X has a mean u between m - p and m, and E X(X - 1) <= u^2.
//
// Picking uniformly then gives x a chance in proportion to its mass times E 1 / (1 + X). That is at
// least 1 / (1 + u) by Jensen's inequality. It is at most 2 / (2 + u), because with c = 1 + u,
// 1 / (1 + X) <= 1 - X (2c + 1 - X) / (1 + c)^2. For a small epsilon it is cheaper to pick among at
// least two slots, which may be empty: the factor E min(1, 2 / (1 + X)) is from 1 - u^2 / 6 to 1.
// Factors that differ by a ratio r at most move a law by (sqrt r - 1) / (sqrt r + 1) at most.

#include <algorithm>
#include <atomic>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numbers>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/parallel.hpp"
#include "lllsat/detail/estimate/hashing/cell_lister.hpp"
#include "lllsat/detail/estimate/hashing/hashed_count.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/source.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

/// How to pick from cells.
struct Pick {
  std::uint32_t level = 0;
  std::uint64_t slots = 1;
  double distance = 0;  ///< in total variation

  /// The cheapest way within `epsilon`, for a total mass of at most 2^`most`.
  [[gnu::noinline, gnu::cold]] static Pick within(double epsilon, double most) {
    // Past a mean of 2, nearly every cell has a member, and more of them only cost time.
    const auto first = static_cast<std::uint32_t>(std::max(0.0, std::ceil(most - 1)));
    for (std::uint32_t level = first;; ++level) {
      if (const Pick pick = at(level, 1, most); pick.distance <= epsilon) return pick;
      if (level == first) continue;
      if (const Pick pick = at(level - 1, 2, most); pick.distance <= epsilon) return pick;
    }
  }

  /// About how many cells a sample takes, if the total mass is 2^`guess`.
  [[nodiscard]] double cells(double guess) const {
    return 1 + static_cast<double>(slots) * std::exp2(level - guess);
  }

 private:
  static Pick at(std::uint32_t level, std::uint64_t slots, double most) {
    const double m = std::exp2(most - level);
    const double p = std::exp2(-static_cast<double>(level));
    const double excess = slots == 1 ? (m + p) / (2 + m - p) : m * m / (6 - m * m);  // r - 1
    return {level, slots, excess / std::pow(std::sqrt(1 + excess) + 1, 2)};
  }
};

class HashedSource final : public Source {
 public:
  /// The accuracy of the count that bounds the mass. Its chance of error adds to the distance, and
  /// is within the samples' delta too.
  static Accuracy calibration(Accuracy samples) {
    return {0.4, std::min(samples.delta, std::min(samples.epsilon, 0.1) / 64)};
  }
  static bool lists_whole(double guess) { return guess <= std::log2(CellPlan::most_listed_whole); }

  /// The kernel has a point. 2^`guess` is about its total mass, and a cell takes `cell_work`.
  /// `extended` is as Kernel::complete takes it.
  [[gnu::noinline, gnu::cold]] HashedSource(std::unique_ptr<CellLister> cells, double guess,
                                            double cell_work, Accuracy accuracy,
                                            const Problem* extended, Context context)
      : cells_(std::move(cells)),
        extended_(extended),
        threads_(within_memory(context, cells_->bytes()).threads) {
    if (lists_whole(guess)) {
      RandomBits unused = context.streams.open();
      whole_ = cells_->list(0, unused, context.watch);
      return;
    }
    // Each process makes samples of its own, so each finds the same bound by itself.
    context.cluster = {};
    const Estimate count = hashed_count(*cells_, guess, calibration(accuracy), context);
    const double log_most = count.log_count + count.error - cells_->kernel().scale.log();
    pick_ = Pick::within(accuracy.epsilon - count.risk, log_most / std::numbers::ln2);
    distance_ = pick_.distance + count.risk;
    sample_work_ = cell_work * pick_.cells(guess);
  }

  [[gnu::noinline]] void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
                              const Watch& watch) const override {
    const Kernel& kernel = cells_->kernel();
    std::fill(values.begin(), values.end(), Word{});
    // Batches that are drawn at the same time divide the threads among them.
    const Busy busy{drawing_};
    Pipeline pipeline{lanes, whole_.size() > 0 ? 1 : std::max(1U, threads_ / drawing_)};
    std::vector<Chosen> chosen(pipeline.slots());
    pipeline.run(
        [&](std::uint64_t lane, std::size_t slot) {
          RandomBits random = streams[lane].open();
          choose(chosen[slot], random, watch);
        },
        [&](std::uint64_t lane, std::size_t slot) {
          const Cell& cell = whole_.size() > 0 ? whole_ : chosen[slot].cell;
          kernel.write(cell, chosen[slot].member, values, lane);
        });
    kernel.complete(values, lanes, extended_, watch);
  }

  [[nodiscard]] double cost() const override {
    return lane_count * (sample_work_ + cells_->kernel().problem.variables);
  }
  [[nodiscard]] double bytes() const override { return cells_->bytes(); }
  [[nodiscard]] double total_variation() const override { return distance_; }

 private:
  struct Chosen {
    Cell cell;
    std::size_t member = 0;
  };

  struct Busy {
    explicit Busy(std::atomic<unsigned>& counter) : count(counter) { ++count; }
    Busy(const Busy&) = delete;
    Busy& operator=(const Busy&) = delete;
    ~Busy() { --count; }
    std::atomic<unsigned>& count;
  };

  void choose(Chosen& chosen, RandomBits& random, const Watch& watch) const {
    const Kernel& kernel = cells_->kernel();
    while (whole_.size() > 0) {
      chosen.member = random.below(whole_.size());
      if (random.coin(kernel.mass(whole_, chosen.member))) return;
    }
    Array<std::size_t> kept;
    while (true) {
      chosen.cell = cells_->list(pick_.level, random, watch);
      kept.clear();
      for (std::size_t member = 0; member < chosen.cell.size(); ++member) {
        if (random.coin(kernel.mass(chosen.cell, member))) kept.push_back(member);
      }
      const std::uint64_t slot = random.below(std::max<std::uint64_t>(pick_.slots, kept.size()));
      if (slot >= kept.size()) continue;
      chosen.member = kept[slot];
      return;
    }
  }

  std::unique_ptr<CellLister> cells_;
  const Problem* extended_;
  unsigned threads_;
  Cell whole_;  // every point, if there are few
  Pick pick_;
  double distance_ = 0;
  double sample_work_ = 0;
  mutable std::atomic<unsigned> drawing_ = 0;
};

}  // namespace lllsat::detail
