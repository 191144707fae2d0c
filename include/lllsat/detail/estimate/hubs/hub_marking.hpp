#pragma once

// A marking fitted to a real formula. It starts empty. Whenever the search of a remainder stalls,
// the variables on which it was branching are marked, so the marks are the hubs of those remainders
// that are met, and no others.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "lllsat/detail/exact/search/remainder.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/support/text.hpp"

namespace lllsat::detail {

/// For the cache of a Remainder. One that keeps growing is not being hit, so more would not help.
inline std::uint64_t cache_bytes(const Context& context) {
  return std::min(context.memory_limit / 2, std::uint64_t{1} << 28U);
}

class HubMarking {
 public:
  HubMarking(const Problem& problem, const Context& context)
      : remainder_(problem, cache_bytes(context), context.watch),
        for_size_(work_per_literal * static_cast<double>(problem.clauses.items().size())) {}

  [[nodiscard]] std::span<const Variable> marks() const { return marks_; }
  [[nodiscard]] Remainder& remainder() { return remainder_; }

  /// ln of the weight of the solutions with `decisions`, which need not set every mark. If that
  /// takes too long it gives nothing, and there may be more marks. Throws GaveUp if they are too
  /// many.
  [[gnu::noinline]] std::optional<double> weigh(std::span<const Literal> decisions) {
    allowance_ = std::min(allowance_ + steady_work, most_work) + for_size_;
    const std::uint64_t before = remainder_.work_done();
    const std::optional<double> log_weight = remainder_.weigh(decisions, as_work(allowance_));
    allowance_ = std::max(0.0, allowance_ - static_cast<double>(remainder_.work_done() - before));
    if (log_weight) return log_weight;
    allowance_ = most_work / 2;
    // Steps grow, so that hundreds of marks take only dozens of stalls.
    const std::size_t more = 2 + marks_.size() / 16;
    for (std::size_t depth = 0; depth < more && remainder_.stalled_on(depth); ++depth) {
      const Variable hub = *remainder_.stalled_on(depth);
      if (std::find(marks_.begin(), marks_.end(), hub) == marks_.end()) marks_.push_back(hub);
    }
    if (marks_.size() > most_marks || ++stalls_ > most_marks)
      throw GaveUp{text({"search still stalls with ", marks_.size(), " variables marked"})};
    return {};
  }

 private:
  // A remainder may take a millisecond on average, beyond what its size needs, and a new one, which
  // fills the cache, thirty. A pilot makes tens of thousands.
  static constexpr double steady_work = 0.001 * work_per_second;
  static constexpr double most_work = 0.03 * work_per_second;
  static constexpr double work_per_literal = 2;
  // A sweep then takes a second, and the weights of draws are seldom even.
  static constexpr std::size_t most_marks = 512;

  Remainder remainder_;
  double for_size_;
  std::vector<Variable> marks_;
  double allowance_ = most_work;
  std::size_t stalls_ = 0;
};

}  // namespace lllsat::detail
