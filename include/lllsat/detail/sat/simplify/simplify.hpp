#pragma once

// Simplification that keeps the weighted, projected count and the law of the shown variables. Each
// technique has a header of its own; this one decides their order and shares out the work.

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/backbone.hpp"
#include "lllsat/detail/sat/simplify/completion.hpp"
#include "lllsat/detail/sat/simplify/definability.hpp"
#include "lllsat/detail/sat/simplify/equivalences.hpp"
#include "lllsat/detail/sat/simplify/kept_sums.hpp"
#include "lllsat/detail/sat/simplify/parity.hpp"
#include "lllsat/detail/sat/simplify/partition.hpp"
#include "lllsat/detail/sat/simplify/reduction.hpp"
#include "lllsat/detail/sat/simplify/resolution.hpp"
#include "lllsat/detail/sat/simplify/screen.hpp"
#include "lllsat/detail/sat/simplify/subsumption.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"

namespace lllsat::detail {

struct SimplifyOptions {
  /// If false, a shown variable is removed only when it is fixed, free or equal to another, so
  /// that no image is `eliminated`.
  bool eliminate = true;
  /// For what is not linear in the formula, in units of about 10 ns.
  std::uint64_t work = 100'000'000;
};

class Simplifier {
 public:
  [[gnu::noinline, gnu::cold]] Simplifier(const Problem& problem, const SimplifyOptions& options,
                                          const Watch& watch)
      : size_(problem.variables + problem.clauses.items().size()),
        options_(options),
        formula_(problem, watch),
        resolution_(formula_, options.eliminate),
        sums_(problem.sums, problem.variables) {}

  Workspace& run() {
    apply_techniques();
    update_sums();
    return formula_;
  }

  /// After `run`.
  std::vector<Sum> take_sums() { return sums_.take(); }

 private:
  void update_sums() { sums_.update(formula_, formula_.meter().after(options_.work / 16)); }

  [[gnu::noinline, gnu::cold]] void apply_techniques() {
    formula_.propagate();
    update_sums();
    settle();
    if (options_.eliminate && !formula_.refuted()) ParityParts::solve(formula_, options_.work / 2);
    if (formula_.refuted() || !has_structure()) return;
    const std::size_t before = formula_.history().steps.size();
    fix_backbone(formula_, std::min(options_.work / 8, 200 * size_));
    if (formula_.history().steps.size() != before) settle();
    if (!formula_.refuted()) determine_by_search(formula_, options_.work / 2);
  }

  // The local rules, to a fixed point. A few rounds nearly always reach it.
  void settle() {
    const std::uint64_t limit =
        formula_.meter().after(saturating_sum(200 * size_, options_.work / 16));
    for (bool first = true; !formula_.refuted() && formula_.meter().work() < limit; first = false) {
      const std::uint32_t before = formula_.clause_end();
      Equivalences::substitute(formula_);
      if (formula_.refuted()) return;
      determine_by_gates(formula_, limit);
      Completion::run(formula_, !first, limit);
      if (!first) subsumption_.run(formula_, limit);
      resolution_.run(limit);
      if (!first && formula_.clause_end() == before) return;
    }
  }

  // Without binary clauses or hidden variables a solver is unlikely to find anything cheaply.
  bool has_structure() {
    if (options_.work == 0) return false;
    for (std::uint32_t index = 0; index < formula_.clause_end(); ++index) {
      if (!formula_.is_removed(index) && formula_.clause(index).size() == 2) return true;
    }
    return !hidden_variables(formula_).empty();
  }

  std::uint64_t size_;
  SimplifyOptions options_;
  Workspace formula_;
  Subsumption subsumption_;
  Resolution resolution_;
  KeptSums sums_;
};

[[gnu::noinline]] inline Reduction simplify(Problem problem, const SimplifyOptions& options,
                                            const Watch& watch) {
  for (std::size_t code = 0; code < problem.weights.size() && !problem.hidden.empty(); ++code) {
    if (problem.hidden[code / 2] != 0) problem.weights[code] = 1;
  }
  History history;
  const bool plain = is_plain(problem, options.eliminate, watch);
  if (!plain) {
    Simplifier simplifier{problem, options, watch};
    problem.clauses = {};
    Workspace& formula = simplifier.run();
    if (formula.refuted()) return Partition::unsatisfiable();
    Problem simplified = formula.take_problem();
    simplified.weights = std::move(problem.weights);
    simplified.sums = simplifier.take_sums();
    problem = std::move(simplified);
    history = std::move(formula.history());
  }
  // A repeated clause costs only time. In a huge plain formula, looking for one costs more.
  if (!plain || problem.clauses.size() <= 4'000'000) drop_duplicates(problem.clauses, watch);
  return Partition::of(std::move(problem), std::move(history), watch);
}

}  // namespace lllsat::detail
