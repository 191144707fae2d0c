#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>

#include "lllsat/detail/chains/reveal/certificate.hpp"
#include "lllsat/detail/chains/reveal/crowding.hpp"
#include "lllsat/detail/chains/reveal/sampler.hpp"
#include "lllsat/detail/chains/reveal/sandwich.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/driver/routing/layout.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// `proven` samples and counts where the degree grows exponentially with the width; the proof is
/// in detail/chains/reveal/certificate.hpp. By default it runs only where it is cheap. The pilot is
/// a few runs of the certificate's experiment, and none of them counts towards an answer.
class RevealAndHeal {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{.name = "reveal and heal",
                             .guarantee = Guarantee::proven,
                             .why =
                                 "local uniformity shows most of a true sample, and the "
                                 "bounding chain finds the rest",
                             .pools_parts = true};

  [[gnu::cold]] explicit RevealAndHeal(const Task& task) : task_(task) {
    namespace budgets = detail::budgets;
    if (!detail::Revealer::applies_to(task.problem())) throw GaveUp{};
    const detail::Crowding crowding{task.problem(), task.context().watch};
    if (crowding.spread > (is_required() ? budgets::spread_if_required : budgets::spread))
      throw GaveUp{too_crowded};
    violations_ = crowding.violations;
    if (task.goal() == Goal::count && violations_ < budgets::violations_for_rejection)
      throw GaveUp{"so few clauses bind that counting by rejection is cheaper"};
    rows_ = detail::rows_of(task);
    // A reveal reads each literal at least once, and the pilot will tell more.
    check_cost(static_cast<double>(task.problem().clauses.items().size()), 1);
  }

  static Budget budget() { return {Budget::unlimited, Budget::unlimited}; }

  [[gnu::cold]] Standing advance(double work) {
    for (const double end = spent_ + work; spent_ < end;) {
      if (!step()) return {Standing::State::ready, spent_};
    }
    return {.spent = spent_, .next_step = detail::Coupling::sweep_cost(*rows_)};
  }

  [[nodiscard, gnu::cold]] std::unique_ptr<detail::Source> sampler(const Task& task) const {
    detail::Context context = task.context();
    context.cluster = {};  // processes share only counts
    const detail::Certificate certificate =
        certify(*rows_, *revealer_, task.terms().accuracy, context);
    context.statistics.sweeps = certificate.depth();
    return std::make_unique<detail::CertifiedSampler>(rows_, certificate, context.simd);
  }

  [[nodiscard, gnu::cold]] Estimate count(const Task& task) const {
    return detail::Sandwich{rows_, *revealer_, detail::budgets::healing_margin * depth_,
                            task.terms().accuracy, task.context()}
        .estimate();
  }
  ///@}

 private:
  static constexpr const char* too_crowded = "the clauses are too crowded for local uniformity";

  [[nodiscard]] bool is_required() const { return task_.require() > Guarantee::empirical; }

  // Finds the starting bounds, or makes the reveals, or sweeps. False once the pilot has passed.
  bool step() {
    const detail::Context& context = task_.context();
    context.watch.report("revealing and healing", depth_);
    if (!revealer_) {
      detail::Meter meter{context.watch};
      revealer_ = std::make_unique<detail::Revealer>(task_.problem(), meter);
      spent_ += static_cast<double>(meter.work());
      if (!revealer_->is_ready()) throw GaveUp{too_crowded};
      return true;
    }
    if (!pilot_) {
      context.reserve_memory(rows_->bytes() + detail::Coupling::bytes(*rows_, *revealer_));
      pilot_ =
          std::make_unique<detail::Coupling>(*rows_, *revealer_, detail::budgets::pilot_reveals,
                                             context.streams, 1, context.simd, context.watch);
      spent_ += pilot_->report().work * detail::budgets::pilot_reveals;
      if (pilot_->report().unknown > detail::Revealer::max_spoiled) throw GaveUp{too_crowded};
      return true;
    }
    check_cost(pilot_->report().work, static_cast<double>(++depth_));
    spent_ += detail::Coupling::sweep_cost(*rows_);
    if (pilot_->sweep()) return true;
    const detail::Meetings meetings = pilot_->meetings();
    if (meetings.met < meetings.runs) throw GaveUp{"what it revealed did not heal"};
    pilot_.reset();
    return false;
  }

  // Gives up unless the answer is affordable, given the work of a reveal and the sweeps to heal.
  void check_cost(double reveal, double depth) const {
    namespace budgets = detail::budgets;
    const double healing = depth * detail::Coupling::sweep_cost(*rows_);
    double work = 0;
    double cheap_sweeps = budgets::cheap_sweeps;
    if (task_.goal() == Goal::count) {
      work = detail::Sandwich::expected_work(*rows_, violations_, task_.terms().accuracy, reveal,
                                             budgets::healing_margin * healing);
      cheap_sweeps = budgets::cheap_counting_sweeps;
    } else {
      const double runs = detail::Certificate{task_.terms().accuracy}.runs_needed();
      work = runs * reveal + std::ceil(runs / detail::lane_count) * healing;
    }
    const double most = is_required() ? budgets::slow_proof * task_.effort()
                                      : budgets::cheap_proof + cheap_sweeps * rows_->cost();
    if (work <= most) return;
    throw GaveUp{.reason = "it would take too long at this epsilon",
                 .more_effort = is_required() ? work / most : 0};
  }

  Task task_;
  double violations_ = 0;
  double spent_ = 0;
  std::size_t depth_ = 0;
  std::shared_ptr<const detail::Rows> rows_;
  std::unique_ptr<detail::Revealer> revealer_;
  std::unique_ptr<detail::Coupling> pilot_;
};

}  // namespace lllsat::routes
