#pragma once

// A binary clause is two implications. Literals on a cycle of implications are equal in every
// solution, so one can stand for all. The cycles are the strongly connected components of the
// graph, found by Tarjan's algorithm on an explicit stack.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/detail/problem/lower.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class Equivalences {
 public:
  /// Replaces literals by their representatives, and propagates.
  [[gnu::noinline]] static void substitute(Workspace& formula) {
    Equivalences search{formula};
    for (std::uint32_t index = 0; index < formula.clause_end(); ++index) {
      formula.meter().charge(3);
      if (formula.is_removed(index) || formula.clause(index).size() != 2) continue;
      // A cycle and its mirror image use the same clauses, and both are found.
      for (const Literal literal : formula.clause(index)) search.explore(literal);
    }
    search.rewrite();
    formula.propagate();
  }

 private:
  static constexpr std::uint32_t finished = ~std::uint32_t{0};

  struct Frame {
    Literal literal;
    std::uint32_t number;
    std::span<const std::uint32_t> clauses;  // still to follow
  };

  explicit Equivalences(Workspace& formula)
      : formula_(&formula), lowest_(2 * std::size_t{formula.variables()}), images_(lowest_.size()) {
    for (std::uint32_t code = 0; code < images_.size(); ++code) images_[code] = {code};
    formula.meter().charge(2 * images_.size());
  }

  void enter(Literal literal) {
    stack_.push_back(literal);
    lowest_[literal.code] = ++entered_;
    frames_.push_back({literal, entered_, formula_->holding(~literal)});
    formula_->meter().charge(20 + 5 * frames_.back().clauses.size());
  }

  void explore(Literal start) {
    if (lowest_[start.code] == 0) enter(start);
    while (!frames_.empty()) {
      Frame& frame = frames_.back();
      std::uint32_t& lowest = lowest_[frame.literal.code];
      if (frame.clauses.empty()) {
        if (lowest == frame.number) close_component(frame.literal);
        frames_.pop_back();
        continue;
      }
      const std::span<const Literal> clause = formula_->clause(frame.clauses.front());
      if (clause.size() == 2) {
        const Literal implied = clause[clause[0] == ~frame.literal ? 1 : 0];
        if (lowest_[implied.code] == 0) {
          enter(implied);
          continue;
        }
        lowest = std::min(lowest, lowest_[implied.code]);
      }
      frame.clauses = frame.clauses.subspan(1);
    }
  }

  // The choice of representative does not depend on signs, so mirror images agree on it.
  void close_component(Literal root) {
    std::size_t begin = stack_.size() - 1;
    while (stack_[begin] != root) --begin;
    const std::span<const Literal> members = std::span{stack_}.subspan(begin);
    Literal best = root;
    for (const Literal member : members) {
      const Role role = formula_->role(member.variable());
      const Role best_role = formula_->role(best.variable());
      if (role > best_role || (role == best_role && member < best)) best = member;
    }
    for (const Literal member : members) {
      lowest_[member.code] = finished;
      if (member == ~best) formula_->add({});
      images_[member.code] = best;
      images_[(~member).code] = ~best;
    }
    stack_.truncate(begin);
  }

  void rewrite() {
    if (formula_->refuted()) return;
    Array<std::uint32_t> changed;
    for (std::uint32_t code = 0; code < images_.size(); ++code) {
      const Literal literal{code};
      if (images_[code] == literal) continue;
      if (!literal.negated()) formula_->merge(literal, images_[code]);
      for (const std::uint32_t index : formula_->holding(literal)) {
        changed.push_back(index);
        formula_->remove(index);
      }
    }
    std::vector<Literal> clause;
    for (const std::uint32_t index : changed) {
      clause.clear();
      for (const Literal literal : formula_->clause(index)) clause.push_back(images_[literal.code]);
      if (normalise(clause)) formula_->add(clause);
    }
  }

  Workspace* formula_;
  Array<std::uint32_t> lowest_;  // by literal: 0, the earliest entry it reaches, or finished
  Array<Literal> images_;
  Array<Literal> stack_;
  Array<Frame> frames_;
  std::uint32_t entered_ = 0;
};

}  // namespace lllsat::detail
