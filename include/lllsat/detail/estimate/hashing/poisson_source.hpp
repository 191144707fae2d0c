#pragma once

// Samples from Poisson cells. Each member is kept with chance equal to its mass. In a random order,
// those that are kept are independent and have just the target law, however many they are.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/estimate/hashing/cell_lister.hpp"
#include "lllsat/detail/problem/source.hpp"

namespace lllsat::detail {

class PoissonSource final : public Source {
 public:
  /// The kernel has a point, and about 2^`guess` of mass. A batch takes about `work`. `extended` is
  /// as Kernel::complete takes it.
  PoissonSource(std::unique_ptr<CellLister> cells, double guess, double work,
                const Problem* extended)
      : cells_(std::move(cells)), guess_(guess), work_(work), extended_(extended) {}

  [[gnu::noinline]] void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
                              const Watch& watch) const override {
    const Kernel& kernel = cells_->kernel();
    std::fill(values.begin(), values.end(), Word{});
    RandomBits random = streams.open();
    const double level = std::floor(std::max(guess_, 0.0));
    double expected = prior;
    for (std::size_t lane = 0; lane < lanes;) {
      const auto drawn = static_cast<double>(lane);
      const double wanted =
          std::min(growth * (drawn + prior), margin * (lane_count - drawn + prior));
      const double mass = wanted * expected / (drawn + prior);  // as the guess would have it
      const Cell cell = cells_->list_poisson(mass * std::exp2(level - guess_),
                                             static_cast<std::uint32_t>(level), random, watch);
      expected += mass;
      for (const std::size_t member : kept_of(cell, random)) {
        if (lane == lanes) break;
        kernel.write(cell, member, values, lane++);
      }
    }
    kernel.complete(values, lanes, extended_, watch);
  }

  [[nodiscard]] double cost() const override { return work_; }
  [[nodiscard]] double bytes() const override { return cells_->bytes(); }

 private:
  // Cells grow by this factor, so that a few samples do not cost a whole batch.
  static constexpr double growth = 10;
  // The last is this much larger than it must be, so that it is seldom followed by another.
  static constexpr double margin = 1.2;
  // The guess counts as so many members that were found.
  static constexpr double prior = 0.5;

  [[nodiscard]] std::vector<std::size_t> kept_of(const Cell& cell, RandomBits& random) const {
    std::vector<std::size_t> kept;
    for (std::size_t member = 0; member < cell.size(); ++member) {
      if (!random.coin(cells_->kernel().mass(cell, member))) continue;
      kept.push_back(member);
      std::swap(kept.back(), kept[random.below(kept.size())]);
    }
    return kept;
  }

  std::unique_ptr<CellLister> cells_;
  double guess_;
  double work_;
  const Problem* extended_;
};

}  // namespace lllsat::detail
