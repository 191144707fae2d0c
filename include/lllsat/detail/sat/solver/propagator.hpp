#pragma once

// Unit propagation with two watched literals, over the problem's clauses and learned ones.
//
// A caller may refuse to jump back below some level. The literal that a new clause forces is then
// set later than it could be, and is forgotten when that level is undone. This loses propagation by
// learned clauses only: the problem's own clauses are always propagated in full.
//
// Xors can be imposed for a while, under a guard: a literal that is in no clause of the problem.
// Its negation is in each reason that they give, and so in each learned clause that rests on them.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <utility>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/xor_matrix.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/growing_lists.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

class Propagator {
 public:
  [[gnu::noinline]] Propagator(const Problem& problem, const Watch& watch)
      : meter_(watch),
        true_(2 * std::size_t{problem.variables}),
        levels_(problem.variables),
        reasons_(problem.variables) {
    Array<std::uint32_t> room(true_.size());
    std::size_t visited = 0;
    for (const Literal literal : problem.clauses.items()) {
      watch.poll_at(visited++);
      ++room[literal.code];
    }
    watchers_ = GrowingLists<Watcher>{room};
    trail_.reserve(problem.variables);
    arena_.reserve(problem.clauses.items().size() + header * problem.clauses.size());
    for (std::size_t i = 0; i < problem.clauses.size(); ++i) {
      if (problem.clauses[i].empty()) refuted_ = true;
      if (!refuted_) store(problem.clauses[i], 0);
    }
    first_learned_ = arena_.size();
  }

  [[nodiscard]] bool is_true(Literal literal) const { return true_[literal.code] != 0; }
  [[nodiscard]] bool is_false(Literal literal) const { return is_true(~literal); }
  [[nodiscard]] bool is_set(Variable variable) const {
    return (true_[2 * std::size_t{variable}] | true_[2 * std::size_t{variable} + 1]) != 0;
  }
  /// The number of decisions in force.
  [[nodiscard]] std::size_t level() const { return starts_.size(); }
  [[nodiscard]] std::uint32_t level(Variable variable) const { return levels_[variable]; }
  [[nodiscard]] std::span<const Literal> trail() const { return trail_; }
  /// How much of the trail belongs to levels up to `level`.
  [[nodiscard]] std::size_t end_of(std::size_t level) const {
    return level < starts_.size() ? starts_[level] : trail_.size();
  }
  /// Whether the clauses are known to have no solution.
  [[nodiscard]] bool refuted() const { return refuted_; }
  [[nodiscard]] std::size_t bytes() const { return 4 * arena_.size() + watchers_.bytes(); }
  [[nodiscard]] Meter& meter() { return meter_; }
  [[nodiscard]] const Meter& meter() const { return meter_; }

  /// Opens a level with `literal`, which is unset, once the last level is propagated.
  void decide(Literal literal) {
    starts_.push_back(static_cast<std::uint32_t>(trail_.size()));
    assign(literal, 0);
  }

  /// Sets the literals of unit clauses that a backtrack has unset. False if one of them is false.
  bool restore_units() {
    meter_.charge(2 * units_.size());
    for (const std::uint32_t unit : units_) {
      const Literal literal = arena_[unit + header];
      if (is_false(literal)) {
        refuted_ = refuted_ || level() == 0;
        return false;
      }
      if (!is_true(literal)) assign(literal, unit);
    }
    if (level() == 0) units_.clear();
    return !refuted_;
  }

  /// Adds a clause for good, at level 0. It has no variable twice, and none that is set.
  void add_clause(std::span<const Literal> clause) { store(clause, 0); }

  void backtrack(std::size_t level) {
    if (level >= starts_.size()) return;
    propagated_ = starts_[level];
    for (std::size_t i = propagated_; i < trail_.size(); ++i) true_[trail_[i].code] = 0;
    trail_.truncate(propagated_);
    starts_.truncate(level);
    seen_by_xors_ = std::min(seen_by_xors_, propagated_);
    xors_.reopen();
  }

  /// Opens level 1 with the unset `guard`, under which the equations of `base` and `more` hold.
  /// False if they contradict each other. Until `lift_xors`, that level must stay.
  bool impose_xors(Literal guard, const XorMatrix& base, const Equations& more) {
    guard_ = guard;
    decide(guard);
    seen_by_xors_ = 0;
    has_xors_ = true;
    guarded_ = {0, guarded_room};
    return xors_.assign(base, more, meter_);
  }
  /// Back at level 0: forgets the xors, and every learned clause that holds the guard.
  void lift_xors() {
    if (has_xors_ && (guarded_.count > 0 || guarded_.limit > guarded_room))
      forget(true, {0, arena_.size()});
    has_xors_ = false;
  }

  /// False on a conflict, after which the caller must backtrack.
  [[gnu::noinline]] bool propagate() {
    bool consistent = true;
    while (consistent && propagated_ < trail_.size()) {
      consistent = visit(~trail_[propagated_++]);
      if (has_xors_ && consistent && propagated_ == trail_.size()) consistent = visit_xors();
    }
    if (!consistent && level() == 0) refuted_ = true;
    return consistent;
  }

  /// The clause that the last conflict falsified, and the one that forced a set variable. Asking
  /// marks a learned clause as useful. A clause from the xors lasts until the next is asked for.
  std::span<const Literal> conflict() {
    return conflict_ == by_xors ? explain(forced_.back()) : use(conflict_);
  }
  std::span<const Literal> reason(Variable variable) {
    if (!is_forced_by_xors(variable)) return use(reasons_[variable]);
    return explain(Literal::of(variable, is_false(Literal::of(variable))));
  }
  [[nodiscard]] bool is_forced_by_xors(Variable variable) const {
    return reasons_[variable] == by_xors;
  }

  /// Keeps a learned clause that spans `levels` levels. Its first literal is the one it will force,
  /// and the second is the last of the others to be unset by backtracking.
  void learn(std::span<const Literal> clause, std::uint32_t levels) {
    newest_ = store(clause, std::min(levels, max_glue - 1));
    ++(is_guarded(clause) ? guarded_ : plain_).count;
  }
  /// After `learn`, and a backtrack that unsets only the clause's first literal: sets that literal.
  void assert_learned() { assign(literals(newest_)[0], newest_); }

  /// Forgets the worse half of the learned clauses, if there are many. Only between propagations.
  void tidy() {
    if (plain_.count >= plain_.limit) {
      forget(false, worse_half(false));
      plain_.limit = std::max(plain_.limit + 100, plain_.count + plain_room / 2);
    }
    if (guarded_.count >= guarded_.limit) {
      forget(true, worse_half(true));
      guarded_.limit = std::max(guarded_.limit, guarded_.count) + guarded_room / 2;
    }
  }

 private:
  // A clause in the arena is its size, its glue (0 if it must be kept), where the last search for
  // a watch ended, and its literals, the watched two first.
  static constexpr std::uint32_t header = 3;
  static constexpr std::uint32_t binary = 1U << 31U;
  static constexpr std::uint32_t max_glue = 64;
  static constexpr std::uint32_t by_xors = ~std::uint32_t{0};  // in place of a clause

  // The learned clauses kept at first. Those that rest on dense xors are seldom of use twice.
  static constexpr std::size_t plain_room = 2000;
  static constexpr std::size_t guarded_room = 300;

  // Of one kind of learned clause.
  struct Stock {
    std::size_t count;
    std::size_t limit;
  };

  struct Watcher {
    Literal blocker;       // another literal of the clause: if it is true, there is nothing to do
    std::uint32_t clause;  // with the `binary` bit if the blocker is all the rest
  };

  std::span<Literal> literals(std::size_t clause) {
    return {arena_.data() + clause + header, arena_[clause].code};
  }
  std::uint32_t& glue(std::size_t clause) { return arena_[clause + 1].code; }
  std::span<const Literal> use(std::uint32_t clause) {
    if (glue(clause) > 3) --glue(clause);
    return literals(clause);
  }

  void assign(Literal literal, std::uint32_t reason) {
    true_[literal.code] = 1;
    levels_[literal.variable()] = static_cast<std::uint32_t>(level());
    reasons_[literal.variable()] = reason;
    trail_.push_back(literal);
  }

  [[gnu::noinline]] std::uint32_t store(std::span<const Literal> clause, std::uint32_t glue) {
    if (arena_.size() + clause.size() >= binary - header) {
      throw std::length_error("the formula has too many literals for an exact search");
    }
    const auto at = static_cast<std::uint32_t>(arena_.size());
    arena_.resize(at + header + clause.size());
    arena_[at].code = static_cast<std::uint32_t>(clause.size());
    arena_[at + 1].code = clause.size() <= 2 ? 0 : glue;
    arena_[at + 2].code = 2;
    std::copy(clause.begin(), clause.end(), &arena_[at + header]);
    attach(at);
    meter_.charge(30 + 4 * clause.size());
    return at;
  }

  void attach(std::uint32_t at) {
    const std::span<const Literal> clause = literals(at);
    if (clause.size() == 1) return units_.push_back(at);
    const std::uint32_t tagged = clause.size() == 2 ? at | binary : at;
    watchers_.push(clause[0].code, {clause[1], tagged});
    watchers_.push(clause[1].code, {clause[0], tagged});
  }

  // The place of a literal that is not false beyond the watched two, or 0. The search goes round
  // from where it last ended, which keeps a long clause linear along one branch.
  std::uint32_t find_watch(std::uint32_t at, std::uint64_t& ticks) {
    const std::span<const Literal> clause = literals(at);
    std::uint32_t& place = arena_[at + 2].code;
    for (std::size_t left = clause.size() - 2; left > 0; --left, ++ticks) {
      if (!is_false(clause[place])) return place;
      if (++place == clause.size()) place = 2;
    }
    return 0;
  }

  bool visit(Literal falsified) {
    std::span<Watcher> list = watchers_[falsified.code];
    std::uint64_t ticks = 15 + 3 * list.size();
    std::size_t kept = 0;
    std::size_t next = 0;
    bool consistent = true;
    while (consistent && next < list.size()) {
      const Watcher watcher = list[kept++] = list[next++];
      Literal other = watcher.blocker;
      if (is_true(other)) continue;
      if ((watcher.clause & binary) == 0) {
        ticks += 15;
        Literal* const clause = &arena_[watcher.clause + header];
        other = list[kept - 1].blocker = {clause[0].code ^ clause[1].code ^ falsified.code};
        if (is_true(other)) continue;
        if (const std::uint32_t place = find_watch(watcher.clause, ticks); place != 0) {
          clause[0] = other;
          clause[1] = std::exchange(clause[place], falsified);
          watchers_.push(clause[1].code, {other, watcher.clause});
          list = watchers_[falsified.code];
          --kept;
          continue;
        }
      }
      consistent = !is_false(other);
      if (consistent) {
        assign(other, watcher.clause & ~binary);
      } else {
        conflict_ = watcher.clause & ~binary;
      }
    }
    while (next < list.size()) list[kept++] = list[next++];
    watchers_.truncate(falsified.code, kept);
    meter_.charge(ticks);
    return consistent;
  }

  [[gnu::noinline]] bool visit_xors() {
    forced_.clear();
    const bool consistent =
        xors_.propagate(trail().subspan(seen_by_xors_), true_, seen_by_xors_ == 0, forced_, meter_);
    if (consistent) {
      for (const Literal literal : forced_) assign(literal, by_xors);
    } else {
      conflict_ = by_xors;
    }
    seen_by_xors_ = trail_.size();
    return consistent;
  }

  [[gnu::noinline]] std::span<const Literal> explain(Literal forced) {
    explanation_.assign(1, forced);
    explanation_.push_back(~guard_);
    xors_.explain(forced.variable(), true_, explanation_);
    return explanation_;
  }

  void detach_learned() {
    const auto is_learned = [&](std::uint32_t at) { return (at & ~binary) >= first_learned_; };
    for (std::size_t code = 0; code < true_.size(); ++code) {
      const std::span<Watcher> list = watchers_[code];
      std::size_t kept = 0;
      for (const Watcher watcher : list) {
        if (!is_learned(watcher.clause)) list[kept++] = watcher;
      }
      watchers_.truncate(code, kept);
      meter_.charge(4 + 2 * list.size());
    }
    while (!units_.empty() && is_learned(units_.back())) units_.pop_back();
  }

  [[nodiscard]] bool is_guarded(std::span<const Literal> clause) const {
    return has_xors_ && std::find(clause.begin(), clause.end(), ~guard_) != clause.end();
  }

  // Clauses of more glue go, and the oldest `quota` of those with just so much.
  struct Cut {
    std::uint32_t glue;
    std::size_t quota;
  };

  Cut worse_half(bool guarded) {
    std::array<std::size_t, max_glue> by_glue{};
    for (std::size_t at = first_learned_; at < arena_.size(); at += header + arena_[at].code) {
      if (is_guarded(literals(at)) == guarded) ++by_glue[glue(at)];
    }
    Cut cut{max_glue - 1, (guarded ? guarded_ : plain_).count / 2};
    while (cut.glue > 3 && by_glue[cut.glue] < cut.quota) cut.quota -= by_glue[cut.glue--];
    return cut;
  }

  // Thins out the learned clauses that hold the guard, or else the others. Reasons stay.
  [[gnu::noinline]] void forget(bool guarded, Cut cut) {
    detach_learned();
    Stock& stock = guarded ? guarded_ : plain_;
    stock.count = 0;
    const std::size_t end = arena_.size();
    auto to = static_cast<std::uint32_t>(first_learned_);
    for (std::size_t at = to, size = 0; at < end; at += size) {
      size = header + arena_[at].code;
      const std::span<const Literal> clause = literals(at);
      bool is_reason = false;
      for (const Literal literal : clause.first(std::min<std::size_t>(2, clause.size()))) {
        if (!is_true(literal) || reasons_[literal.variable()] != at) continue;
        reasons_[literal.variable()] = to;
        is_reason = true;
      }
      if (is_guarded(clause) == guarded) {
        if (!is_reason && (glue(at) > cut.glue || (glue(at) == cut.glue && cut.quota > 0))) {
          if (glue(at) == cut.glue) --cut.quota;
          continue;
        }
        if (glue(at) >= 3) {
          ++stock.count;
          glue(at) = std::min(glue(at) + 1, max_glue - 1);
        }
      }
      const bool settled = clause.size() == 1 && is_reason && levels_[clause[0].variable()] == 0;
      for (std::size_t i = 0; i < size; ++i) arena_[to + i] = arena_[at + i];
      if (!settled) attach(to);
      to += static_cast<std::uint32_t>(size);
      meter_.charge(30 + size);
    }
    arena_.truncate(to);
  }

  Meter meter_;
  Array<std::uint8_t> true_;  // by literal code
  Array<std::uint32_t> levels_;
  Array<std::uint32_t> reasons_;
  Array<Literal> trail_;
  Array<std::uint32_t> starts_;  // where each decision is on the trail
  std::size_t propagated_ = 0;
  bool refuted_ = false;

  Array<Literal> arena_;
  GrowingLists<Watcher> watchers_;
  Array<std::uint32_t> units_;  // unit clauses that are not yet set at level 0
  std::size_t first_learned_ = 0;
  Stock plain_{0, plain_room};
  Stock guarded_{0, guarded_room};

  std::uint32_t conflict_ = 0;
  std::uint32_t newest_ = 0;

  XorMatrix xors_;
  bool has_xors_ = false;
  Literal guard_;
  std::size_t seen_by_xors_ = 0;  // of the trail
  Array<Literal> forced_;
  Array<Literal> explanation_;
};

}  // namespace lllsat::detail
