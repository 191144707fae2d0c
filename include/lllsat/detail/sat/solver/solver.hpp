#pragma once

// Conflict-driven clause learning: branch on the variable most active in recent conflicts, give it
// the value it last had, and restart on Luby's schedule. A search can be confined to some variables
// and to the levels above a floor, which is how the compiler asks about one component.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/learner.hpp"
#include "lllsat/detail/sat/solver/propagator.hpp"
#include "lllsat/detail/sat/solver/variable_heap.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

enum class Verdict : std::uint8_t { satisfiable, unsatisfiable, undecided };

/// Looks for one solution of a Problem's clauses, of which it keeps a copy. Weights play no part.
class Solver {
 public:
  [[gnu::noinline]] Solver(const Problem& problem, const Watch& watch)
      : watch_(std::make_unique<Watch>(watch)),
        propagator_(problem, *watch_),
        learner_(problem.variables),
        heap_(problem.variables),
        phases_(problem.variables),
        in_scope_(problem.variables),
        conflicts_(problem.variables) {}

  /// Spends about `work` at most. After `undecided`, the same question goes on where it stopped.
  [[gnu::noinline]] Verdict solve(std::span<const Literal> assumptions, std::uint64_t work) {
    const std::uint64_t limit = propagator_.meter().after(work);
    if (!paused_ ||
        !std::equal(assumptions.begin(), assumptions.end(), assumed_.begin(), assumed_.end())) {
      if (!assume(assumptions)) return Verdict::unsatisfiable;
    }
    const Verdict verdict = search(assumed_levels_, limit);
    paused_ = verdict == Verdict::undecided;
    if (verdict == Verdict::satisfiable) save_phases(0);
    return verdict;
  }

  /// The solution, after a verdict of `satisfiable`.
  [[nodiscard]] bool value(Variable variable) const {
    return propagator_.is_true(Literal::of(variable));
  }
  /// The value to try first, until the search finds reason for another.
  void set_phase(Variable variable, bool value) { phases_[variable] = value ? 1 : 0; }
  /// From 0 to 1: the highest is decided first, until conflicts say otherwise.
  void set_priority(Variable variable, double priority) {
    heap_.set_score(variable, priority * reward_);
  }
  [[nodiscard]] std::uint64_t work_done() const { return propagator_.meter().work(); }

  /// The conflicts of the shortest run between restarts.
  void set_restart_unit(std::uint64_t conflicts) { restart_unit_ = conflicts; }
  /// For a solver that outlives the call in which it was made.
  void set_watch(const Watch& watch) { *watch_ = watch; }

  /// Adds a clause of distinct variables for all later calls.
  void add_clause(std::span<const Literal> clause) {
    if (!return_to_root()) return;
    Array<Literal> open;
    for (const Literal literal : clause) {
      if (propagator_.is_true(literal)) return;
      if (!propagator_.is_false(literal)) open.push_back(literal);
    }
    if (open.empty()) contradicted_ = true;
    if (!contradicted_) propagator_.add_clause(open);
  }

  // The rest serves callers that make their own decisions on the propagator.

  [[nodiscard]] Propagator& propagator() { return propagator_; }
  [[nodiscard]] const Propagator& propagator() const { return propagator_; }
  /// By variable: the number of conflicts it took part in, old ones counting less.
  [[nodiscard]] std::span<const float> conflicts() const { return conflicts_; }

  /// From now on `search` decides only these variables.
  [[gnu::noinline]] void confine(std::span<const Variable> scope) {
    heap_.clear();
    for (const Variable variable : scope_) in_scope_[variable] = 0;
    scope_.assign(scope);
    for (const Variable variable : scope_) {
      in_scope_[variable] = 1;
      heap_.insert(variable);
    }
    propagator_.meter().charge(15 * scope.size());
    restarts_ = 1;
    run_length_ = 1;
    run_conflicts_ = 0;
  }

  /// The same for all the variables below `end`.
  [[gnu::noinline]] void confine_below(Variable end) {
    Array<Variable> all(end);
    for (Variable variable = 0; variable < end; ++variable) all[variable] = variable;
    confine(all);
  }

  /// Sets the whole scope without undoing level `floor`, or shows that this cannot be done. Stops
  /// when the meter reads `limit`, and can then be called again.
  [[gnu::noinline]] Verdict search(std::size_t floor, std::uint64_t limit) {
    while (true) {
      if (!propagator_.propagate()) {
        if (!learn(floor)) return Verdict::unsatisfiable;
        ++run_conflicts_;
        continue;
      }
      if (run_conflicts_ >= restart_unit_ * run_length_) restart(floor);
      propagator_.tidy();
      while (!heap_.empty() && propagator_.is_set(heap_.top())) {
        heap_.pop();
        propagator_.meter().charge(30);
      }
      if (heap_.empty()) break;
      if (work_done() >= limit) return Verdict::undecided;
      propagator_.decide(Literal::of(heap_.top(), phases_[heap_.top()] == 0));
    }
    return Verdict::satisfiable;
  }

  /// Undoes the levels above `level`. Their values are the first to be tried again.
  void retreat(std::size_t level) {
    save_phases(level);
    undo(level);
  }

  /// Undoes every decision. False if the clauses are known to have no solution.
  bool return_to_root() {
    paused_ = false;
    undo(0);
    return !contradicted_ && propagator_.restore_units() && propagator_.propagate();
  }

  /// Learns from a conflict and jumps back, at most to `floor`. False if the conflict is there.
  [[gnu::noinline]] bool learn(std::size_t floor) {
    if (propagator_.level() == 0) return false;
    const std::size_t jump = learner_.analyse(propagator_);
    reward(learner_.involved());
    if (propagator_.level() == floor) return false;
    retreat(std::max(jump, floor));
    propagator_.assert_learned();
    return true;
  }

 private:
  bool assume(std::span<const Literal> assumptions) {
    if (!return_to_root()) return false;
    for (const Literal literal : assumptions) {
      if (propagator_.is_false(literal)) return false;
      if (propagator_.is_true(literal)) continue;
      propagator_.decide(literal);
      if (propagator_.propagate()) continue;
      learner_.analyse(propagator_);
      return false;
    }
    assumed_.assign(assumptions);
    assumed_levels_ = propagator_.level();
    if (scope_.size() < phases_.size()) confine_below(static_cast<Variable>(phases_.size()));
    return true;
  }

  void save_phases(std::size_t level) {
    for (const Literal literal : propagator_.trail().subspan(propagator_.end_of(level))) {
      set_phase(literal.variable(), !literal.negated());
    }
  }

  [[gnu::noinline]] void undo(std::size_t level) {
    const auto undone = propagator_.trail().subspan(propagator_.end_of(level));
    for (const Literal literal : undone) {
      if (in_scope_[literal.variable()] != 0) heap_.insert(literal.variable());
    }
    propagator_.meter().charge(8 * undone.size());
    propagator_.backtrack(level);
  }

  // Knuth's reluctant doubling steps through Luby's sequence.
  void restart(std::size_t floor) {
    retreat(floor);
    run_conflicts_ = 0;
    if ((restarts_ & (~restarts_ + 1)) == run_length_) {
      ++restarts_;
      run_length_ = 1;
    } else {
      run_length_ *= 2;
    }
  }

  void reward(std::span<const Variable> variables) {
    for (const Variable variable : variables) {
      heap_.set_score(variable, heap_.score(variable) + reward_);
      conflicts_[variable] += 1;
    }
    propagator_.meter().charge(15 * variables.size());
    reward_ /= 0.95;
    if (reward_ > 1e100) {
      heap_.scale(1e-100);
      reward_ *= 1e-100;
    }
    if (++conflict_count_ % 256 == 0) {
      for (float& count : conflicts_) count = count < 1e-3F ? 0 : count / 2;
      propagator_.meter().charge(conflicts_.size());
    }
  }

  std::unique_ptr<Watch> watch_;  // a copy, which stays put when the solver moves
  Propagator propagator_;
  Learner learner_;
  VariableHeap heap_;  // holds at least the unset variables of the scope
  Array<std::uint8_t> phases_;
  Array<Variable> scope_;
  Array<std::uint8_t> in_scope_;
  Array<float> conflicts_;
  double reward_ = 1;
  std::uint64_t conflict_count_ = 0;
  std::uint64_t restart_unit_ = 100;
  std::uint64_t restarts_ = 1;
  std::uint64_t run_length_ = 1;
  std::uint64_t run_conflicts_ = 0;
  Array<Literal> assumed_;
  std::size_t assumed_levels_ = 0;
  bool paused_ = false;
  bool contradicted_ = false;
};

}  // namespace lllsat::detail
