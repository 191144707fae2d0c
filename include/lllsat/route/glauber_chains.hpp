#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/annealing/annealer.hpp"
#include "lllsat/detail/chains/annealing/integration.hpp"
#include "lllsat/detail/chains/checks/convergence.hpp"
#include "lllsat/detail/chains/sets/choose_chains.hpp"
#include "lllsat/detail/chains/sets/repair_pilot.hpp"
#include "lllsat/detail/chains/sliced/chain_source.hpp"
#include "lllsat/detail/chains/sliced/early_runs.hpp"
#include "lllsat/detail/chains/sliced/sliced_glauber.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/driver/routing/layout.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// Bit-sliced Glauber chains, and annealing on them. They flip single variables or small sets, as
/// the formula needs. If they fail their checks, they get one more try, with repairs for moves.
class GlauberChains {
 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{
      .name = "glauber chains",
      .guarantee = Guarantee::empirical,
      .why = "nothing stronger was cheap or allowed, and the chains pass the convergence checks",
      .counter_name = "annealing on glauber chains",
      .method = Method::fast,
      .pools_parts = true};

  explicit GlauberChains(const Task& task)
      : task_(task), sets_(set_chains_if_needed(task.problem(), task.context())) {
    if (!sets_)
      singles_ = std::make_shared<detail::SlicedGlauber>(detail::rows_of(task), task.context());
    start_pilot(sets_ && !sets_->energy().empty() ? detail::budgets::usual_limit
                                                  : detail::budgets::short_limit);
    early_ = offer_early_runs(task);
  }

  static Budget budget() { return {.limit = Budget::unlimited}; }

  Standing advance(double work) {
    const double end = spent() + work;
    try {
      while (repairs_ && spent() + repairs_->next_step() <= end) {
        if (repairs_->step()) start_pilot(detail::budgets::growth_limit);
      }
      if (!repairs_ && pilot_->advance(end - spent())) {
        length_ = pilot_->length();
        pilot_.reset();
        return {Standing::State::ready};
      }
    } catch (GaveUp& failure) {
      if (first_failure_) throw GaveUp{*first_failure_};
      if (!try_again()) throw;
      first_failure_ = std::move(failure);
    }
    return {.spent = spent(),
            .next_step = pilot_ ? pilot_->next_step() : repairs_->next_step(),
            .remaining = prospect().after(spent())};
  }

  [[nodiscard]] std::unique_ptr<detail::Source> sampler(const Task& /*task*/) const {
    return std::make_unique<detail::ChainSource>(chains(), length_, early_);
  }

  [[nodiscard]] Estimate count(const Task& task) const {
    const detail::Accuracy accuracy = task.terms().accuracy;
    std::optional<Estimate> integral =
        singles_ ? integrate_untried(*singles_, length_, accuracy, task.context()) : std::nullopt;
    if (integral) return *integral;
    detail::Annealer annealer{*chains(), task.terms().bounds, task.context()};
    const detail::Trial trial = annealer.trial();
    if (singles_)
      integral = integrate_if_cheaper(*singles_, length_, accuracy, trial, annealer.context());
    return integral ? *integral : annealer.estimate(accuracy, length_, trial);
  }
  ///@}

 private:
  [[nodiscard]] std::shared_ptr<const detail::Dynamics> chains() const {
    if (singles_) return singles_;
    return sets_;
  }

  [[nodiscard]] double spent() const {
    return before_ + (repairs_ ? repairs_->spent() : pilot_ ? pilot_->spent() : 0);
  }

  [[nodiscard]] detail::budgets::Prospect prospect() const {
    const double shortest = detail::ConvergencePilot::least_sweeps * chains()->cost();
    return (singles_ ? detail::budgets::single_flips : detail::budgets::set_flips)
        .on(true, shortest);
  }

  void end_stage() {
    before_ = spent();
    repairs_.reset();
    pilot_.reset();
  }

  void start_pilot(double budget) {
    end_stage();
    pilot_ = std::make_unique<detail::ConvergencePilot>(*chains(), budget * task_.effort(),
                                                        task_.context());
  }

  // False if there is nothing else to try.
  [[gnu::noinline, gnu::cold]] bool try_again() {
    // A solver for more literals is too slow to give the starts.
    constexpr std::size_t most_literals = 1'000'000;
    if (task_.problem().clauses.items().size() > most_literals ||
        (sets_ && !sets_->has_hard_clauses()))
      return false;
    end_stage();
    early_.reset();
    singles_.reset();
    if (!sets_) {
      sets_ = std::make_shared<detail::SetChains>(task_.problem(), task_.context());
      sets_->add_plain_moves(task_.context().watch);
    }
    if (sets_->has_hard_clauses()) {
      repairs_ = std::make_unique<detail::RepairPilot>(
          *sets_, detail::budgets::growth_limit * task_.effort(), task_.context());
    } else {
      start_pilot(detail::budgets::usual_limit);
    }
    return true;
  }

  // The first whole batches of `Options::samples`, if this route turns out to be the plan's first
  // source.
  [[nodiscard]] std::shared_ptr<detail::EarlyRuns> offer_early_runs(const Task& task) const {
    // Each holds memory, and the usual pilot leaves another thread time for about four.
    constexpr std::uint64_t most = 8;
    const detail::Terms& terms = task.terms();
    // Chains that flip sets may yet get more moves, while another thread runs them.
    if (task.goal() != Goal::samples || terms.assumed || !singles_) return nullptr;
    const Options& options = terms.job.options;
    const auto bytes = static_cast<double>(sizeof(detail::Word) * task.problem().variables);
    double held = detail::ConvergencePilot::bytes(*singles_);
    std::vector<detail::Streams> streams;
    for (std::uint64_t run = 0; run < std::min(most, options.samples / detail::lane_count); ++run) {
      held += bytes;
      if (task.context().is_dear(held)) break;
      streams.push_back(
          terms.job.streams_of_batch({}, options.first_sample / detail::lane_count + run)[0]);
    }
    auto early = std::make_shared<detail::EarlyRuns>(
        singles_, detail::ConvergencePilot::shortest_run, streams);
    terms.bundle.spare_work = early;
    return early;
  }

  Task task_;
  std::shared_ptr<detail::SetChains> sets_;
  std::shared_ptr<const detail::SlicedGlauber> singles_;
  std::unique_ptr<detail::RepairPilot> repairs_;
  std::unique_ptr<detail::ConvergencePilot> pilot_;
  double before_ = 0;  // the work of the stages that have ended
  std::optional<GaveUp> first_failure_;
  std::shared_ptr<detail::EarlyRuns> early_;
  detail::RunLength length_;
};

}  // namespace lllsat::routes
