#pragma once

// The formula while it is being simplified: clauses that can be added and removed, with occurrence
// lists, and the steps that remove a variable. Clauses only ever lose all their literals at once:
// a shorter one is a new clause. So an entry of an occurrence list is stale exactly when its clause
// is removed, and lists can be cleaned lazily.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/history.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/growing_lists.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

/// In order of preference as the representative of equal literals.
enum class Role : std::uint8_t {
  removed,
  hidden,
  determined,  ///< hidden, but a function of the shown variables: it may be shown or projected away
  shown,
};

class Workspace {
 public:
  [[gnu::noinline]] Workspace(const Problem& problem, const Watch& watch)
      : meter_(watch),
        roles_(problem.variables, Role::shown),
        biased_(problem.variables),
        degrees_(2 * std::size_t{problem.variables}),
        true_(degrees_.size()),
        is_touched_(problem.variables) {
    for (const Literal literal : problem.clauses.items()) {
      ++degrees_[literal.code];
      meter_.charge(2);
    }
    occurrences_ = GrowingLists<std::uint32_t>{degrees_};
    degrees_.assign(degrees_.size(), 0);
    clauses_.reserve(problem.clauses.size(), problem.clauses.items().size());
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      touch(variable);
      if (problem.is_hidden(variable)) roles_[variable] = Role::hidden;
    }
    for (std::uint32_t code = 0; code < problem.weights.size(); ++code) {
      if (problem.weights[code] != problem.weights[code ^ 1U]) biased_[code / 2] = 1;
      if (problem.weights[code].is_zero()) fix(~Literal{code});
    }
    // Like a weight, a sum tells the two values of its variables apart.
    for (const Sum& sum : problem.sums) {
      for (const Term& term : sum.terms) biased_[term.literal.variable()] = 1;
    }
    for (std::size_t index = 0; index < problem.clauses.size(); ++index)
      add(problem.clauses[index]);
  }

  [[nodiscard]] Meter& meter() { return meter_; }
  [[nodiscard]] History& history() { return history_; }
  [[nodiscard]] bool refuted() const { return refuted_; }
  [[nodiscard]] Variable variables() const { return static_cast<Variable>(roles_.size()); }
  [[nodiscard]] Role role(Variable variable) const { return roles_[variable]; }
  void set_role(Variable variable, Role role) {
    roles_[variable] = role;
    touch(variable);
  }
  /// Whether its two values weigh the same, as do those of each variable merged into it.
  [[nodiscard]] bool is_unbiased(Variable variable) const { return biased_[variable] == 0; }

  /// Clauses are numbered below this, in the order they came, removed ones included.
  [[nodiscard]] std::uint32_t clause_end() const {
    return static_cast<std::uint32_t>(open_.size());
  }
  [[nodiscard]] const Clauses& clauses() const { return clauses_; }
  [[nodiscard]] bool is_removed(std::uint32_t index) const { return open_[index] == 0; }
  /// Sorted. Like `holding`, valid until the next `add`.
  [[nodiscard]] std::span<const Literal> clause(std::uint32_t index) const {
    return clauses_[index];
  }
  [[nodiscard]] std::uint32_t degree(Literal literal) const { return degrees_[literal.code]; }
  [[nodiscard]] std::size_t degree(Variable variable) const {
    return std::size_t{degree(Literal::of(variable))} + degree(Literal::of(variable, true));
  }

  /// The clauses that hold `literal`.
  [[gnu::noinline]] std::span<const std::uint32_t> holding(Literal literal) {
    const std::span<std::uint32_t> list = occurrences_[literal.code];
    meter_.charge(5 + 2 * list.size());
    if (list.size() == degree(literal)) return list;
    std::size_t kept = 0;
    for (const std::uint32_t index : list) {
      if (!is_removed(index)) list[kept++] = index;
    }
    occurrences_.truncate(literal.code, kept);
    return list.first(kept);
  }

  /// Swaps `list` for the variables whose clauses or role changed since the last call.
  void take_touched(Array<Variable>& list) {
    list.swap(touched_);
    touched_.clear();
    for (const Variable variable : list) is_touched_[variable] = 0;
  }
  void touch(Variable variable) {
    if (std::exchange(is_touched_[variable], 1) == 0) touched_.push_back(variable);
  }

  /// `clause` is sorted, has no variable twice, and is not stored here. A unit, like `fix`, waits
  /// for `propagate`.
  [[gnu::noinline]] void add(std::span<const Literal> clause) {
    meter_.charge(20 + 10 * clause.size());
    if (clause.empty()) refuted_ = true;
    if (clause.size() == 1) fix(clause[0]);
    if (clause.size() < 2) return;
    for (const Literal literal : clause) {
      occurrences_.push(literal.code, clause_end());
      ++degrees_[literal.code];
      touch(literal.variable());
    }
    clauses_.add(clause);
    open_.push_back(static_cast<std::uint32_t>(clause.size()));
  }

  [[gnu::noinline]] void remove(std::uint32_t index) {
    meter_.charge(10 + 4 * clause(index).size());
    open_[index] = 0;
    for (const Literal literal : clause(index)) {
      --degrees_[literal.code];
      touch(literal.variable());
    }
  }

  [[gnu::noinline]] void fix(Literal literal) {
    if (true_[(~literal).code] != 0) refuted_ = true;
    if (std::exchange(true_[literal.code], 1) == 0) units_.push_back(literal);
  }

  /// Removes the fixed variables and all that they imply. A clause is rewritten once, at the end,
  /// however many literals it loses.
  [[gnu::noinline]] void propagate() {
    Array<std::uint32_t> shortened;
    for (std::size_t next = 0; next < units_.size() && !refuted_; ++next) {
      const Literal unit = units_[next];
      history_.add(History::Step::fix, unit);
      retire(unit);
      for (const std::uint32_t index : holding(unit)) remove(index);
      for (const std::uint32_t index : holding(~unit)) {
        if (open_[index] == clause(index).size()) shortened.push_back(index);
        if (--open_[index] > 1) continue;
        remove(index);
        add(without_false(index));
      }
    }
    units_.clear();
    for (const std::uint32_t index : shortened) {
      if (is_removed(index)) continue;
      remove(index);
      add(without_false(index));
    }
  }

  /// Takes out a variable that the history sets. It is fixed, or else unbiased.
  void retire(Literal literal) { roles_[literal.variable()] = Role::removed; }

  /// Takes out the variable of `literal`, which equals `representative`. Clauses are not changed.
  void merge(Literal literal, Literal representative) {
    roles_[literal.variable()] = Role::removed;
    history_.add(History::Step::copy, literal, {&representative, 1});
    biased_[representative.variable()] |= biased_[literal.variable()];
  }

  /// The clauses as they stand, without weights or projection.
  [[nodiscard, gnu::noinline, gnu::cold]] Problem snapshot() {
    Problem problem;
    problem.variables = variables();
    for (std::uint32_t index = 0; index < clause_end(); ++index) {
      meter_.charge(10);
      if (!is_removed(index)) problem.clauses.add(clause(index));
    }
    return problem;
  }

  /// The end result, without weights. Determined variables are shown in it.
  [[gnu::noinline, gnu::cold]] Problem take_problem() {
    Problem problem = snapshot();
    for (Variable variable = 0; variable < variables(); ++variable) {
      if (roles_[variable] == Role::removed || roles_[variable] == Role::shown) continue;
      if (degree(variable) == 0) {
        history_.add(History::Step::presume, Literal::of(variable, true));
      } else if (roles_[variable] == Role::hidden) {
        problem.hidden.resize(variables());
        problem.hidden[variable] = 1;
      }
    }
    return problem;
  }

 private:
  std::span<const Literal> without_false(std::uint32_t index) {
    scratch_.clear();
    for (const Literal literal : clause(index)) {
      if (true_[(~literal).code] == 0) scratch_.push_back(literal);
    }
    return scratch_;
  }

  Meter meter_;
  History history_;
  bool refuted_ = false;
  Array<Role> roles_;
  Array<std::uint8_t> biased_;

  Clauses clauses_;
  Array<std::uint32_t> open_;  // by clause: literals not yet propagated false; 0 if removed
  GrowingLists<std::uint32_t> occurrences_;
  Array<std::uint32_t> degrees_;

  Array<std::uint8_t> true_;
  Array<Literal> units_;
  Array<std::uint8_t> is_touched_;
  Array<Variable> touched_;
  Array<Literal> scratch_;
};

}  // namespace lllsat::detail
