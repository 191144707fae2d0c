#pragma once

// A move that flips every variable makes each look well mixed, even in chains that are stuck. So
// the checks also look at the variables relative to one of them, the anchor, which that move leaves
// as they are. The anchor is the variable that changes most slowly by the other moves: if anything
// is stuck, it is, and whatever else is stuck then shows.

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "lllsat/detail/chains/sliced/dynamics.hpp"
#include "lllsat/detail/support/statistics.hpp"

namespace lllsat::detail {

class MirrorView {
 public:
  /// Notes where the chains are. `dynamics` must outlive this.
  MirrorView(const Dynamics& dynamics, const Batch& batch)
      : variables_(dynamics.reflected()), values_(batch.values.size()) {
    for (const Variable v : variables_) values_[v] = batch.values[v] ^ batch.reflected;
  }

  /// Some sweeps later.
  [[gnu::cold]] void choose_anchor(const Batch& batch) {
    constexpr double least_variance = 0.05;  // the memory of a rarer value is mostly noise
    double longest = -infinity;
    anchor_ = variables_[0];
    for (const Variable v : variables_) {
      const Word now = batch.values[v] ^ batch.reflected;
      const double chance = (now.count() + values_[v].count()) / (2.0 * lane_count);
      const double variance = std::max(chance * (1 - chance), least_variance);
      const double memory =
          (chance * (1 - chance) - (now ^ values_[v]).count() / (2.0 * lane_count)) / variance;
      if (memory > longest) anchor_ = v;
      longest = std::max(longest, memory);
    }
  }

  /// Valid until the next call.
  std::span<const Word> of(const Batch& batch) {
    for (const Variable v : variables_) values_[v] = batch.values[v] ^ batch.values[anchor_];
    return values_;
  }

 private:
  std::span<const Variable> variables_;
  std::vector<Word> values_;
  Variable anchor_ = 0;
};

}  // namespace lllsat::detail
