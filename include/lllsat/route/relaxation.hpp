#pragma once

#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/estimate/bracket/refiner.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// The first steps of bracketing, for their bounds alone. The upper one is the exact count of the
/// part less some clauses.
class Relaxation {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{
      .name = "relaxation", .guarantee = Guarantee::none, .takes_projection = true};

  explicit Relaxation(const Task& task)
      : task_(task),
        refiner_(task.problem(), detail::Refiner::start(task.problem()),
                 task.context().memory_limit, task.context().watch) {}

  [[nodiscard]] Budget budget() const {
    const auto literals = static_cast<double>(task_.problem().clauses.items().size());
    return {.limit = detail::budgets::brief_limit,
            .for_size = detail::budgets::bounding_per_literal * literals};
  }

  Standing advance(double work) {
    const bool is_closed = refiner_.narrow(0, refiner_.spent() + work);
    task_.offer_lower_bound(refiner_.cases().log_lower());
    task_.offer_upper_bound(refiner_.cases().log_upper());
    if (is_closed) throw GaveUp{};
    return {.spent = refiner_.spent()};
  }
  ///@}

 private:
  Task task_;
  detail::Refiner refiner_;
};

}  // namespace lllsat::routes
