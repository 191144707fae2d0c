#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <memory>

#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/estimate/hashing/other_solver.hpp"
#include "lllsat/detail/estimate/hashing/pilot.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// `proven` counts and samples from random cells: docs/hashing.md. `Solver` lists the answer's
/// cells if they are of xors. The pilot always uses the built-in one, so the choice cannot change a
/// result.
template <class Solver = BuiltInSolver>
class Hashing {
  static_assert(std::same_as<Solver, BuiltInSolver> || XorSolver<Solver>,
                "lllsat: a solver needs a constructor from int, add_clause and add_xor of a "
                "std::span<const int>, std::optional<bool> solve(), and value(int)");

 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{.name = "hashing",
                             .guarantee = Guarantee::proven,
                             .why = "a solver can list the solutions that random xors leave",
                             .method = Method::hash,
                             .takes_projection = true};

  explicit Hashing(const Task& task)
      : task_(task),
        pilot_(task.problem(), task.goal() == Goal::samples, task.terms().accuracy, task.context()),
        is_asked_for_(task.terms().job.options.method == Method::hash ||
                      task.require() > Guarantee::empirical) {}

  [[nodiscard]] Budget budget() const {
    return {.limit = has_hope() ? detail::budgets::long_limit : detail::budgets::brief_limit};
  }

  Standing advance(double work) {
    namespace budgets = detail::budgets;
    const std::uint64_t before = pilot_.work_done();
    if (spent_ + work >= pilot_.first_step()) {
      task_.context().watch.report("hashing");
      pilot_.run(before + detail::as_work(work));
    }
    spent_ += std::max(work, static_cast<double>(pilot_.work_done() - before));
    if (pilot_.has_no_solution()) return {Standing::State::unsatisfiable};
    if (!pilot_.is_done()) return {.spent = spent_, .remaining = prospect().after(spent_)};

    const double rest = pilot_.work_to_answer();
    if (const double most = budgets::slow_count * task_.effort(); rest > most)
      throw GaveUp{.reason = "listing enough cells would take too long",
                   .more_effort = rest / most};
    return {.state = Standing::State::ready, .remaining = rest};
  }

  Estimate count(const Task& task) {
    return pilot_.count(task.terms().accuracy, lister(), task.context());
  }
  std::unique_ptr<detail::Source> sampler(const Task& task) {
    return pilot_.sampler(task.terms().accuracy, task.terms().job.options.extend, lister(),
                          task.context());
  }
  ///@}

 private:
  static constexpr detail::ListCell lister() {
    if constexpr (XorSolver<Solver>) {
      return &detail::list_cell_with<Solver>;
    } else {
      return nullptr;
    }
  }

  // The chains' own ground.
  [[nodiscard]] bool is_loose() const { return pilot_.is_loose() && !is_asked_for_; }
  [[nodiscard]] bool has_hope() const { return !is_loose() && !pilot_.is_too_wide(); }
  [[nodiscard]] detail::budgets::Prospect prospect() const {
    namespace budgets = detail::budgets;
    return (pilot_.is_mostly_determined() ? budgets::hashing_determined : budgets::hashing)
        .on(has_hope(), pilot_.first_step());
  }

  Task task_;
  detail::HashingPilot pilot_;
  bool is_asked_for_;  // by name, or by ruling out the chains
  double spent_ = 0;
};

}  // namespace lllsat::routes
