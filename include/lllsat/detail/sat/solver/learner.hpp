#pragma once

// First-UIP clause learning. The falsified clause is resolved with the reasons of its literals,
// last set first, until one literal of the current level is left. A resolvent is true in every
// solution, whatever was decided. Literals that the others force through their reasons are then
// dropped.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/propagator.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class Learner {
 public:
  explicit Learner(Variable variables) : seen_(variables) {}

  /// Learns from a conflict above level 0, and returns the level at which the clause is unit.
  [[gnu::noinline]] std::size_t analyse(Propagator& state) {
    resolve_to_first_uip(state);
    std::size_t kept = 1;
    for (std::size_t i = 1; i < clause_.size(); ++i) {
      if (!is_implied(state, clause_[i].variable(), 0)) clause_[kept++] = clause_[i];
    }
    clause_.truncate(kept);
    for (const Variable variable : involved_) seen_[variable] = unseen;
    for (const Variable variable : explored_) seen_[variable] = unseen;
    explored_.clear();

    std::array<bool, 64> used{};
    std::uint32_t levels = 1;
    for (std::size_t i = 1; i < kept; ++i) {
      const std::uint32_t level = state.level(clause_[i].variable());
      if (!std::exchange(used[level % used.size()], true)) ++levels;
      if (level > state.level(clause_[1].variable())) std::swap(clause_[1], clause_[i]);
    }
    state.learn(clause_, levels);
    return kept == 1 ? 0 : state.level(clause_[1].variable());
  }

  /// The variables that the last `analyse` met.
  [[nodiscard]] std::span<const Variable> involved() const { return involved_; }

 private:
  static constexpr std::uint8_t unseen = 0, in_clause = 1, not_implied = 2;

  void resolve_to_first_uip(Propagator& state) {
    clause_.assign(1, Literal{});
    involved_.clear();
    const std::span<const Literal> trail = state.trail();
    std::size_t open = 0;
    std::size_t place = trail.size();
    for (auto next = state.conflict();; next = state.reason(trail[place].variable())) {
      state.meter().charge(20 + 6 * next.size());
      for (const Literal literal : next) {
        const Variable variable = literal.variable();
        if (seen_[variable] != unseen || state.level(variable) == 0) continue;
        seen_[variable] = in_clause;
        involved_.push_back(variable);
        if (state.level(variable) == state.level()) {
          ++open;
        } else {
          clause_.push_back(literal);
        }
      }
      --place;
      while (seen_[trail[place].variable()] == unseen) --place;
      if (--open == 0) break;
    }
    clause_[0] = ~trail[place];
  }

  // Whether the other literals of the new clause force this variable, which lies below its level.
  // NOLINTNEXTLINE(misc-no-recursion): at most 16 deep
  [[gnu::noinline]] bool is_implied(Propagator& state, Variable variable, unsigned depth) {
    const Literal decision = state.trail()[state.end_of(state.level(variable) - 1)];
    if (depth == 16 || decision.variable() == variable || state.is_forced_by_xors(variable))
      return false;
    state.meter().charge(25);
    for (const Literal literal : state.reason(variable)) {
      const Variable cause = literal.variable();
      if (cause == variable || state.level(cause) == 0) continue;
      if (seen_[cause] == unseen) {
        seen_[cause] = is_implied(state, cause, depth + 1) ? in_clause : not_implied;
        explored_.push_back(cause);
      }
      if (seen_[cause] == not_implied) return false;
    }
    return true;
  }

  Array<Literal> clause_;
  Array<std::uint8_t> seen_;
  Array<Variable> involved_;
  Array<Variable> explored_;
};

}  // namespace lllsat::detail
