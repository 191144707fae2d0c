#pragma once

// One solution of the whole problem, kept in step with a growing and shrinking set of decisions.
//
// A decision that agrees with it needs no search at all. One that disagrees flips a few variables,
// and only clauses that lose a literal by those flips can break. Propagation mends the binary ones;
// each other one is mended by a further decision. So the usual cost is local, and a full search is
// started only when the mending keeps running into conflicts.

#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/flat_lists.hpp"

namespace lllsat::detail {

class Witness {
 public:
  /// `problem` must outlive this object.
  [[gnu::noinline]] Witness(const Problem& problem, const Watch& watch)
      : problem_(&problem),
        solver_(problem, watch),
        occurrences_(occurrences(problem, watch)),
        values_(problem.variables) {}

  [[nodiscard]] Solver& solver() { return solver_; }
  [[nodiscard]] Propagator& propagator() { return solver_.propagator(); }
  [[nodiscard]] const Propagator& propagator() const { return solver_.propagator(); }
  /// The literal of `variable` that is true in the solution.
  [[nodiscard]] Literal literal(Variable variable) const {
    return Literal::of(variable, values_[variable] == 0);
  }
  /// The variables that the last successful `flip` changed.
  [[nodiscard]] std::span<const Variable> flipped() const { return flipped_; }

  /// Finds the first solution. Like `flip`, it gives up when the meter reads `limit`, and goes on
  /// if it is called again.
  Verdict start(std::uint64_t limit) {
    const std::uint64_t done = solver_.work_done();
    return conclude(solver_.solve({}, limit > done ? limit - done : 0));
  }

  /// Opens a level in which the unset `variable` has its value in the solution.
  void follow(Variable variable) {
    propagator().decide(literal(variable));
    propagator().restore_units();
    propagator().propagate();
  }

  /// Opens a level in which the unset `variable` has the other value, and moves to a solution that
  /// agrees, if there is one. No clause that is still open may join `scope`, which holds the
  /// variable, to the rest. The level stays open whatever the verdict.
  [[gnu::noinline]] Verdict flip(Variable variable, std::span<const Variable> scope,
                                 std::uint64_t limit) {
    if (searching_) return conclude(solver_.search(floor_, limit));
    propagator().tidy();
    first_new_ = propagator().trail().size();
    propagator().decide(~literal(variable));
    return move(scope, limit);
  }

  /// Undoes every decision, makes `decisions`, and moves to a solution that agrees, if there is
  /// one. `all` lists every variable.
  [[gnu::noinline]] Verdict agree(std::span<const Literal> decisions, std::span<const Variable> all,
                                  std::uint64_t limit) {
    abandon();
    propagator().tidy();
    first_new_ = propagator().trail().size();
    for (const Literal decision : decisions) {
      if (propagator().is_true(decision)) continue;
      if (propagator().is_false(decision)) return Verdict::unsatisfiable;
      propagator().decide(decision);
      if (!propagator().propagate()) return Verdict::unsatisfiable;
    }
    return move(all, limit);
  }

  /// Goes back to the solution before the last successful `flip`, once its level is undone.
  void undo_flip() {
    for (const Variable variable : flipped_) values_[variable] ^= 1U;
  }

  /// Undoes every decision, and drops a `flip` that is undecided.
  void abandon() {
    searching_ = false;
    propagator().backtrack(0);
    propagator().restore_units();
    propagator().propagate();
  }

 private:
  static constexpr int max_attempts = 4;

  // To a solution that agrees with the decisions, of which those from `first_new_` on may not hold.
  Verdict move(std::span<const Variable> scope, std::uint64_t limit) {
    floor_ = propagator().level();
    if (!propagator().restore_units()) return Verdict::unsatisfiable;
    for (int attempt = 0; attempt < max_attempts; ++attempt) {
      if (mend()) return conclude(Verdict::satisfiable);
      if (!solver_.learn(floor_)) return Verdict::unsatisfiable;
    }
    while (!propagator().propagate()) {
      if (!solver_.learn(floor_)) return Verdict::unsatisfiable;
    }
    propagator().backtrack(floor_);
    solver_.confine(scope);
    for (const Variable member : scope) solver_.set_phase(member, values_[member] != 0);
    return conclude(solver_.search(floor_, limit));
  }

  Verdict conclude(Verdict verdict) {
    searching_ = verdict == Verdict::undecided;
    if (verdict != Verdict::satisfiable) return verdict;
    flipped_.clear();
    for (const Literal set : propagator().trail().subspan(first_new_)) {
      if (set == literal(set.variable())) continue;
      values_[set.variable()] ^= 1U;
      flipped_.push_back(set.variable());
    }
    propagator().backtrack(floor_);
    return verdict;
  }

  // Decides until the trail, completed by the old solution, is a solution. False on a conflict.
  bool mend() {
    Propagator& state = propagator();
    if (!state.propagate()) return false;
    for (std::size_t next = first_new_; next < state.trail().size(); ++next) {
      const Literal lost = ~state.trail()[next];
      if (lost != literal(lost.variable())) continue;
      for (const std::uint32_t index : occurrences_[lost.code]) {
        if (!mend_clause(problem_->clauses[index])) return false;
      }
    }
    return true;
  }

  bool mend_clause(std::span<const Literal> clause) {
    Propagator& state = propagator();
    state.meter().charge(4 + 2 * clause.size());
    Literal best;
    std::size_t least_harm = ~std::size_t{0};
    for (const Literal candidate : clause) {
      if (state.is_false(candidate)) continue;
      if (state.is_true(candidate) || candidate == literal(candidate.variable())) return true;
      const std::size_t harm = occurrences_[(~candidate).code].size();
      if (harm < least_harm) {
        least_harm = harm;
        best = candidate;
      }
    }
    state.decide(best);
    return state.propagate();
  }

  const Problem* problem_;
  Solver solver_;
  FlatLists<std::uint32_t> occurrences_;
  Array<std::uint8_t> values_;
  Array<Variable> flipped_;
  std::size_t floor_ = 0;
  std::size_t first_new_ = 0;  // on the trail
  bool searching_ = false;
};

}  // namespace lllsat::detail
