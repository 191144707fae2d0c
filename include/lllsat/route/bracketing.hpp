#pragma once

#include <algorithm>
#include <memory>
#include <numbers>

#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/estimate/bracket/closed_bracket.hpp"
#include "lllsat/detail/problem/traits.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// For formulas that a few busy variables make hard. It splits on those, counts the heavy cases
/// exactly and bounds the others: docs/bracketing.md. Counts are `proven`, with confidence 1, and
/// samples are `exact`.
class Bracketing {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{
      .name = "bracketing",
      .guarantee = Guarantee::exact,
      .why = "search counts the cases that hold nearly all the weight, and bounds the others",
      .method = Method::bracket,
      .takes_projection = true};

  explicit Bracketing(const Task& task)
      : task_(task),
        has_hubs_(look_for_hubs(task)),
        refiner_(task.problem(), detail::Refiner::start(task.problem()),
                 task.context().memory_limit, task.context().watch) {}

  [[nodiscard]] Budget budget() const {
    return {has_hubs_ ? 2 * detail::budgets::confident_wait : 0, limit()};
  }

  Standing advance(double work) {
    task_.context().watch.report("bracketing");
    const bool is_closed = refiner_.narrow(gap_for(task_), refiner_.spent() + work);
    if (refiner_.cases().empty()) return {Standing::State::unsatisfiable};
    task_.offer_lower_bound(refiner_.cases().log_lower());
    task_.offer_upper_bound(refiner_.cases().log_upper());
    if (is_closed) return {Standing::State::ready};
    return {.spent = refiner_.spent(),
            .remaining = detail::budgets::bracket.on(has_hubs_).after(refiner_.spent())};
  }

  Estimate count(const Task& task) { return *close(task).count({}, task.context().watch); }
  std::unique_ptr<detail::Source> sampler(const Task& task) {
    return close(task).sampler({}, task.context().watch);
  }
  ///@}

  /// For the library, which answers later assumptions from the same cases.
  [[nodiscard]] std::shared_ptr<const detail::Resumable> resumable() const { return closed_; }

 private:
  // A sample then takes at most four draws on average, and mostly under two.
  static constexpr double sampling_gap = 2 * std::numbers::ln2;

  static bool look_for_hubs(const Task& task) {
    if (detail::has_one_sided_hub(task.problem())) return true;
    if (task.terms().job.options.method == Method::automatic &&
        task.require() <= Guarantee::empirical)
      throw GaveUp{};
    return false;
  }

  [[nodiscard]] double limit() const {
    return has_hubs_ && task_.require() > Guarantee::empirical ? detail::budgets::slow_proof
                                                               : detail::budgets::search_limit;
  }

  static double gap_for(const Task& task) {
    return task.goal() == Goal::count ? task.epsilon() : sampling_gap;
  }

  // Other parts may have taken a share of epsilon since the pilot.
  const detail::ClosedBracket& close(const Task& task) {
    if (!refiner_.narrow(gap_for(task), refiner_.spent() + limit() * task.effort()))
      throw detail::out_of_effort("its bounds are too far apart for its share of epsilon");
    const double again = refiner_.spent() + detail::budgets::short_limit * task.effort();
    closed_ = std::make_shared<const detail::ClosedBracket>(
        task.problem(), refiner_.take(),
        detail::ClosedBracket::Terms{gap_for(task), again, task_.context().memory_limit});
    return *closed_;
  }

  Task task_;
  bool has_hubs_;
  detail::Refiner refiner_;
  std::shared_ptr<const detail::ClosedBracket> closed_;
};

}  // namespace lllsat::routes
