#pragma once

#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/route/rejection.hpp"

namespace lllsat::routes {

/// Rejection at a far higher price, for when `empirical` will not do.
class SlowRejection : public Rejection {
 public:
  /// As the concept Route describes.
  explicit SlowRejection(const Task& task)
      : Rejection(task, detail::budgets::usual_limit * task.effort(),
                  detail::budgets::effort_growth) {
    if (task.require() <= Guarantee::empirical) throw GaveUp{};
  }
};

}  // namespace lllsat::routes
