#pragma once

// MarkedSampler and AnnealingCounter as a route, where the paper's theorems apply.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "lllsat/annealing/annealing_counter.hpp"
#include "lllsat/detail/chains/sliced/marked_dynamics.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat {
namespace detail {

/// A give-up ends the call, and the theorem's error includes the chance of one.
class PaperSource final : public Source {
 public:
  PaperSource(Hypergraph hypergraph, double epsilon, double steps)
      : hypergraph_(std::move(hypergraph)), epsilon_(epsilon), steps_(steps) {}

  void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
            const Watch& watch) const override {
    std::fill(values.begin(), values.end(), Word{});
    MarkedSampler<> sampler{hypergraph_, streams.open(), {}, {}, {}, watch};
    if (!sampler.prove(epsilon_)) throw GaveUp{"the marker found no marking; try another seed"};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      const std::optional<Assignment> sample = sampler(infinity);
      if (!sample) throw GaveUp{sampler.reason(), 1};
      write_lane(*sample, values, lane);
    }
  }
  [[nodiscard]] double cost() const override { return 4 * steps_ * lane_count; }
  [[nodiscard]] double bytes() const override {
    return static_cast<double>(2 * sizeof(Word) * hypergraph_.variable_count());
  }
  [[nodiscard]] double total_variation() const override { return epsilon_; }

 private:
  Hypergraph hypergraph_;
  double epsilon_;
  double steps_;
};

}  // namespace detail

namespace routes {

/// The paper's algorithms with the paper's constants: `proven`, inside its regime only.
class PaperConstants {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{.name = "paper",
                             .guarantee = Guarantee::proven,
                             .why = "the formula is inside the paper's regime",
                             .method = Method::paper,
                             .takes_projection = true,
                             .takes_negative_weights = true,
                             .needs_whole_formula = true};

  explicit PaperConstants(const Task& task)
      : task_(task),
        hypergraph_(task.problem(),
                    static_cast<detail::Variable>(task.terms().job.formula->variable_count()),
                    task.context().watch) {
    const detail::Job& job = task.terms().job;
    if (!job.tables.literals.empty() || job.formula->projection() || task.terms().assumed)
      refuse("the paper's theorem covers no literal weights, projection or assumptions");
    regime_ = regime_of(hypergraph_.internals());
    const std::string gap = outside_theorem(hypergraph_.internals(), regime_);
    if (!gap.empty()) refuse(gap);
  }

  Standing advance(double /*work*/) {
    if (task_.goal() == Goal::count) require_affordable_count(task_);
    return {Standing::State::ready};
  }

  [[nodiscard]] std::unique_ptr<detail::Source> sampler(const Task& task) const {
    const double epsilon = std::min(task.epsilon(), 0.5);
    const std::uint64_t steps = paper_settings(regime_, epsilon).steps;
    // Each batch has a marking of its own, and this one is typical.
    RandomBits bits = task.bits();
    const std::size_t marked = MoserTardosMarker{}(hypergraph_, bits).value_or(Marking{}).size();
    task.context().statistics.marked = marked;
    task.context().statistics.sweeps = steps / std::max<std::size_t>(marked, 1);
    return std::make_unique<detail::PaperSource>(hypergraph_, epsilon, static_cast<double>(steps));
  }

  [[nodiscard]] Estimate count(const Task& task) const {
    require_affordable_count(task);
    AnnealingCounter counter{
        MarkedSampler<>{hypergraph_, task.bits(), {}, {}, {}, task.context().watch}};
    const CountResult result = counter.count({task.epsilon(), task.delta(), Guarantee::proven});
    if (!result.answered()) throw GaveUp{result.reason};
    task.context().statistics.runs = result.statistics.runs;
    return {result.value.log(), std::min(task.epsilon(), 1.0), task.delta(), Guarantee::proven};
  }
  ///@}

 private:
  [[noreturn]] static void refuse(const std::string& why) {
    throw GaveUp{why + "; use another method"};
  }

  void require_affordable_count(const Task& task) const {
    if (task.terms().job.is_weighted())
      refuse("the paper's counter counts solutions, with no weights");
    constexpr double least_epsilon = 1e-8;  // of paper_schedule
    if (task.epsilon() < least_epsilon) refuse("the paper's counter takes no epsilon so small");
    const PaperSchedule schedule = paper_schedule(regime_, std::min(task.epsilon(), 1.0));
    const double samples = static_cast<double>(detail::estimates_for_median(task.delta())) *
                           static_cast<double>(schedule.products) *
                           static_cast<double>(schedule.steps);
    const double work =
        2 * samples * static_cast<double>(paper_settings(regime_, schedule.total_variation).steps);
    const double allowed = detail::budgets::slow_count * task.effort();
    if (work <= allowed) return;
    throw GaveUp{.reason = detail::text({"the paper's schedule needs ", samples, " samples"}),
                 .more_effort = work / allowed};
  }

  Task task_;
  Hypergraph hypergraph_;
  Regime regime_;
};

}  // namespace routes
}  // namespace lllsat
