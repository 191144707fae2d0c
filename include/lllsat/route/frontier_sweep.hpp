#pragma once

#include <algorithm>
#include <memory>

#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/exact/circuit/solved_circuit.hpp"
#include "lllsat/detail/exact/sweep/sweeper.hpp"
#include "lllsat/detail/problem/traits.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// Sweeps the variables, and keeps only the partial sums: docs/linear-constraints.md. It leads on a
/// part with sums. On clauses alone it runs beside search, by the size of its layers.
class FrontierSweep {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{.name = "sweep",
                             .guarantee = Guarantee::exact,
                             .why = "few constraints are open at a time, in some order",
                             .method = Method::compile,
                             .takes_negative_weights = true};
  static constexpr bool takes_sums = true;

  explicit FrontierSweep(const Task& task)
      : task_(task),
        has_sums_(!task.as_stated().sums.empty()),
        is_tight_(has_sums_ || has_many_pairs(task.as_stated())) {
    if (task.terms().bundle.part->small && !has_sums_) throw GaveUp{};
  }

  [[nodiscard]] Budget budget() const {
    return {is_tight_ ? detail::budgets::confident_wait : 0, detail::budgets::long_limit};
  }

  Standing advance(double work) {
    namespace budgets = detail::budgets;
    granted_ += work;
    const auto literals = static_cast<double>(task_.as_stated().clauses.items().size());
    if (!has_sums_ && granted_ < budgets::ordering_per_literal * literals)
      return {.remaining = budgets::ordering.after(budgets::ordering_per_literal * literals)};
    task_.context().watch.report("sweeping");
    if (!sweeper_)
      sweeper_ = std::make_unique<detail::Sweeper>(task_.as_stated(), task_.context().watch);
    while (sweeper_->spent() < granted_) {
      sweeper_->step();
      if (sweeper_->is_too_wide()) throw GaveUp{"too many constraints are open at once"};
      const detail::OrderedSweep* const sweep = sweeper_->leader();
      if (sweep == nullptr) continue;
      if (sweep->is_unsatisfiable()) return {Standing::State::unsatisfiable};
      check_prospects(*sweep);
      if (sweep->is_finished()) return {Standing::State::ready};
    }
    granted_ = sweeper_->spent();
    const detail::OrderedSweep* const sweep = sweeper_->leader();
    if (sweep == nullptr)
      return {.spent = granted_, .remaining = has_sums_ ? 0 : budgets::ordering.after(granted_)};
    const double states = is_tight_ ? sweep->states_if_level() : sweep->states_if_growing();
    const double whole = std::min(detail::Sweeper::work_per_state * states, Budget::unlimited);
    // With no forecast it keeps search waiting too, which would need the sums as clauses.
    if (has_sums_ && whole <= budgets::confident_wait) return {.spent = granted_};
    return {.spent = granted_, .remaining = whole};
  }

  std::unique_ptr<detail::Solved> solve(const Task& task) {
    auto layers = std::make_unique<detail::Layers>(sweeper_->leader()->take());
    if (!task.terms().needs_circuit) return layers;
    // Lists that double as they grow take up to three times their size.
    const double words = detail::Layers::circuit_words * layers->size();
    if (words > 0x1p32 || 12 * words > static_cast<double>(task.context().memory_limit))
      throw out_of_memory();
    return std::make_unique<detail::SolvedCircuit>(layers->to_circuit(task.context().watch));
  }
  ///@}

 private:
  static GaveUp out_of_memory() { return {"its states would pass the memory limit; raise it"}; }

  void check_prospects(const detail::OrderedSweep& sweep) const {
    // The last layers narrow again, so a level forecast is up to this many times too high.
    constexpr double slack = 2;
    constexpr double most_states = 1e9;  // two for each must fit 32 bits
    const double states = sweep.states_if_level() / slack;
    const auto memory = static_cast<double>(task_.context().memory_limit);
    if (states > most_states ||
        std::max(sweep.bytes(), detail::OrderedSweep::bytes_per_state * states) > memory)
      throw out_of_memory();
    const double excess =
        detail::Sweeper::work_per_state * states / (detail::budgets::usual_limit * task_.effort());
    if (excess > 1) throw detail::out_of_effort("its layers grow too wide");
  }

  Task task_;
  bool has_sums_;
  bool is_tight_;  // so that its layers may well stop growing
  double granted_ = 0;
  std::unique_ptr<detail::Sweeper> sweeper_;
};

}  // namespace lllsat::routes
