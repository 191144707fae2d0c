#pragma once

// Makes hidden helpers determined. In a sequential counter or a one-sided gate, clauses say when a
// helper must be true, but not when it must be false. Suppose that every clause with literal h has
// only determined variables besides. Wherever none of them needs h, making h false keeps a solution
// a solution. So adding "h only if one of them needs it" keeps the projection, and defines h. Then
// the helpers that h feeds can follow.
//
// The new clauses stand in the way of resolution, which is worth it only if they leave nothing
// hidden. So a group of hidden variables that share clauses is completed whole or not at all.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/detail/problem/lower.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/definability.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class Completion {
 public:
  /// Stops looking when the meter reads `limit`. Resolution spoils definitions, so many helpers are
  /// completed before it has run, but a few wait: it may well remove them, which is better.
  [[gnu::noinline, gnu::cold]] static void run(Workspace& formula, bool after_resolution,
                                               std::uint64_t limit) {
    const Array<Variable> hidden = hidden_variables(formula);
    if (hidden.size() < (after_resolution ? 1 : many_helpers)) return;
    Completion completion{formula};
    completion.plan(hidden, limit);
    completion.withdraw_unfinished(hidden);
    for (const Literal helper : completion.planned_) {
      if (formula.role(helper.variable()) == Role::determined) completion.define(helper);
    }
    formula.propagate();
  }

 private:
  // About where resolution stops removing the whole of a counter.
  static constexpr std::size_t many_helpers = 64;
  // A definition has a clause for each way to pick a literal from each clause that needs the
  // helper. Beyond those of a plain and-gate, more than this make the formula too dense.
  static constexpr std::size_t max_choices = 16;

  explicit Completion(Workspace& formula) : formula_(&formula) {}

  bool can_define(Literal helper) {
    std::size_t choices = 1;
    for (const std::uint32_t index : formula_->holding(helper)) {
      const std::span<const Literal> clause = formula_->clause(index);
      choices *= clause.size() - 1;
      if (choices > max_choices && formula_->degree(helper) > 1) return false;
      for (const Literal literal : clause) {
        formula_->meter().charge(3);
        if (literal != helper && formula_->role(literal.variable()) == Role::hidden) return false;
      }
    }
    return true;
  }

  // Sets the roles as they would be after completion.
  void plan(std::span<const Variable> hidden, std::uint64_t limit) {
    GateClosure gates{*formula_};
    for (const Variable variable : hidden) gates.wake(variable);
    for (std::size_t next = 0; formula_->meter().work() < limit; ++next) {
      gates.run(limit);
      if (next == gates.woken().size()) return;
      const Variable variable = gates.woken()[next];
      for (const Literal helper : {Literal::of(variable), Literal::of(variable, true)}) {
        if (formula_->role(variable) != Role::hidden || !can_define(helper)) continue;
        planned_.push_back(helper);
        formula_->set_role(variable, Role::determined);
        gates.wake_neighbours(variable);
      }
    }
  }

  // Hides again all that a variable which is still hidden reaches through `hidden`.
  void withdraw_unfinished(std::span<const Variable> hidden) {
    Array<std::uint8_t> is_tentative(formula_->variables());
    Array<std::uint8_t> is_seen(formula_->clause_end());
    Array<Literal> stack;
    const auto visit = [&](Variable variable) {
      formula_->set_role(variable, Role::hidden);
      is_tentative[variable] = 0;
      stack.push_back(Literal::of(variable));
      stack.push_back(Literal::of(variable, true));
    };
    for (const Variable variable : hidden) {
      is_tentative[variable] = 1;
      if (formula_->role(variable) == Role::hidden) visit(variable);
    }
    while (!stack.empty()) {
      const Literal reached = stack.back();
      stack.pop_back();
      for (const std::uint32_t index : formula_->holding(reached)) {
        if (std::exchange(is_seen[index], 1) != 0) continue;
        for (const Literal literal : formula_->clause(index)) {
          if (is_tentative[literal.variable()] != 0) visit(literal.variable());
        }
      }
    }
  }

  void define(Literal helper) {
    Array<std::uint32_t> needs;
    needs.assign(formula_->holding(helper));
    std::size_t choices = 1;
    for (const std::uint32_t index : needs) choices *= formula_->clause(index).size() - 1;
    std::vector<Literal> reverse;
    for (std::size_t choice = 0; choice < choices; ++choice) {
      reverse.assign(1, ~helper);
      std::size_t digits = choice;
      for (const std::uint32_t index : needs) {
        const std::span<const Literal> clause = formula_->clause(index);
        const Literal picked = clause[digits % (clause.size() - 1)];
        reverse.push_back(~(picked == helper ? clause.back() : picked));
        digits /= clause.size() - 1;
      }
      if (normalise(reverse)) formula_->add(reverse);
    }
  }

  Workspace* formula_;
  Array<Literal> planned_;  // inputs first
};

}  // namespace lllsat::detail
