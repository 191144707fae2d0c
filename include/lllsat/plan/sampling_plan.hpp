#pragma once

// Chooses a sampler for what search did not compile: the strongest that costs little more.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "lllsat/chain/marked_dynamics.hpp"
#include "lllsat/chain/paper_sampler.hpp"
#include "lllsat/chain/sliced_glauber.hpp"
#include "lllsat/checks/convergence.hpp"
#include "lllsat/perfect/perfect_sampler.hpp"
#include "lllsat/perfect/rejection.hpp"
#include "lllsat/plan/plan.hpp"

namespace lllsat::detail {

class SamplingPlan final : public Plan {
 public:
  struct Route {
    std::unique_ptr<Source> source;
    std::span<const Variable> origin;  ///< empty when it samples every variable
    Guarantee guarantee;
    std::string_view method;
  };

  explicit SamplingPlan(const Job& /*job*/) {}

  [[nodiscard]] const std::vector<Route>& routes() const { return routes_; }
  [[nodiscard]] Guarantee guarantee() const {
    Guarantee weakest = Guarantee::exact;
    for (const Route& route : routes_) weakest = std::min(weakest, route.guarantee);
    return weakest;
  }

 private:
  [[nodiscard]] bool favours_search() const override { return false; }

  bool take_early(const Part& part, const Context& context) override {
    // About what the bounding chain would cost, or for a small part a millisecond.
    return add(try_rejection(part.problem, std::max(1e5, 1000 * trial_cost(part.problem)), context),
               part, Guarantee::exact, "rejection", context);
  }

  void take_rest(const Job& job, const Part& rest, const Context& context) override {
    const Method method = job.options.method;
    const bool weak_will_do =
        job.options.require <= Guarantee::empirical && method != Method::perfect;
    if (!weak_will_do && (method == Method::fast || method == Method::marked)) {
      throw GaveUp{"this method gives only empirical samples"};
    }
    if (method == Method::marked) {
      const auto [dynamics, length] = fit_marked_chain(rest.problem, context);
      add(std::make_unique<MarkedSource>(dynamics, length), rest, Guarantee::empirical,
          "marked chain", context);
      return;
    }
    if (method == Method::perfect && take_early(rest, context)) return;
    context.watch.report("laying out the chains");
    const auto rows = std::make_shared<const Rows>(make_rows(rest.problem, context));
    if (method != Method::fast) {
      const double max_depth = weak_will_do ? 200 : std::clamp(2000 * context.effort, 200.0, 1e6);
      if (add(try_bounding(rows, static_cast<std::size_t>(max_depth), context), rest,
              Guarantee::exact, "bounding chain", context))
        return;
    }
    if (!weak_will_do) {
      if (add(try_rejection(rest.problem, context.budget(10), context), rest, Guarantee::exact,
              "rejection", context))
        return;
      throw GaveUp{
          "no exact or proven sampler applies: rejection is too slow and the bounding chain does "
          "not coalesce"};
    }
    const auto chains = std::make_shared<const SlicedGlauber>(rows, context);
    const RunLength length = measure_convergence(*chains, context.budget(pilot_seconds), context);
    add(std::make_unique<ChainSource>(chains, length), rest, Guarantee::empirical, "glauber chains",
        context);
  }

  void follow_paper(const Job& job, Problem problem, const Regime& regime,
                    const Context& context) override {
    const Hypergraph hypergraph{std::move(problem), static_cast<Variable>(regime.variables),
                                context.watch};
    const PaperSettings settings = paper_settings(regime, std::min(job.options.epsilon, 0.5));
    add(std::make_unique<PaperSource>(hypergraph, settings, context), {}, Guarantee::proven,
        "paper", context);
  }

  bool add(std::unique_ptr<Source> source, const Part& part, Guarantee guarantee,
           std::string_view method, const Context& context) {
    if (!source) return false;
    routes_.push_back({std::move(source), part.origin, guarantee, method});
    context.note_method(method);
    return true;
  }

  std::vector<Route> routes_;
};

}  // namespace lllsat::detail
