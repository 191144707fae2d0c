#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "lllsat/detail/chains/annealing/annealer.hpp"
#include "lllsat/detail/chains/annealing/integration.hpp"
#include "lllsat/detail/chains/checks/convergence.hpp"
#include "lllsat/detail/chains/sliced/chain_source.hpp"
#include "lllsat/detail/chains/sliced/early_runs.hpp"
#include "lllsat/detail/chains/sliced/sliced_glauber.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/driver/routing/layout.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// The dial at "everything marked": bit-sliced Glauber chains, and annealing on them.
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
      : chains_(std::make_shared<detail::SlicedGlauber>(detail::rows_of(task), task.context())),
        pilot_(std::in_place, *chains_, detail::budgets::glauber_pilot * task.effort(),
               task.context()),
        early_(offer_early_runs(task)) {}

  static Budget budget() { return {.limit = Budget::unlimited}; }

  Standing advance(double work) {
    if (!pilot_->advance(work)) return {.spent = pilot_->spent(), .next_step = pilot_->next_step()};
    length_ = pilot_->length();
    pilot_.reset();
    return {Standing::State::ready};
  }

  [[nodiscard]] std::unique_ptr<detail::Source> sampler(const Task& /*task*/) const {
    return std::make_unique<detail::ChainSource>(chains_, length_, early_);
  }

  [[nodiscard]] Estimate count(const Task& task) const {
    const detail::Accuracy accuracy = task.terms().accuracy;
    if (const auto integral = integrate_untried(*chains_, length_, accuracy, task.context()))
      return *integral;
    detail::Annealer annealer{*chains_, task.terms().bounds, task.context()};
    const detail::Trial trial = annealer.trial();
    const auto integral =
        integrate_if_cheaper(*chains_, length_, accuracy, trial, annealer.context());
    return integral ? *integral : annealer.estimate(accuracy, length_, trial);
  }
  ///@}

 private:
  // The first whole batches of `Options::samples`, if this route turns out to be the plan's first
  // source.
  [[nodiscard]] std::shared_ptr<detail::EarlyRuns> offer_early_runs(const Task& task) const {
    // Each holds memory, and the usual pilot leaves another thread time for about four.
    constexpr std::uint64_t most = 8;
    const detail::Terms& terms = task.terms();
    if (task.goal() != Goal::samples || terms.assumed) return nullptr;
    const Options& options = terms.job.options;
    const std::size_t switches = chains_->has_gadgets() ? task.problem().clauses.size() : 0;
    const auto bytes =
        static_cast<double>(sizeof(detail::Word) * (task.problem().variables + switches));
    double held = detail::ConvergencePilot::bytes(*chains_);
    std::vector<detail::Streams> streams;
    for (std::uint64_t run = 0; run < std::min(most, options.samples / detail::lane_count); ++run) {
      held += bytes;
      if (task.context().is_dear(held)) break;
      streams.push_back(
          terms.job.streams_of_batch({}, options.first_sample / detail::lane_count + run)[0]);
    }
    auto early = std::make_shared<detail::EarlyRuns>(
        chains_, detail::ConvergencePilot::shortest_run, streams);
    terms.bundle.spare_work = early;
    return early;
  }

  std::shared_ptr<const detail::SlicedGlauber> chains_;
  std::optional<detail::ConvergencePilot> pilot_;
  std::shared_ptr<detail::EarlyRuns> early_;
  detail::RunLength length_;
};

}  // namespace lllsat::routes
