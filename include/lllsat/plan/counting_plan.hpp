#pragma once

// Chooses a counter for what search did not compile: the strongest that costs little more.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "lllsat/annealing/annealer.hpp"
#include "lllsat/annealing/paper_counter.hpp"
#include "lllsat/annealing/ratios.hpp"
#include "lllsat/bounds/local_lemma.hpp"
#include "lllsat/chain/marked_dynamics.hpp"
#include "lllsat/chain/paper_sampler.hpp"
#include "lllsat/plan/plan.hpp"

namespace lllsat::detail {

class CountingPlan final : public Plan {
 public:
  explicit CountingPlan(const Job& job)
      : accuracy_{job.options.epsilon, job.options.delta}, bound_(job.options.delta) {}

  /// For the parts that are not circuits, if there are any.
  [[nodiscard]] const std::optional<Estimate>& estimate() const { return estimate_; }
  [[nodiscard]] const LowerBound& bound() const { return bound_; }

 private:
  bool take_early(const Part& /*part*/, const Context& /*context*/) override { return false; }

  void take_rest(const Job& job, const Part& rest, const Context& context) override {
    const Method method = job.options.method;
    const Guarantee require = job.options.require;
    const bool weak_will_do = require <= Guarantee::empirical && method != Method::perfect;
    const bool may_prove = method == Method::automatic || method == Method::perfect;
    if (may_prove && require != Guarantee::exact && prove(rest.problem, weak_will_do, context))
      return;

    bound_.set_log_scale(log_of_the_others(job, context.watch));
    if (method == Method::marked && weak_will_do) {
      const auto [dynamics, length] = fit_marked_chain(rest.problem, context);
      return anneal(*dynamics, length, nullptr, context);
    }
    context.watch.report("laying out the chains");
    const SlicedGlauber chains{std::make_shared<const Rows>(make_rows(rest.problem, context)),
                               context};
    RunLength length;
    try {
      if (!weak_will_do)
        throw GaveUp{text({"no counter that is ", to_string(std::max(require, Guarantee::proven)),
                           " applies within the effort"})};
      length = measure_convergence(chains, context.budget(pilot_seconds), context);
    } catch (const GaveUp&) {
      if (!is_forecast()) Annealer{chains, bound_, context}.bound_only(context.budget(0.2));
      throw;
    }
    anneal(chains, length, &chains, context);
  }

  bool prove(const Problem& problem, bool only_if_cheap, const Context& context) {
    if (accept(count_by_local_lemma(problem, accuracy_.epsilon, context), "local lemma", context))
      return true;
    const double budget = only_if_cheap ? 5e6 + 1000 * trial_cost(problem) : context.budget(100);
    RatioCounter counter{problem, accuracy_, 3 * budget, context};
    if (counter.expected_work() > budget) return false;
    if (is_forecast() && !counter.is_feasible()) return false;
    return accept(is_forecast() ? Estimate{.guarantee = Guarantee::proven} : counter.estimate(),
                  "annealing on exact samples", context);
  }

  void anneal(const Dynamics& dynamics, const RunLength& length, const SlicedGlauber* sliced,
              const Context& context) {
    accept(is_forecast() ? Estimate{.guarantee = Guarantee::empirical}
                         : Annealer{dynamics, bound_, context}.estimate(accuracy_, length, sliced),
           sliced != nullptr ? "annealing on glauber chains" : "annealing on the marked chain",
           context);
  }

  // Minus infinity under negative weights, where a bound on one part bounds nothing.
  [[nodiscard]] double log_of_the_others(const Job& job, const Watch& watch) const {
    if (has_negative(job.tables.literals)) return -infinity;
    auto product = reduction().factor<WideFloat>();
    for (std::size_t part = 0; part < parts().size(); ++part) {
      if (const Circuit* compiled = circuit(part))
        product *= compiled->count<WideFloat>(parts()[part].problem.weights, watch);
    }
    return product.log();
  }

  void follow_paper(const Job& job, Problem problem, const Regime& regime,
                    const Context& context) override {
    if (job.is_weighted())
      throw GaveUp{"the paper's counter counts solutions, with no weights; use another method"};
    const double epsilon = std::clamp(accuracy_.epsilon, 1e-8, 1.0);
    const PaperSchedule schedule = paper_schedule(regime, epsilon);
    const PaperSettings settings = paper_settings(regime, schedule.total_variation);
    const std::uint64_t estimates = estimates_for_median(accuracy_.delta);
    const double samples = static_cast<double>(estimates) * static_cast<double>(schedule.products) *
                           static_cast<double>(schedule.steps);
    const double work = 2 * samples * static_cast<double>(settings.steps);
    if (work > context.budget(100) || epsilon > accuracy_.epsilon) {
      throw GaveUp{
          text({"the paper's schedule needs ", samples, " samples; allow it with an effort of ",
                std::ceil(work / (100 * work_per_second)), ", or use another method"})};
    }
    Estimate result{0, epsilon, accuracy_.delta, Guarantee::proven};
    if (!is_forecast()) {
      const Hypergraph hypergraph{std::move(problem), static_cast<Variable>(regime.variables),
                                  context.watch};
      result.log_count = median_of_means(hypergraph, schedule, settings, estimates, context);
    }
    accept(result, "paper", context);
  }

  bool accept(const std::optional<Estimate>& estimate, std::string_view method,
              const Context& context) {
    if (!estimate) return false;
    estimate_ = estimate;
    context.note_method(method);
    return true;
  }

  Accuracy accuracy_;
  LowerBound bound_;
  std::optional<Estimate> estimate_;
};

}  // namespace lllsat::detail
