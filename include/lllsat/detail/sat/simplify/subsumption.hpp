#pragma once

// A clause that contains another says nothing more. One that contains another but for one opposite
// literal can drop that literal, because the resolvent of the two is the rest of it. Neither step
// changes the solutions.

#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class Subsumption {
 public:
  /// Tries each clause that is new since the last call on the others, until the meter reads
  /// `limit`.
  [[gnu::noinline]] void run(Workspace& formula, std::uint64_t limit) {
    for (; next_ < formula.clause_end() && formula.meter().work() < limit; ++next_) {
      if (formula.refuted()) return;
      if (formula.is_removed(next_)) continue;
      while (signatures_.size() < formula.clause_end()) {
        std::uint64_t signature = 0;
        for (const Literal literal :
             formula.clause(static_cast<std::uint32_t>(signatures_.size()))) {
          signature |= std::uint64_t{1} << (literal.variable() % 64);
        }
        signatures_.push_back(signature);
      }
      use(formula, next_);
    }
  }

 private:
  static constexpr std::size_t max_candidates = 1000;

  void use(Workspace& formula, std::uint32_t index) {
    Variable rarest = formula.clause(index)[0].variable();
    for (const Literal literal : formula.clause(index)) {
      if (formula.degree(literal.variable()) < formula.degree(rarest)) rarest = literal.variable();
    }
    formula.meter().charge(20 + 3 * formula.clause(index).size());
    if (formula.degree(rarest) > max_candidates) return;
    candidates_.clear();
    for (const bool negated : {false, true}) {
      for (const std::uint32_t other : formula.holding(Literal::of(rarest, negated))) {
        if ((signatures_[index] & ~signatures_[other]) == 0 && other != index) {
          candidates_.push_back(other);
        }
      }
    }
    for (const std::uint32_t other : candidates_) compare(formula, formula.clause(index), other);
    formula.propagate();
  }

  void compare(Workspace& formula, std::span<const Literal> clause, std::uint32_t index) {
    const std::span<const Literal> other = formula.clause(index);
    if (other.size() < clause.size() || other.size() > max_candidates) return;
    formula.meter().charge(10 + 2 * other.size());
    std::size_t opposite = other.size();
    std::size_t at = 0;
    for (const Literal literal : clause) {
      while (at < other.size() && other[at].variable() < literal.variable()) ++at;
      if (at == other.size()) return;
      if (other[at] == literal) continue;
      if (other[at] != ~literal || opposite != other.size()) return;
      opposite = at;
    }
    formula.remove(index);
    if (opposite == other.size()) return;
    shorter_.clear();
    for (const Literal literal : other) {
      if (literal != other[opposite]) shorter_.push_back(literal);
    }
    formula.add(shorter_);
  }

  std::uint32_t next_ = 0;
  Array<std::uint64_t> signatures_;  // by clause: its variables, modulo 64
  Array<std::uint32_t> candidates_;
  Array<Literal> shorter_;
};

}  // namespace lllsat::detail
