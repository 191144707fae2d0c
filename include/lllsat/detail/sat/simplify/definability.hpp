#pragma once

// Finds hidden variables that the shown ones determine. Showing such a variable changes no count,
// lets a search branch on it, and lets a chain run on a part that has no other hidden ones.
//
// The output of a gate over determined inputs is determined. The rest go to Padoa's test: take two
// copies of the formula that share the determined variables, and ask whether the copies of a
// variable can differ.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/gates.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

/// The variables that are in some clause and not known to be determined.
inline Array<Variable> hidden_variables(Workspace& formula) {
  Array<Variable> hidden;
  for (Variable variable = 0; variable < formula.variables(); ++variable) {
    if (formula.role(variable) == Role::hidden && formula.degree(variable) > 0) {
      hidden.push_back(variable);
    }
  }
  formula.meter().charge(formula.variables());
  return hidden;
}

/// Marks as determined each hidden output of a gate over determined inputs, among those woken.
class GateClosure {
 public:
  explicit GateClosure(Workspace& formula)
      : formula_(&formula), gates_(formula), is_queued_(formula.variables()) {}

  void wake(Variable variable) {
    if (formula_->role(variable) != Role::hidden || is_queued_[variable] != 0) return;
    is_queued_[variable] = 1;
    queue_.push_back(variable);
  }

  [[gnu::noinline]] void wake_neighbours(Variable variable) {
    for (const bool negated : {false, true}) {
      for (const std::uint32_t index : formula_->holding(Literal::of(variable, negated))) {
        formula_->meter().charge(3 * formula_->clause(index).size());
        for (const Literal literal : formula_->clause(index)) wake(literal.variable());
      }
    }
  }

  /// Each variable as often as it was woken, in that order.
  [[nodiscard]] std::span<const Variable> woken() const { return queue_; }

  /// To a fixed point, or until the meter reads `limit`.
  [[gnu::noinline]] void run(std::uint64_t limit) {
    for (; next_ < queue_.size() && formula_->meter().work() < limit; ++next_) {
      const Variable output = queue_[next_];
      is_queued_[output] = 0;
      if (!gates_.find(output, Role::determined)) continue;
      formula_->set_role(output, Role::determined);
      wake_neighbours(output);
    }
  }

 private:
  Workspace* formula_;
  GateFinder gates_;
  Array<Variable> queue_;
  std::size_t next_ = 0;
  Array<std::uint8_t> is_queued_;
};

[[gnu::noinline, gnu::cold]] inline void determine_by_gates(Workspace& formula,
                                                            std::uint64_t limit) {
  const Array<Variable> hidden = hidden_variables(formula);
  if (hidden.empty()) return;
  GateClosure closure{formula};
  for (const Variable variable : hidden) closure.wake(variable);
  closure.run(limit);
}

/// The clauses twice, over the variables that are in one. `first` and `second` receive the numbers
/// of each variable's copies, which differ only for one whose role is at most `apart`.
[[gnu::noinline, gnu::cold]] inline Problem two_copies(Workspace& formula, Role apart,
                                                       Array<Variable>& first,
                                                       Array<Variable>& second) {
  Problem both;
  first.resize(formula.variables());
  second.resize(formula.variables());
  for (Variable variable = 0; variable < formula.variables(); ++variable) {
    if (formula.degree(variable) == 0) continue;
    first[variable] = second[variable] = both.variables++;
    if (formula.role(variable) <= apart) second[variable] = both.variables++;
  }
  for (std::uint32_t index = 0; index < formula.clause_end(); ++index) {
    if (formula.is_removed(index)) continue;
    formula.meter().charge(10 * formula.clause(index).size());
    bool differs = false;
    for (const Literal literal : formula.clause(index)) {
      both.clauses.push(Literal::of(first[literal.variable()], literal.negated()));
      differs = differs || formula.role(literal.variable()) <= apart;
    }
    both.clauses.close();
    if (!differs) continue;
    for (const Literal literal : formula.clause(index)) {
      both.clauses.push(Literal::of(second[literal.variable()], literal.negated()));
    }
    both.clauses.close();
  }
  return both;
}

/// Each proof makes later ones easier, so the open questions are asked in rounds of growing effort.
[[gnu::noinline, gnu::cold]] inline void determine_by_search(Workspace& formula,
                                                             std::uint64_t work) {
  Array<Variable> open = hidden_variables(formula);
  if (open.empty()) return;
  Array<Variable> first;
  Array<Variable> second;
  const Problem both = two_copies(formula, Role::hidden, first, second);
  Solver solver{both, formula.meter().watch()};
  Array<std::uint8_t> can_differ(formula.variables());
  for (std::uint64_t effort = 1000 + 10 * both.variables; !open.empty(); effort *= 4) {
    Array<Variable> undecided;
    for (const Variable variable : open) {
      if (solver.work_done() >= work) return;
      if (can_differ[variable] != 0) continue;
      const Literal a = Literal::of(first[variable]);
      const Literal b = Literal::of(second[variable]);
      const Verdict verdict =
          solver.solve(std::array{a, ~b}, std::min(effort, work - solver.work_done()));
      if (verdict == Verdict::undecided) undecided.push_back(variable);
      if (verdict == Verdict::unsatisfiable) {
        formula.set_role(variable, Role::determined);
        solver.add_clause(std::array{~a, b});
        solver.add_clause(std::array{a, ~b});
      }
      if (verdict != Verdict::satisfiable) continue;
      for (const Variable other : open) {
        if (solver.value(first[other]) != solver.value(second[other])) can_differ[other] = 1;
        // Copies that are pulled apart settle many questions with one solution.
        solver.set_phase(second[other], !solver.value(first[other]));
      }
    }
    open = std::move(undecided);
  }
}

}  // namespace lllsat::detail
