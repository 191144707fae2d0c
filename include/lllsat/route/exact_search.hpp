#pragma once

#include <algorithm>
#include <cstdint>

#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/exact/search/compiler.hpp"
#include "lllsat/detail/exact/search/shape.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// Exact search, recorded as a circuit. Its budget follows the part's
/// shape.
class ExactSearch {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{.name = "circuit",
                             .guarantee = Guarantee::exact,
                             .why = "exact search finishes within its budget",
                             .method = Method::compile,
                             .takes_projection = true,
                             .takes_negative_weights = true};

  explicit ExactSearch(const Task& task)
      : task_(task),
        shape_(is_tiny() ? detail::Shape{}
                         : shape_of(task.problem(),
                                    task.goal() == Goal::count || task.terms().needs_exact,
                                    task.context().watch)),
        compiler_(task.problem(), task.context().memory_limit, task.context().watch) {}

  [[nodiscard]] Budget budget() const {
    namespace budgets = detail::budgets;
    if (is_tiny()) {
      return {budgets::search_limit, 2 * budgets::search_limit,
              budgets::search_per_tiny_variable * task_.problem().variables};
    }
    const double head_start = shape_.tight         ? budgets::search_tight
                              : shape_.is_narrow() ? budgets::search_narrow
                              : shape_.width       ? budgets::search_fairly_narrow
                                                   : budgets::search_wide;
    const double rest = !compiler_.has_solution() ? budgets::search_first_solution
                        : shape_.is_hopeless()    ? budgets::search_hopeless
                                                  : budgets::search_limit;
    return {head_start, head_start + rest,
            shape_.is_linear() ? budgets::search_per_literal * shape_.literals : 0};
  }

  Standing advance(double work) {
    task_.context().watch.report("exact search");
    const detail::Compilation state = compiler_.run(detail::as_work(work));
    if (state == detail::Compilation::out_of_memory)
      throw GaveUp{"exact search reached the memory limit; raise it"};
    if (state == detail::Compilation::finished) return {Standing::State::ready};
    return {.promise = shape_.tight || shape_.width ? detail::budgets::search_promise
                                                    : detail::budgets::search_hopeless_promise,
            .progress = compiler_.progress()};
  }

  detail::Circuit circuit() { return compiler_.take(); }
  ///@}

 private:
  [[nodiscard]] bool is_tiny() const { return task_.terms().bundle.part->small; }

  Task task_;
  detail::Shape shape_;
  detail::Compiler compiler_;
};

}  // namespace lllsat::routes
