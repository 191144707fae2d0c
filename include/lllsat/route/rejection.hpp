#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "lllsat/detail/chains/perfect/rejection.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// Exact samples of a part that a free draw satisfies often.
class Rejection {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{.name = "rejection",
                             .guarantee = Guarantee::exact,
                             .why = "a random assignment is a solution often enough",
                             .method = Method::perfect};

  explicit Rejection(const Task& task)
      : Rejection(task,
                  std::max(detail::budgets::cheap_batch,
                           detail::budgets::cheap_trials * detail::trial_cost(task.problem())),
                  0) {}

  /// Tiny parts are left to exact search if it is there, as a circuit also takes assumptions.
  [[nodiscard]] Budget budget() const {
    return {is_tiny() ? 0 : Budget::unlimited, Budget::unlimited};
  }

  Standing advance(double /*work*/) {
    if (is_tiny() && !std::exchange(waited_, true)) return {.promise = 0};
    source_ = try_rejection(task_.problem(), max_cost_, task_.context());
    if (!source_)
      throw GaveUp{.reason = "too few free draws are solutions", .more_effort = more_effort_};
    return {Standing::State::ready};
  }

  std::unique_ptr<detail::Source> sampler(const Task& /*task*/) { return std::move(source_); }
  ///@}

 protected:
  /// For a route that allows a batch more work.
  Rejection(const Task& task, double max_cost, double more_effort)
      : task_(task), max_cost_(max_cost), more_effort_(more_effort) {}

 private:
  [[nodiscard]] bool is_tiny() const { return task_.terms().bundle.part->small; }

  Task task_;
  double max_cost_;  // of a batch
  double more_effort_;
  bool waited_ = false;
  std::unique_ptr<detail::Source> source_;
};

}  // namespace lllsat::routes
