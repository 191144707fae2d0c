#pragma once

// Sets the marked variables one by one, each by a coin, and propagates. A value that propagation
// refutes is never taken. Nothing is learned on the way, so the chance of a result depends on the
// formula and the coins' chances alone, and can be worked out for any solution.

#include <cstddef>
#include <span>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/propagator.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class Descent {
 public:
  /// `watch` must outlive this.
  [[gnu::noinline, gnu::cold]] Descent(const Problem& problem, const Watch& watch)
      : state_(problem, watch), is_refuted_(!state_.restore_units() || !state_.propagate()) {}

  [[nodiscard]] const Propagator& state() const { return state_; }
  [[nodiscard]] Propagator& state() { return state_; }
  [[nodiscard]] Meter& meter() { return state_.meter(); }
  /// All that were made, and those of them where the other value was not refuted.
  [[nodiscard]] std::span<const Literal> decisions() const { return decisions_; }
  [[nodiscard]] std::span<const Literal> tosses() const { return tosses_; }

  /// Undoes everything. Like the rest, it returns false at a dead end.
  bool restart() {
    state_.backtrack(0);
    decisions_.clear();
    tosses_.clear();
    return !is_refuted_;
  }

  /// Sets `literal` if that is not refuted, and otherwise changes nothing.
  [[gnu::noinline]] bool attempt(Literal literal) {
    if (state_.is_set(literal.variable())) return state_.is_true(literal);
    state_.decide(literal);
    decisions_.push_back(literal);
    if (state_.propagate()) return true;
    undo();
    return false;
  }

  /// Sets `literal`, or else its negation.
  bool prefer(Literal literal) { return attempt(literal) || attempt(~literal); }

  /// Sets the negation of `literal` if that is refuted.
  bool probe(Literal literal) {
    if (state_.is_set(literal.variable())) return true;
    if (!attempt(literal)) return attempt(~literal);
    undo();
    return true;
  }

  /// Like `prefer`, for an unset literal that a coin chose, noting whether the coin had a say.
  bool toss(Literal literal) {
    if (!attempt(~literal)) return attempt(literal);
    undo();
    if (!attempt(literal)) return attempt(~literal);
    tosses_.push_back(literal);
    return true;
  }

  /// Starts again, and tosses each of `marks` that is not set by then. `coin` gets its place.
  template <class Coin>
  bool toss_all(std::span<const Variable> marks, const Coin& coin) {
    bool alive = restart();
    for (std::size_t i = 0; i < marks.size() && alive; ++i)
      alive = state_.is_set(marks[i]) || toss(Literal::of(marks[i], !coin(i)));
    return alive;
  }

 private:
  void undo() {
    decisions_.pop_back();
    state_.backtrack(decisions_.size());
  }

  Propagator state_;
  bool is_refuted_;
  Array<Literal> decisions_;  // each has a level of its own
  Array<Literal> tosses_;
};

}  // namespace lllsat::detail
