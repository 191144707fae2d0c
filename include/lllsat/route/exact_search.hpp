#pragma once

#include <algorithm>
#include <cstdint>

#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/exact/search/compiler.hpp"
#include "lllsat/detail/exact/search/forecast.hpp"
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
        compiler_(task.problem(), task.context().memory_limit, task.context().watch),
        forecast_(shape_.tight || shape_.width) {}

  [[nodiscard]] Budget budget() const {
    namespace budgets = detail::budgets;
    if (is_tiny()) {
      return {budgets::search_limit, 2 * budgets::search_limit,
              budgets::search_per_tiny_variable * task_.problem().variables};
    }
    // The cost of a loose formula doubles with each unit of width, and a wide one is the chains'.
    const double head_start = shape_.tight || shape_.is_narrow() ? budgets::hopeful_wait
                              : shape_.width                     ? budgets::hopeful_wait / 4
                                                                 : budgets::first_slice;
    const double rest = !compiler_.has_solution() ? budgets::usual_limit
                        : shape_.is_hopeless()    ? budgets::brief_limit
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
    // Tiny parts and very narrow ones are sure to end, however many or long they are.
    // A feature model often seems far from its end until just before it, so there search makes no
    // forecast within its head start.
    const auto spent = static_cast<double>(compiler_.work_done());
    const bool is_sure = is_tiny() || shape_.is_linear() ||
                         (shape_.has_hubs && spent < detail::budgets::hopeful_wait);
    return {.progress = compiler_.progress(),
            .remaining = is_sure ? 0 : forecast_.after(spent, compiler_.levels_left())};
  }

  detail::Circuit circuit() { return compiler_.take(); }
  ///@}

 private:
  [[nodiscard]] bool is_tiny() const { return task_.terms().bundle.part->small; }

  Task task_;
  detail::Shape shape_;
  detail::Compiler compiler_;
  detail::SearchForecast forecast_;
};

}  // namespace lllsat::routes
