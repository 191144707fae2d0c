#pragma once

// Plans a tilted problem as a formula of its own, and keeps the draws that meet its sums.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "lllsat/detail/driver/answers/batch_maker.hpp"
#include "lllsat/detail/driver/answers/plan_cache.hpp"
#include "lllsat/detail/estimate/tilting/tilt.hpp"

namespace lllsat::detail {

/// The job of answering `problem` in passing, within what `task` is lent.
[[gnu::cold]] inline Job inner_job(const Problem& problem, const routes::Task& task,
                                   Accuracy accuracy, const Streams& streams) {
  const Context& context = task.context();
  auto formula = std::make_shared<const Cnf>(formula_of(problem));
  WeightTables tables = tabulate(*formula, Uniform{});
  return {std::move(formula),
          std::move(tables),
          {.samples = 0,
           .epsilon = accuracy.epsilon,
           .delta = accuracy.delta,
           .threads = context.threads,
           .require = task.require(),
           .effort = context.effort,
           .memory_limit = context.memory_limit,
           .simd = context.simd,
           .cluster = context.cluster},
          streams};
}

class TiltedDraws final : public Source {
 public:
  /// `table` is for samples. Throws GaveUp unless some route of it soon answers.
  [[gnu::noinline, gnu::cold]] TiltedDraws(const SumTilt& tilt, const RouteTable& table,
                                           const routes::Task& task, const Streams& streams)
      : tilt_(tilt), job_(inner_job(tilt.relaxed(), task, task.terms().accuracy, streams)) {
    const Watch& watch = task.context().watch;
    // Without a tilt this is a quick look, which must not hold up the other routes.
    constexpr double quick = 1.0 / 8;
    if (tilt.is_flat()) job_.options.effort *= quick;
    make_plan(job_, table, {.patient = false}, watch, plan_);
    if (plan_->failure) throw GaveUp{"the formula is hard even without its sums"};
    maker_ = std::make_unique<BatchMaker>(*plan_, Restriction{.impossible = plan_->unsatisfiable},
                                          std::span<const int>{}, watch);
    if (maker_->empty()) throw GaveUp{};
  }

  /// A bound on the total variation would be divided by the share that is kept, which is not known
  /// for certain. So only exact draws keep their guarantee.
  [[nodiscard]] Guarantee guarantee() const {
    return plan_->guarantee() == Guarantee::exact ? Guarantee::exact : Guarantee::empirical;
  }
  /// The work of `propose`.
  [[nodiscard]] double batch_cost() const {
    double work = 20.0 * plan_->variables + static_cast<double>(plan_->statistics.circuit_nodes);
    for (const Plan::Drawn& drawn : plan_->sources) work += drawn.source->cost();
    return work + tilt_.cost();
  }
  void set_share(double share) { share_ = share; }

  /// Draws a batch without regard to the sums, into `values`. Returns the lanes to keep.
  [[gnu::noinline]] Word propose(Buffer<Word>& values, const Streams& streams,
                                 const Watch& watch) const {
    maker_->make(job_, streams[0], lane_count, values.prepare(plan_->variables), watch);
    RandomBits bits = streams[1].open();
    return tilt_.keep(values.span(), bits, watch);
  }

  void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
            const Watch& watch) const override {
    std::fill(values.begin(), values.end(), Word{});
    Buffer<Word> drawn;
    for (std::size_t batch = 0, lane = 0; lane < lanes; ++batch) {
      watch.poll();
      for (Word kept = propose(drawn, streams[batch], watch); kept.any() && lane < lanes; ++lane) {
        const std::size_t from = kept.first();
        kept.set(from, false);
        for (std::size_t v = 0; v < std::min(drawn.size(), values.size()); ++v)
          values[v].set(lane, drawn[v].get(from));
      }
    }
  }

  [[nodiscard]] double cost() const override { return batch_cost() / share_; }
  [[nodiscard]] double bytes() const override { return maker_->bytes(); }

 private:
  SumTilt tilt_;
  Job job_;
  std::shared_ptr<Plan> plan_;
  std::unique_ptr<BatchMaker> maker_;
  double share_ = 1;  // of the draws that are kept
};

}  // namespace lllsat::detail
