#pragma once

// Lists solutions with a solver. It walks the tree of decisions on the shown variables, and enters
// a branch only with a solution in hand. No clause is added for what has been listed, so the memory
// does not grow with their number.

#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/sat/solver/witness.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class SolutionWalk {
 public:
  /// `problem` must outlive this.
  SolutionWalk(const Problem& problem, const Watch& watch) : witness_(problem, watch) {
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      all_.push_back(variable);
      if (!problem.is_hidden(variable)) shown_.push_back(variable);
    }
  }

  /// Moves to a solution whose shown values are new, within `work`. After any verdict but
  /// `satisfiable`, the walk is over.
  Verdict next(std::uint64_t work) {
    const std::uint64_t limit = witness_.propagator().meter().after(work);
    if (steps_++ == 0) {
      const Verdict verdict = witness_.start(limit);
      if (verdict != Verdict::satisfiable) return verdict;
      witness_.abandon();
      return descend(0);
    }
    for (; !decisions_.empty(); decisions_.pop_back()) {
      Decision& last = decisions_.back();
      if (last.is_flipped) continue;
      last.is_flipped = true;
      witness_.propagator().backtrack(decisions_.size() - 1);
      const Verdict verdict = witness_.flip(shown_[last.place], all_, limit);
      if (verdict == Verdict::satisfiable) return descend(last.place + 1);
      if (verdict == Verdict::undecided) return verdict;
    }
    return Verdict::unsatisfiable;
  }

  /// The variables that the last step set anew.
  [[nodiscard]] std::span<const Variable> changed() const {
    return steps_ == 1 ? std::span<const Variable>{all_} : witness_.flipped();
  }
  [[nodiscard]] Literal literal(Variable variable) const { return witness_.literal(variable); }

 private:
  struct Decision {
    std::size_t place;  // among the shown variables
    bool is_flipped;
  };

  Verdict descend(std::size_t place) {
    for (; place < shown_.size(); ++place) {
      if (witness_.propagator().is_set(shown_[place])) continue;
      decisions_.push_back({place, false});
      witness_.follow(shown_[place]);
    }
    return Verdict::satisfiable;
  }

  Witness witness_;
  Array<Variable> all_;
  Array<Variable> shown_;
  Array<Decision> decisions_;  // each has a level of its own
  std::uint64_t steps_ = 0;
};

}  // namespace lllsat::detail
