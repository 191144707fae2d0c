#pragma once

// Eliminates a variable by replacing its clauses with their resolvents, which hold exactly where
// some value of it works. That is the meaning of a hidden variable. For a shown one it keeps the
// count only if exactly one value works and both weigh the same, so it must be the output of a gate
// whose inputs are shown. Given a gate, resolvents of two clauses outside it follow from the rest.
//
// The formula never gains clauses this way. Chains need narrow clauses and intact exactly-one
// groups, so those are given up only to be rid of a variable that would stay hidden.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/gates.hpp"
#include "lllsat/detail/sat/simplify/history.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class Resolution {
 public:
  Resolution(Workspace& formula, bool eliminate_shown)
      : formula_(&formula),
        eliminate_shown_(eliminate_shown),
        gates_(formula),
        marks_(2 * std::size_t{formula.variables()}) {}

  /// Tries the variables whose clauses changed, to a fixed point or until the meter reads `limit`.
  /// Steps that only remove clauses go first, since the others may spoil a gate.
  [[gnu::noinline]] void run(std::uint64_t limit) {
    Array<Variable> touched;
    Array<Variable> waiting;
    Array<std::uint8_t> is_waiting(formula_->variables());
    for (std::size_t next = 0; !formula_->refuted() && formula_->meter().work() < limit;) {
      formula_->take_touched(touched);
      for (const Variable variable : touched) {
        if (formula_->degree(variable) <= busy) attempt(variable, true);
        if (is_waiting[variable] == 0) waiting.push_back(variable);
        is_waiting[variable] = 1;
      }
      if (!touched.empty()) continue;
      if (next == waiting.size()) return;
      is_waiting[waiting[next]] = 0;
      attempt(waiting[next++], false);
    }
  }

 private:
  static constexpr std::size_t busy =
      32;  // a variable of more clauses is not retried at each change
  static constexpr std::size_t max_pairs = 2000;
  static constexpr std::size_t max_hidden_width = 16;

  // Bounds on the resolvents.
  struct Room {
    std::size_t clauses = 0;
    std::size_t literals = 0;
    std::size_t width = 0;
  };

  [[gnu::noinline]] void attempt(Variable variable, bool only_removing) {
    const Role role = formula_->role(variable);
    formula_->meter().charge(10);
    if (role == Role::removed || formula_->degree(variable) == 0 || formula_->refuted()) return;
    Literal pivot = Literal::of(variable);
    if (formula_->degree(~pivot) < formula_->degree(pivot)) pivot = ~pivot;
    const std::size_t fewer = formula_->degree(pivot);
    if (fewer > 1 && fewer * formula_->degree(~pivot) > max_pairs) return;
    if (role == Role::shown && (!eliminate_shown_ || !formula_->is_unbiased(variable))) return;

    has_gate_ = false;
    if (only_removing && !resolve_all(pivot, {})) return;
    if (role == Role::shown || !only_removing) {
      has_gate_ = gates_.find(variable, role == Role::shown ? Role::determined : Role::hidden);
      if (role == Role::shown && !has_gate_) return;
    }
    if (!only_removing && !resolve_all(pivot, room_for(pivot))) return;
    if (role == Role::shown) show_inputs();
    replace_clauses(pivot);
  }

  Room room_for(Literal pivot) {
    const bool hidden = formula_->role(pivot.variable()) == Role::hidden;
    Room room;
    if (!hidden && has_gate_ && is_exactly_one(pivot.variable())) return room;
    for (const Literal literal : {pivot, ~pivot}) {
      for (const std::uint32_t index : formula_->holding(literal)) {
        ++room.clauses;
        room.literals += formula_->clause(index).size();
        room.width = std::max(room.width, formula_->clause(index).size());
      }
    }
    if (!hidden) return room;
    return {room.clauses, 2 * room.literals, std::max(room.width, max_hidden_width)};
  }

  // Whether the gate is a conjunction whose first two inputs also exclude each other.
  bool is_exactly_one(Variable output) {
    const std::span<const Literal> group = formula_->clause(gates_.gate()[0]);
    if (group.size() < 3 || gates_.gate().size() != group.size()) return false;
    const Literal first = ~group[group[0].variable() == output ? 2 : 0];
    const Literal second = ~group[group[1].variable() == output ? 2 : 1];
    for (const std::uint32_t index : formula_->holding(first)) {
      const std::span<const Literal> pair = formula_->clause(index);
      if (pair.size() == 2 && (pair[0] == second || pair[1] == second)) return true;
    }
    return false;
  }

  // An input that is determined may depend on the output, so it has to take the output's place.
  void show_inputs() {
    for (const std::uint32_t index : gates_.gate()) {
      for (const Literal literal : formula_->clause(index)) {
        formula_->set_role(literal.variable(), Role::shown);
      }
    }
  }

  // Collects the resolvents. False if they do not fit.
  [[gnu::noinline]] bool resolve_all(Literal pivot, const Room& room) {
    resolvents_.clear();
    resolvent_ends_.clear();
    in_gate_.resize(formula_->clause_end());
    const std::span<const std::uint32_t> gate =
        gates_.gate().first(has_gate_ ? gates_.gate().size() : 0);
    for (const std::uint32_t index : gate) in_gate_[index] = 1;
    bool fits = true;
    const std::span<const std::uint32_t> others = formula_->holding(~pivot);
    for (const std::uint32_t index : formula_->holding(pivot)) {
      const std::span<const Literal> clause = formula_->clause(index);
      // Marking a huge clause for each of its variables would be quadratic.
      fits = fits && clause.size() <= std::max<std::size_t>(others.size() + 1, 1000);
      if (!fits) break;
      formula_->meter().charge(10 + 2 * clause.size());
      for (const Literal literal : clause) marks_[literal.code] = 1;
      marks_[pivot.code] = 0;
      for (std::size_t i = 0; i < others.size() && fits; ++i) {
        if (has_gate_ && in_gate_[index] == 0 && in_gate_[others[i]] == 0) continue;
        fits = resolve(clause, formula_->clause(others[i]), pivot.variable(), room);
      }
      for (const Literal literal : clause) marks_[literal.code] = 0;
    }
    for (const std::uint32_t index : gate) in_gate_[index] = 0;
    return fits;
  }

  // Keeps the resolvent with the marked clause unless it is a tautology. False if it has no room.
  bool resolve(std::span<const Literal> marked, std::span<const Literal> other, Variable pivot,
               const Room& room) {
    if (other.size() > 1000) return false;
    formula_->meter().charge(8 + 2 * other.size());
    std::size_t size = marked.size() + other.size() - 2;
    for (const Literal literal : other) {
      if (marks_[(~literal).code] != 0) return true;
      size -= marks_[literal.code];
    }
    if (size > room.width || resolvents_.size() + size > room.literals ||
        resolvent_ends_.size() == room.clauses) {
      return false;
    }
    formula_->meter().charge(5 * size);
    for (std::size_t a = 0, b = 0; a < marked.size() || b < other.size();) {
      const bool from_marked = b == other.size() || (a < marked.size() && marked[a] < other[b]);
      const Literal literal = from_marked ? marked[a++] : other[b++];
      if (literal.variable() != pivot && (from_marked || marks_[literal.code] == 0)) {
        resolvents_.push_back(literal);
      }
    }
    resolvent_ends_.push_back(resolvents_.size());
    return true;
  }

  // The pivot is true only where one of its clauses needs it. The resolvents make that safe.
  void replace_clauses(Literal pivot) {
    for (const std::uint32_t index : formula_->holding(pivot)) {
      formula_->history().add(History::Step::clause, pivot, formula_->clause(index));
      formula_->remove(index);
    }
    for (const std::uint32_t index : formula_->holding(~pivot)) formula_->remove(index);
    formula_->history().add(History::Step::presume, ~pivot);
    formula_->retire(pivot);
    std::size_t begin = 0;
    for (const std::size_t end : resolvent_ends_) {
      formula_->add(std::span{resolvents_}.subspan(begin, end - begin));
      begin = end;
    }
    formula_->propagate();
  }

  Workspace* formula_;
  bool eliminate_shown_;
  GateFinder gates_;
  bool has_gate_ = false;
  Array<std::uint8_t> marks_;    // by literal
  Array<std::uint8_t> in_gate_;  // by clause
  Array<Literal> resolvents_;
  Array<std::size_t> resolvent_ends_;
};

}  // namespace lllsat::detail
