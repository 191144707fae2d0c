#pragma once

// Simplification for a part on which the quick kind was not enough. It goes in rounds, each with
// the work that the caller now thinks it deserves, and aims at few shown variables and few clauses.
// Shown variables that others determine become hidden, so the result suits hashing and not search.

#include <cstddef>
#include <cstdint>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/backbone.hpp"
#include "lllsat/detail/sat/simplify/determining_set.hpp"
#include "lllsat/detail/sat/simplify/equivalences.hpp"
#include "lllsat/detail/sat/simplify/probing.hpp"
#include "lllsat/detail/sat/simplify/resolution.hpp"
#include "lllsat/detail/sat/simplify/subsumption.hpp"
#include "lllsat/detail/sat/simplify/vivification.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"

namespace lllsat::detail {

class Deepening {
 public:
  /// Hides the outputs of gates, within `work`. `watch` must outlive this object, which stays where
  /// it is made.
  [[gnu::noinline, gnu::cold]] Deepening(const Problem& problem, std::uint64_t work,
                                         const Watch& watch)
      : formula_(problem, watch), resolution_(formula_, false) {
    formula_.propagate();
    if (!formula_.refuted()) hide_gate_outputs(formula_, work);
  }

  [[nodiscard]] Workspace& formula() { return formula_; }
  /// The shown variables that are in some clause.
  [[nodiscard]] std::size_t shown() const {
    std::size_t count = 0;
    for (Variable variable = 0; variable < formula_.variables(); ++variable)
      count += formula_.role(variable) == Role::shown && formula_.degree(variable) > 0 ? 1U : 0U;
    return count;
  }
  /// Whether more work would find nothing more, or the last round found next to nothing.
  [[nodiscard]] bool is_exhausted() const {
    return formula_.refuted() || (has_backbone_ && is_minimal_) || was_fruitless_;
  }
  /// Whether the last round found next to nothing. The first does not count.
  [[nodiscard]] bool was_fruitless() const { return was_fruitless_; }

  /// Gives `work` to one job of the solver, and at most as much to the local rules. True if that
  /// ends a round.
  [[gnu::noinline, gnu::cold]] bool step(std::uint64_t work) {
    if (formula_.refuted()) return true;
    if (next_ == Job::shrink) {
      shrink(work);
      next_ = Job::backbone;
      return false;
    }
    if (next_ == Job::backbone && !has_backbone_) {
      // Padoa's test is far cheaper once the backbone is gone, so this goes on while it gains.
      const double before = literals();
      has_backbone_ = fix_backbone(formula_, work);
      if (literals() < before) shrink(work);
      if (literals() >= (1 - least_backbone_gain) * before) next_ = Job::padoa;
      return false;
    }
    const std::size_t before = shown();
    if (!is_minimal_) is_minimal_ = hide_determined(formula_, work);
    if (shown() < before) shrink(work);
    was_fruitless_ =
        rounds_++ > 0 && shown() >= last_shown_ && literals() >= (1 - least_gain) * last_literals_;
    last_shown_ = shown();
    last_literals_ = literals();
    next_ = Job::backbone;
    return true;
  }

 private:
  enum class Job : std::uint8_t { shrink, backbone, padoa };

  // Another pass of the local rules, or of the backbone, pays only if the last one removed such a
  // share of the literals.
  static constexpr double least_gain = 0.03;
  static constexpr double least_backbone_gain = 0.2;

  [[nodiscard]] double literals() const {
    std::size_t sum = 0;
    for (Variable variable = 0; variable < formula_.variables(); ++variable)
      sum += formula_.degree(variable);
    return static_cast<double>(sum);
  }

  void settle(std::uint64_t limit) {
    for (int pass = 0; pass < 2 && !formula_.refuted(); ++pass) {
      Equivalences::substitute(formula_);
      subsumption_.run(formula_, limit);
      resolution_.run(limit);
    }
  }

  [[gnu::noinline, gnu::cold]] void shrink(std::uint64_t work) {
    const std::uint64_t limit = formula_.meter().after(work);
    settle(limit);
    while (!formula_.refuted() && formula_.meter().work() < limit) {
      const double before = literals();
      probe(formula_, work / 4);
      settle(limit);
      if (!formula_.refuted()) vivify(formula_, work / 4);
      settle(limit);
      if (literals() >= (1 - least_gain) * before) return;
    }
  }

  Workspace formula_;
  Subsumption subsumption_;
  Resolution resolution_;
  bool has_backbone_ = false;
  bool is_minimal_ = false;
  Job next_ = Job::shrink;
  unsigned rounds_ = 0;
  // After the last of them.
  std::size_t last_shown_ = 0;
  double last_literals_ = 0;
  bool was_fruitless_ = false;
};

}  // namespace lllsat::detail
