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
#include "lllsat/plan/shape.hpp"
#include "lllsat/search/compiler.hpp"
#include "lllsat/search/solver.hpp"
#include "lllsat/simplify/simplify.hpp"

namespace lllsat::detail {

/// Seconds that the convergence pilot may take before search is given the rest of the effort.
inline constexpr double pilot_seconds = 2;

struct PlanOptions {
  std::span<const int> assumptions{};
  bool eliminate = true;  ///< may simplification remove variables that the others define?
  bool forecast = false;  ///< stop once the method is known, and skip the long last search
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
      solve_parts(job, context);
    } catch (const GaveUp& failure) {
      failure_ = failure;
    } catch (const std::bad_alloc&) {
      failure_ = GaveUp{"the machine ran out of memory"};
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
  struct Open {
    std::size_t part;
    Shape shape;
    std::unique_ptr<Compiler> compiler;
    bool out_of_memory = false;
  };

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

  void solve_parts(const Job& job, const Context& context) {
    const Method method = job.options.method;
    const bool may_search = method == Method::automatic || method == Method::compile;
    std::vector<Open> open;
    for (std::size_t index = 0; index < parts().size(); ++index) {
      const Part& part = parts()[index];
      if (method == Method::automatic && !part.small && suits_chains(part) &&
          take_early(part, context))
        continue;
      open.push_back({index,
                      may_search && !part.small
                          ? shape_of(part.problem, favours_search(), context.watch)
                          : Shape{},
                      nullptr});
    }
    if (may_search) search(open, &Shape::first_try, context);
    // The first failure may be the fault of one part, which a longer search can take away.
    for (bool again = may_search && !forecast_; !open.empty() && !unsatisfiable_; again = false) {
      try {
        return hand_over(job, open, context);
      } catch (GaveUp& failure) {
        const std::size_t before = open.size();
        if (again && may_have_solutions(open, context)) search(open, &Shape::last_try, context);
        if (unsatisfiable_) return;
        if (open.size() < before) continue;
        if (may_search) failure.reason += search_note(open);
        failure.reason +=
            may_search ? "; try more effort" : "; try more effort, or the automatic method";
        throw;
      }
    }
  }

  static const char* search_note(const std::vector<Open>& open) {
    const bool memory = std::any_of(open.begin(), open.end(),
                                    [](const Open& entry) { return entry.out_of_memory; });
    return memory ? "; exact search reached the memory limit" : "; exact search did not finish";
  }

  static bool suits_chains(const Part& part) {
    return part.problem.hidden.empty() && !has_negative(part.problem.weights);
  }

  void hand_over(const Job& job, const std::vector<Open>& open, const Context& context) {
    if (job.options.method == Method::compile) throw GaveUp{"only exact search was allowed"};
    for (const Open& entry : open) {
      const Part& part = parts()[entry.part];
      if (suits_chains(part)) continue;
      throw GaveUp{part.problem.hidden.empty() ? "chains cannot take negative weights"
                                               : "chains cannot take a projection that is not "
                                                 "shown to determine the other variables"};
    }
    if (open.size() > 1) merged_ = merge(open, context.watch);
    take_rest(job, open.size() > 1 ? merged_ : parts()[open[0].part], context);
  }

  [[nodiscard]] Part merge(const std::vector<Open>& open, const Watch& watch) const {
    const bool weighted = std::any_of(open.begin(), open.end(), [&](const Open& entry) {
      return !parts()[entry.part].problem.weights.empty();
    });
    Part all;
    for (const Open& entry : open) {
      const Problem& problem = parts()[entry.part].problem;
      for (std::size_t clause = 0; clause < problem.clauses.size(); ++clause) {
        watch.poll_at(all.problem.clauses.size());
        for (const Literal literal : problem.clauses[clause])
          all.problem.clauses.push({literal.code + 2 * all.problem.variables});
        all.problem.clauses.close();
      }
      for (std::uint32_t code = 0; weighted && code < 2 * problem.variables; ++code) {
        all.problem.weights.push_back(problem.weight({code}));
      }
      all.problem.variables += problem.variables;
      all.origin.insert(all.origin.end(), parts()[entry.part].origin.begin(),
                        parts()[entry.part].origin.end());
    }
    return all;
  }

  // A part's share of a budget: by its size, but never so little that a few parts starve.
  static double share(const Open& entry, const std::vector<Open>& open, double literals) {
    return std::max(entry.shape.literals / std::max(literals, 1.0),
                    1 / static_cast<double>(open.size()));
  }
  static double literals_of(const std::vector<Open>& open) {
    double sum = 0;
    for (const Open& entry : open) sum += entry.shape.literals;
    return sum;
  }
  static std::uint64_t as_work(double work) {
    return static_cast<std::uint64_t>(std::min(work, 1e18));
  }

  // Gives each open part so many `seconds` of search, and removes those that finish.
  void search(std::vector<Open>& open, double (Shape::*seconds)() const, const Context& context) {
    const double literals = literals_of(open);
    for (Open& entry : open) {
      const Part& part = parts()[entry.part];
      const double part_share = share(entry, open, literals);
      const double work = part.small ? context.budget(40) + 1e4 * part.problem.variables
                                     : context.budget((entry.shape.*seconds)()) * part_share +
                                           entry.shape.linear_work();
      if (entry.out_of_memory || unsatisfiable_) continue;
      if (!entry.compiler) {
        const double memory = static_cast<double>(context.memory_limit) * std::min(part_share, 1.0);
        entry.compiler = std::make_unique<Compiler>(part.problem, as_work(memory), context.watch);
      }
      compile(entry, as_work(work), context.watch);
    }
    std::erase_if(open, [&](const Open& entry) { return circuits_[entry.part] != nullptr; });
  }

  void compile(Open& entry, std::uint64_t work, const Watch& watch) {
    constexpr std::uint64_t slice = 10'000'000;
    Compilation state = Compilation::out_of_work;
    for (std::uint64_t done = 0; done < work && state == Compilation::out_of_work; done += slice) {
      watch.report("exact search", done / slice, work / slice + 1);
      state = entry.compiler->run(std::min(slice, work - done));
    }
    entry.out_of_memory = state == Compilation::out_of_memory;
    if (state != Compilation::finished) return;
    const auto& circuit = circuits_[entry.part] = std::make_unique<Circuit>(entry.compiler->take());
    entry.compiler.reset();
    unsatisfiable_ = circuit->unsatisfiable();
    statistics_.circuit_nodes += circuit->size();
    note_method(statistics_, "circuit");
  }

  // A solver may prove a part unsatisfiable. If it cannot even find a solution, counting is
  // hopeless.
  bool may_have_solutions(const std::vector<Open>& open, const Context& context) {
    const double literals = literals_of(open);
    if (64 * literals > static_cast<double>(context.memory_limit)) return false;
    bool all = true;
    for (const Open& entry : open) {
      context.watch.report("solving");
      Solver solver{parts()[entry.part].problem, context.watch};
      const Verdict verdict =
          solver.solve({}, as_work(context.budget(8) * share(entry, open, literals)));
      unsatisfiable_ = verdict == Verdict::unsatisfiable;
      if (unsatisfiable_) return false;
      all = all && verdict == Verdict::satisfiable;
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
