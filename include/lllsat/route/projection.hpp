#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>

#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/exact/diagram/completed_source.hpp"
#include "lllsat/detail/exact/diagram/projector.hpp"
#include "lllsat/route/list.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat {
namespace detail {

/// What the two forms of `routes::Projection` share.
class ProjectionPilot {
 public:
  static constexpr routes::Info info{.name = "diagram",
                                     .guarantee = Guarantee::exact,
                                     .why = "decision diagrams remove the hidden variables",
                                     .method = Method::compile,
                                     .takes_projection = true,
                                     .takes_negative_weights = true};

  explicit ProjectionPilot(const routes::Task& task)
      : projector_(task.problem(), task.context().memory_limit, task.context().watch) {
    const Problem& problem = task.problem();
    if (problem.hidden.empty() || task.terms().bundle.part->small ||
        problem.variables > Projector::max_variables)
      throw GaveUp{};
  }

  static routes::Budget budget() { return {budgets::hopeful_wait, budgets::growth_limit}; }

  [[gnu::noinline, gnu::cold]] routes::Standing advance(double work) {
    granted_ += work;
    while (!circuit_ &&
           static_cast<double>(projector_.work_done() + projector_.next_work()) <= granted_) {
      circuit_ = projector_.attempt();
      if (projector_.is_too_wide()) throw GaveUp{};
    }
    if (!circuit_)
      return {.remaining = odds * std::max(granted_, static_cast<double>(projector_.next_work()))};
    return {circuit_->unsatisfiable() ? routes::Standing::State::unsatisfiable
                                      : routes::Standing::State::ready};
  }

 protected:
  Circuit take() { return std::move(*circuit_); }

 private:
  // About one attempt in so many succeeds, on parts that search has not counted by then.
  static constexpr double odds = 4;

  Projector projector_;
  double granted_ = 0;
  std::optional<Circuit> circuit_;
};

/// Only counts can do with a circuit that leaves out the hidden variables.
struct ProjectedCircuit : ProjectionPilot {
  using ProjectionPilot::ProjectionPilot;
  Circuit circuit() { return take(); }
};

struct ProjectedSamples : ProjectionPilot {
  using ProjectionPilot::ProjectionPilot;
  std::unique_ptr<Source> sampler(const routes::Task& task) {
    return std::make_unique<CompletedSource>(task.problem(), take(), task.context().watch);
  }
};

}  // namespace detail

namespace routes {

/// Exact counts and samples of a projection of a narrow formula, by decision diagrams.
struct Projection {
  /// For the library, which reads a list through this.
  template <Goal Wanted>
  static void add_to(detail::RouteTable& table) {
    using Form = std::conditional_t<Wanted == Goal::count, detail::ProjectedCircuit,
                                    detail::ProjectedSamples>;
    List<Form>::template add_to<Wanted>(table);
  }
};

}  // namespace routes
}  // namespace lllsat
