#pragma once

// How much more work a search is likely to need. With no cache and no propagation, each decision
// at the top that has not been turned round would double it. On real formulas the second branch is
// often far cheaper than the first, and a search that seems hopeless can end at once. So this
// forecast leans far to the hopeful side: it is there to tell which searches will not end soon.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <optional>

#include "lllsat/detail/problem/context.hpp"

namespace lllsat::detail {

class SearchForecast {
 public:
  /// `can_prune` says whether the part is tight or narrow.
  explicit SearchForecast(bool can_prune) : can_prune_(can_prune) {}

  /// `levels` are those that are left, once there is a first solution.
  double after(double spent, std::optional<std::size_t> levels) {
    if (!can_prune_) return hopeless * spent;
    if (!levels) return spent * share_after_first;
    const double left = static_cast<double>(*levels) + 1;
    if (left >= peak_) {
      peak_ = left;
      peak_at_ = spent;
    }
    const double seen = (peak_ - left) / std::max(std::log2(spent / peak_at_), least_doublings);
    const double pace = std::max(usual_pace / (1 + spent / ageing), seen);
    return spent * std::min(std::exp2(left / pace) - 1, hopeless);
  }

 private:
  // The levels that are finished while the work doubles. Few public files that search counts within
  // a second finish more, and one that is seen to is taken at its own pace.
  static constexpr double usual_pace = 8;
  // That pace has halved by then, since searches that go on for long seldom end by surprise.
  static constexpr double ageing = 1 * work_per_second;
  // Where one solution is hard to find they are few, and the other routes need many.
  static constexpr double share_after_first = 1.0 / 8;
  // A pace that was seen over less would be mostly noise.
  static constexpr double least_doublings = 0.5;
  static constexpr double hopeless = 1e6;

  bool can_prune_;
  double peak_ = 0;     // the most levels so far
  double peak_at_ = 0;  // and the work then
};

}  // namespace lllsat::detail
