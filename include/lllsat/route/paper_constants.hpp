#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <memory>

#include "lllsat/annealing/paper_median.hpp"
#include "lllsat/chain/paper_sampler.hpp"
#include "lllsat/formula/regime.hpp"
#include "lllsat/route/budgets.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// The paper's algorithms with the paper's constants: `proven`, inside its regime only.
class PaperConstants {
 public:
  static constexpr Info info{.name = "paper",
                             .guarantee = Guarantee::proven,
                             .why = "the formula is inside the paper's regime",
                             .method = Method::paper,
                             .takes_projection = true,
                             .takes_negative_weights = true,
                             .needs_whole_formula = true};

  explicit PaperConstants(const Task& task) : task_(task) {
    const detail::Job& job = task.terms().job;
    if (!job.tables.literals.empty() || job.formula->projection() || job.formula->xor_count() > 0 ||
        job.formula->cardinality_count() > 0 || task.terms().assumed) {
      throw GaveUp{
          "the paper's theorem covers no literal weights, projection, xors, cardinalities or "
          "assumptions; use "
          "another method"};
    }
    for (const double weight : job.tables.violations) {
      if (weight == job.tables.violations[0]) continue;
      throw GaveUp{
          "the paper's theorem needs one violation weight for all clauses; use another method"};
    }
    regime_ = regime_of(lower(*job.formula, {}, task.context().watch));
    if (const Condition* condition = regime_.failed()) {
      throw GaveUp{detail::text({"outside the paper's regime: ", condition->inequality,
                                 " fails by ", -condition->slack, " with k = ", regime_.min_width,
                                 ", d = ", regime_.max_degree, "; use another method"})};
    }
  }

  Standing advance(double /*work*/) {
    if (task_.goal() == Goal::count) static_cast<void>(affordable_schedule(task_));
    return {Standing::State::ready};
  }

  [[nodiscard]] std::unique_ptr<detail::Source> sampler(const Task& task) const {
    const double epsilon = std::min(task.epsilon(), 0.5);
    return std::make_unique<detail::PaperSource>(hypergraph(task), paper_settings(regime_, epsilon),
                                                 epsilon, task.context());
  }

  [[nodiscard]] Estimate count(const Task& task) const {
    const PaperSchedule schedule = affordable_schedule(task);
    const double log_count = median_of_means(hypergraph(task), schedule,
                                             paper_settings(regime_, schedule.total_variation),
                                             estimates(task), task.context());
    return {log_count, std::min(task.epsilon(), 1.0), task.delta(), Guarantee::proven};
  }

 private:
  static std::uint64_t estimates(const Task& task) {
    return detail::estimates_for_median(task.delta());
  }

  [[nodiscard]] Hypergraph hypergraph(const Task& task) const {
    return {task.problem(), static_cast<detail::Variable>(regime_.variables), task.context().watch};
  }

  [[nodiscard]] PaperSchedule affordable_schedule(const Task& task) const {
    if (task.terms().job.is_weighted())
      throw GaveUp{"the paper's counter counts solutions, with no weights; use another method"};
    constexpr double least_epsilon = 1e-8;  // of paper_schedule
    if (task.epsilon() < least_epsilon)
      throw GaveUp{"the paper's counter takes no epsilon so small; use another method"};
    const PaperSchedule schedule = paper_schedule(regime_, std::min(task.epsilon(), 1.0));
    const double samples = static_cast<double>(estimates(task)) *
                           static_cast<double>(schedule.products) *
                           static_cast<double>(schedule.steps);
    const double work =
        2 * samples * static_cast<double>(paper_settings(regime_, schedule.total_variation).steps);
    const double allowed = detail::budgets::slow_count * task.effort();
    if (work <= allowed) return schedule;
    throw GaveUp{.reason = detail::text({"the paper's schedule needs ", samples, " samples"}),
                 .more_effort = work / allowed};
  }

  Task task_;
  Regime regime_;
};

}  // namespace lllsat::routes
