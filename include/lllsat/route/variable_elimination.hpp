#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>

#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/exact/search/shape.hpp"
#include "lllsat/detail/exact/tables/solved_tables.hpp"
#include "lllsat/detail/exact/tables/tree_search.hpp"
#include "lllsat/detail/problem/traits.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// Variable elimination on dense tables, for a narrow model with weights: docs/graphical-models.md.
/// It leads where most clauses are soft, since search has nothing to prune there.
class VariableElimination {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{.name = "elimination",
                             .guarantee = Guarantee::exact,
                             .why = "the model has weights, and a narrow elimination order",
                             .method = Method::compile};
  static constexpr bool takes_sums = true;

  explicit VariableElimination(const Task& task) : task_(task), meter_(task.context().watch) {
    const detail::Problem& problem = task.as_stated();
    if (!task.terms().job.is_weighted() || task.terms().needs_circuit ||
        task.terms().bundle.part->small || !detail::Network::takes(problem))
      throw GaveUp{};
    std::size_t longer = 0;  // pairs do not count, since a group has so many
    for (std::size_t index = 0; index < problem.clauses.size(); ++index)
      longer += problem.clauses[index].size() > 2 ? 1U : 0U;
    if (has_many_pairs(problem)) head_start_ = detail::budgets::confident_wait;
    is_leading_ = set_up() < detail::budgets::elimination_ordering &&
                  2 * detail::Switches{problem, task.context().watch}.size() > longer;
  }

  [[nodiscard]] Budget budget() const {
    return {is_leading_ ? Budget::unlimited : head_start_, detail::budgets::long_limit};
  }

  Standing advance(double work) {
    namespace budgets = detail::budgets;
    granted_ += work;
    if (!is_leading_ && granted_ < set_up())
      return {.remaining = budgets::ordering.after(set_up())};
    if (!search_) {
      network_ = std::make_unique<detail::Network>(task_.as_stated(), meter_);
      search_.emplace(*network_, meter_);
    }
    while (wants_an_order() && spent() < granted_) search_->attempt();
    if (wants_an_order()) {
      granted_ = spent();
      return {.spent = granted_, .remaining = is_leading_ ? 0 : budgets::ordering.after(granted_)};
    }
    make_plan();
    const bool claims = is_leading_ && cost_ <= budgets::confident_wait;
    return {.state = Standing::State::ready, .remaining = claims ? 0 : cost_};
  }

  std::unique_ptr<detail::Solved> solve(const Task& task) {
    plan_->threads = task.context().threads;
    return std::make_unique<detail::SolvedTables>(
        std::move(network_), std::move(*plan_), static_cast<double>(task_.context().memory_limit));
  }
  ///@}

 private:
  static constexpr double work_per_product = 0.15;
  // Looking for an order may take this share of the work that the best so far foretells.
  static constexpr double share_for_orders = 0.25;
  // Annealing was not seen to make an order cheaper by more than this.
  static constexpr double most_gain = 1e3;

  [[nodiscard]] double spent() const { return static_cast<double>(meter_.work()); }
  [[nodiscard]] double set_up() const {
    return detail::budgets::ordering_per_literal *
           static_cast<double>(task_.as_stated().clauses.items().size());
  }
  [[nodiscard]] double limit() const { return detail::budgets::long_limit * task_.effort(); }

  bool wants_an_order() {
    const double cost = work_per_product * search_->best().cost;
    if (spent() > share_for_orders * cost) return false;
    if (search_->attempts() < detail::TreeSearch::greedy_attempts) return true;
    return cost < most_gain * limit() &&
           spent() < detail::budgets::elimination_ordering * task_.effort();
  }

  void make_plan() {
    detail::ProductTree& tree = search_->best();
    cost_ = work_per_product * tree.cost;
    if (cost_ > limit())
      throw GaveUp{.reason = "its tables would be too large",
                   .more_effort = tree.nodes.empty() ? 0 : cost_ / limit()};
    // Up to this share of the memory is worth the time that it saves.
    constexpr double plenty = 1.0 / 8;
    const double room = static_cast<double>(task_.context().memory_limit) / sizeof(double);
    detail::Stretches stretches = detail::Stretches::of(tree, plenty * room);
    plan_.emplace(
        detail::ContractionPlan{std::move(tree), std::move(stretches), 1, task_.context().simd});
    if (detail::SolvedTables::entries_held(*plan_, task_.goal() != Goal::count) > room)
      throw GaveUp{"its tables would pass the memory limit; raise it"};
  }

  Task task_;
  detail::Meter meter_;
  bool is_leading_ = false;
  double head_start_ = 0;  // if it does not lead
  double granted_ = 0;
  std::unique_ptr<detail::Network> network_;
  std::optional<detail::TreeSearch> search_;
  std::optional<detail::ContractionPlan> plan_;
  double cost_ = 0;
};

}  // namespace lllsat::routes
