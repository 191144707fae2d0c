#pragma once

// The planner: simplify, split, and set the dial for each part. Parts that exact search finishes
// within a budget fitted to their shape become circuits. The rest go to the chains together; if
// those fail, search goes on from where it stopped. Only counted work decides, never the clock.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/formula/regime.hpp"
#include "lllsat/plan/job.hpp"
#include "lllsat/plan/part_search.hpp"
#include "lllsat/simplify/simplify.hpp"

namespace lllsat::detail {

/// Seconds that the convergence pilot may take before search is given the rest of the effort.
inline constexpr double pilot_seconds = 2;

struct PlanOptions {
  std::span<const int> assumptions{};
  bool eliminate = true;  ///< may simplification remove variables that the others define?
  bool patient = true;    ///< may search go on for long when the chains fail?
  bool forecast = false;  ///< stop once the method is known
};

/// A formula prepared for sampling or for counting; subclasses supply the chains for each.
class Plan {
 public:
  Plan() = default;
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;
  Plan(Plan&&) = delete;
  Plan& operator=(Plan&&) = delete;
  virtual ~Plan() = default;

  /// Call once. If nothing earns the required guarantee, `failure` says why.
  void prepare(const Job& job, const PlanOptions& options, const Watch& watch) {
    const Context context = job.context(watch, statistics_);
    forecast_ = options.forecast;
    try {
      watch.report("simplifying");
      Problem problem = job.problem(options.assumptions, watch);
      variables_ = problem.variables;
      if (job.options.method == Method::paper && !is_trivial(problem)) {
        followed_paper_ = true;
        follow_paper(job, std::move(problem), paper_regime(job, options, watch), context);
        return;
      }
      const bool eliminate = options.eliminate && job.options.method != Method::marked;
      reduction_ = simplify(std::move(problem), {.eliminate = eliminate}, watch);
      unsatisfiable_ = reduction_.unsatisfiable();
      statistics_.parts = parts().size();
      circuits_.resize(parts().size());
      solve_parts(job, options.patient, context);
    } catch (const GaveUp& failure) {
      failure_ = failure;
    } catch (const std::bad_alloc&) {
      throw GaveUp{"the machine ran out of memory"};  // not kept: a later call may have more
    }
  }

  [[nodiscard]] const std::optional<GaveUp>& failure() const { return failure_; }
  /// Whether no assignment of positive weight is a solution.
  [[nodiscard]] bool unsatisfiable() const { return unsatisfiable_; }
  [[nodiscard]] Variable variables() const { return variables_; }
  [[nodiscard]] const Reduction& reduction() const { return reduction_; }
  [[nodiscard]] const std::vector<Part>& parts() const { return reduction_.parts(); }
  /// Null for a part that was not compiled.
  [[nodiscard]] const Circuit* circuit(std::size_t part) const {
    return part < circuits_.size() ? circuits_[part].get() : nullptr;
  }
  [[nodiscard]] bool is_all_circuits() const {
    return !failure_ && !followed_paper_ &&
           std::find(circuits_.begin(), circuits_.end(), nullptr) == circuits_.end();
  }
  [[nodiscard]] const Statistics& statistics() const { return statistics_; }

 protected:
  /// Whether the alternatives to search are costly or weak enough to look hard for a narrow order.
  [[nodiscard]] virtual bool favours_search() const { return true; }
  /// May deal with a part before any search, if that is exact and cheap.
  virtual bool take_early(const Part& part, const Context& context) = 0;
  /// Deals with all that search left, or throws GaveUp. It may be called again with less.
  virtual void take_rest(const Job& job, const Part& rest, const Context& context) = 0;
  /// Takes a whole problem that is inside the paper's regime, or throws GaveUp.
  virtual void follow_paper(const Job& job, Problem problem, const Regime& regime,
                            const Context& context) = 0;

  [[nodiscard]] bool is_forecast() const { return forecast_; }

 private:
  static bool is_trivial(const Problem& problem) {
    for (std::size_t clause = 0; clause < problem.clauses.size(); ++clause) {
      if (problem.clauses[clause].empty()) return true;
    }
    return problem.clauses.empty();
  }

  static Regime paper_regime(const Job& job, const PlanOptions& options, const Watch& watch) {
    if (!job.tables.literals.empty() || job.formula->projection() || job.formula->xor_count() > 0 ||
        !job.options.assumptions.empty() || !options.assumptions.empty()) {
      throw GaveUp{
          "the paper's theorem covers no literal weights, projection, xors or assumptions; use "
          "another method"};
    }
    if (job.options.require == Guarantee::exact)
      throw GaveUp{"the paper's method is proven, not exact; use another method"};
    Regime regime = regime_of(lower(*job.formula, {}, watch));
    if (const Condition* condition = regime.failed()) {
      throw GaveUp{text({"outside the paper's regime: ", condition->inequality, " fails by ",
                         -condition->slack, " with k = ", regime.min_width,
                         ", d = ", regime.max_degree, "; use another method"})};
    }
    return regime;
  }

  void solve_parts(const Job& job, bool patient, const Context& context) {
    const Method method = job.options.method;
    const bool may_search = method == Method::automatic || method == Method::compile;
    PartSearch search{parts(), circuits_, context};
    for (std::size_t index = 0; index < parts().size(); ++index) {
      const Part& part = parts()[index];
      if (method == Method::automatic && !part.small && suits_chains(part) &&
          take_early(part, context))
        continue;
      search.add(index, may_search && !part.small
                            ? shape_of(part.problem, favours_search(), context.watch)
                            : Shape{});
    }
    if (may_search) search.run(&Shape::first_try);
    // The first failure may be the fault of one part, which a longer search can take away.
    for (bool again = may_search && patient; !search.unsatisfiable(); again = false) {
      const std::vector<const Part*> open = search.open();
      if (open.empty()) return;
      try {
        return hand_over(job, open, context);
      } catch (GaveUp& failure) {
        if (again && search.may_have_solutions()) search.run(&Shape::last_try);
        if (search.unsatisfiable() || search.open().size() < open.size()) continue;
        failure.reason += !may_search ? "; try more effort, or the automatic method"
                          : search.ran_out_of_memory()
                              ? "; exact search reached the memory limit; raise it"
                              : "; exact search did not finish; try more effort";
        throw;
      }
    }
    unsatisfiable_ = true;
  }

  static bool suits_chains(const Part& part) {
    return part.problem.hidden.empty() && !has_negative(part.problem.weights);
  }

  void hand_over(const Job& job, const std::vector<const Part*>& open, const Context& context) {
    if (job.options.method == Method::compile) throw GaveUp{"only exact search was allowed"};
    for (const Part* part : open) {
      if (suits_chains(*part)) continue;
      throw GaveUp{part->problem.hidden.empty() ? "chains cannot take negative weights"
                                                : "chains cannot take a projection that is not "
                                                  "shown to determine the other variables"};
    }
    if (open.size() > 1) merged_ = merge(open, context.watch);
    take_rest(job, open.size() > 1 ? merged_ : *open[0], context);
  }

  static Part merge(const std::vector<const Part*>& open, const Watch& watch) {
    const bool weighted = std::any_of(
        open.begin(), open.end(), [](const Part* part) { return !part->problem.weights.empty(); });
    Part all;
    for (const Part* part : open) {
      const Problem& problem = part->problem;
      for (std::size_t clause = 0; clause < problem.clauses.size(); ++clause) {
        watch.poll_at(all.problem.clauses.size());
        for (const Literal literal : problem.clauses[clause])
          all.problem.clauses.push({literal.code + 2 * all.problem.variables});
        all.problem.clauses.close();
      }
      for (std::uint32_t code = 0; weighted && code < 2 * problem.variables; ++code)
        all.problem.weights.push_back(problem.weight({code}));
      all.problem.variables += problem.variables;
      all.origin.insert(all.origin.end(), part->origin.begin(), part->origin.end());
    }
    return all;
  }

  Reduction reduction_;
  std::vector<std::unique_ptr<Circuit>> circuits_;  // by part
  Part merged_;
  Statistics statistics_;
  std::optional<GaveUp> failure_;
  Variable variables_ = 0;
  bool unsatisfiable_ = false;
  bool forecast_ = false;
  bool followed_paper_ = false;
};

}  // namespace lllsat::detail
