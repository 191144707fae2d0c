#pragma once

// The paper's components as one route: a marker, the chain on the marked variables, Sample for the
// rest, and annealing on that chain. Outside the paper's regime the convergence checks take the
// place of its theorem.

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/annealing/annealer.hpp"
#include "lllsat/detail/chains/checks/convergence.hpp"
#include "lllsat/detail/chains/sliced/clusters.hpp"
#include "lllsat/detail/chains/sliced/marked_dynamics.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/marking/marker.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::routes {

/// A marker gives the marked variables of a part, or nothing. After a marking fails the checks it
/// is asked again, until it gives nothing or the same one. Its random bits come from the task.
template <class M>
concept Marker = std::default_initializable<M> &&
                 requires(M& marker, const Hypergraph& graph, const Task& task) {
                   { marker(graph, task) } -> std::convertible_to<std::optional<Marking>>;
                 };

/// Moser-Tardos on thresholds fitted to each clause, as few marks as keep components small. If that
/// fails the checks, it leaves ever larger neighbourhoods unmarked.
class FittedMarker {
 public:
  /// The next marking to try.
  std::optional<Marking> operator()(const Hypergraph& hypergraph, const Task& task) {
    const detail::Graph& graph = hypergraph.internals();
    const detail::Watch& watch = task.context().watch;
    if (cluster_ > max_cluster) return {};
    if (cluster_ != 0)
      return mark_around_clusters(graph, std::exchange(cluster_, 4 * cluster_), watch);
    cluster_ = first_cluster;
    RandomBits bits = task.bits();
    return fit_small_components(hypergraph, bits, watch);
  }

 private:
  // Variables in an unmarked neighbourhood. Search on the largest takes about a step's budget.
  static constexpr std::size_t first_cluster = 8;
  static constexpr std::size_t max_cluster = 512;

  std::size_t cluster_ = 0;
};

/// The paper's Sample: each component is drawn by rejection, or the call gives up.
struct SampleByRejection {
  /// The caps on one call.
  static SampleLimits limits(const Task& /*task*/) {
    return {.max_trials = RejectionSample{}.max_trials(), .max_search = 0};
  }
  /// What follows rejection.
  static constexpr detail::ComponentSearch search = nullptr;
};

/// The marked chain, under the convergence checks. `Marks` meets Marker or MarkerPolicy.
/// `Sample` is SampleByRejection, or SampleBySearch of <lllsat/route/sample_by_search.hpp>.
template <class Marks = FittedMarker, class Sample = SampleByRejection>
class MarkedChains {
  static_assert(Marker<Marks> || MarkerPolicy<Marks>,
                "lllsat: a marker is default-constructed, and called with a Hypergraph and a Task "
                "to give a Marking");
  static constexpr bool has_limits = requires(const Task& task) { Sample::limits(task); };
  static_assert(has_limits,
                "lllsat: the Sample of this route is routes::SampleByRejection or "
                "routes::SampleBySearch; a SamplePolicy goes into a MarkedSampler");
  // A wrong type is replaced, so that no other error follows.
  using Checked = std::conditional_t<has_limits, Sample, SampleByRejection>;

 public:
  ///@{
  /// As the concept Route describes.
  static constexpr Info info{.name = "marked chain",
                             .guarantee = Guarantee::empirical,
                             .why = "the marked chain passes the convergence checks",
                             .counter_name = "annealing on the marked chain",
                             .method = Method::marked,
                             .pools_parts = true};

  explicit MarkedChains(const Task& task)
      : task_(task),
        hypergraph_(task.problem(), task.problem().variables, task.context().watch,
                    markable(task)) {
    if (!mark()) throw GaveUp{"the marker found no marking"};
  }

  static Budget budget() { return {.limit = Budget::unlimited}; }

  Standing advance(double work) {
    try {
      if (!pilot_->advance(work))
        return {.spent = spent_ + pilot_->spent(), .next_step = pilot_->next_step()};
    } catch (const GaveUp&) {
      spent_ += pilot_->spent();
      const double shortest = detail::ConvergencePilot::least_sweeps * dynamics_->cost();
      if (shortest > detail::budgets::usual_limit * task_.effort() || !mark()) throw;
      return {.spent = spent_};
    }
    task_.context().statistics.marked = dynamics_->marking().size();
    return {Standing::State::ready};
  }

  [[nodiscard]] std::unique_ptr<detail::Source> sampler(const Task& /*task*/) const {
    return std::make_unique<detail::ChainSource>(dynamics_, pilot_->length());
  }

  [[nodiscard]] Estimate count(const Task& task) const {
    detail::Annealer annealer{*dynamics_, task.terms().bounds, task.context()};
    return annealer.estimate(task.terms().accuracy, pilot_->length(), annealer.trial());
  }
  ///@}

 private:
  // All but the switches, as in section 7.3. Of the variables that lowering adds, only they stand
  // in one clause alone.
  static std::vector<std::uint8_t> markable(const Task& task) {
    const detail::Part& part = *task.terms().bundle.part;
    const auto own = static_cast<detail::Variable>(task.terms().job.formula->variable_count());
    std::vector<std::uint8_t> flags(part.problem.variables);
    std::vector<std::uint8_t> is_met(flags.size());
    for (const detail::Literal literal : part.problem.clauses.items())
      flags[literal.variable()] = std::exchange(is_met[literal.variable()], 1);
    for (std::size_t v = 0; v < flags.size(); ++v) {
      if (part.origin[v] < own) flags[v] = 1;
    }
    return flags;
  }

  std::optional<Marking> next_marking() {
    if constexpr (MarkerPolicy<Marks>) {
      RandomBits bits = task_.bits();
      return marker_(hypergraph_, bits);
    } else {
      return marker_(hypergraph_, task_);
    }
  }

  // Starts a pilot on the marker's next marking, if it has one.
  bool mark() {
    std::optional<Marking> marking = next_marking();
    if (!marking || (dynamics_ && *marking == dynamics_->marking())) return false;
    pilot_.reset();
    dynamics_ = std::make_shared<detail::MarkedDynamics>(hypergraph_, std::move(*marking),
                                                         Checked::limits(task_), Checked::search,
                                                         task_.context().simd);
    pilot_.emplace(*dynamics_, detail::budgets::brief_limit * task_.effort(), task_.context());
    return true;
  }

  Task task_;
  Hypergraph hypergraph_;
  Marks marker_{};
  std::shared_ptr<const detail::MarkedDynamics> dynamics_;
  std::optional<detail::ConvergencePilot> pilot_;
  double spent_ = 0;  // on earlier markings
};

}  // namespace lllsat::routes
