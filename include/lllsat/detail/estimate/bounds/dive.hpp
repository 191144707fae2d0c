#pragma once

// A random dive decides shown variables one by one. Where both values extend to a solution it
// tosses a coin, and divides a running factor by the chance of what came up. The factor times the
// weight that is left is then a martingale whose mean is the count. So by Ville's inequality it
// gives a lower bound wherever the dive stops, even if only part of that weight is counted.
//
// The coins only decide how tight the bound is. They try to spread the dive evenly over solutions.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/busiest.hpp"
#include "lllsat/detail/sat/solver/witness.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

class Diver {
 public:
  /// `problem` must outlive this. No weight is negative.
  [[gnu::noinline, gnu::cold]] Diver(const Problem& problem, const Watch& watch)
      : problem_(problem),
        witness_(problem, watch),
        occurs_(occurrences(problem, watch)),
        busiest_(busiest(problem, problem.variables, watch)) {
    for (Variable variable = 0; variable < problem.variables; ++variable) all_.push_back(variable);
  }

  [[nodiscard]] std::uint64_t work_done() const { return witness_.propagator().meter().work(); }

  /// Must say `satisfiable` before anything else is called.
  Verdict find_solution(std::uint64_t limit) { return witness_.start(limit); }

  /// Starts a new dive.
  void surface() {
    witness_.abandon();
    log_factor_ = 0;
    next_clause_ = next_variable_ = decisions_ = 0;
    searching_ = false;
  }

  /// Goes on until `decisions` are made or no shown variable is left, and then returns true; or
  /// until the meter reads `limit`.
  [[gnu::noinline, gnu::cold]] bool descend(std::size_t decisions, std::uint64_t limit,
                                            RandomBits& bits) {
    while (decisions_ < decisions) {
      if (work_done() >= limit) return false;
      if (!searching_ && !choose()) break;
      const Verdict verdict = witness_.flip(choice_.variable(), all_, limit);
      searching_ = verdict == Verdict::undecided;
      if (!searching_) settle(verdict == Verdict::satisfiable, bits);
    }
    return true;
  }

  [[nodiscard]] std::size_t decisions() const { return decisions_; }

  /// ln of the factor, from the coins so far.
  [[nodiscard]] double log_factor() const { return log_factor_; }

  /// ln of the weight of one solution that agrees with the dive.
  [[nodiscard]] double log_solution() const {
    WideFloat weight{1};
    for (std::size_t i = 0; i < busiest_.size() && !problem_.weights.empty(); ++i)
      weight *= problem_.weight(witness_.literal(busiest_[i]));
    return weight.log();
  }

  /// After `descend` returned true: the problem that is left, with what is set as unit clauses.
  [[nodiscard, gnu::noinline, gnu::cold]] Problem rest() const {
    Problem rest{problem_.variables, {}, {}, problem_.hidden};
    for (const Literal literal : witness_.propagator().trail()) rest.clauses.add({&literal, 1});
    for (std::size_t index = 0; index < problem_.clauses.size(); ++index) {
      if (open_literals(problem_.clauses[index]) == 0) continue;
      for (const Literal literal : problem_.clauses[index]) {
        if (!witness_.propagator().is_false(literal)) rest.clauses.push(literal);
      }
      rest.clauses.close();
    }
    return rest;
  }

 private:
  [[nodiscard]] double uses(Literal literal) const {
    return static_cast<double>(occurs_[literal.code].size());
  }

  // 0 if the clause is satisfied.
  [[nodiscard]] int open_literals(std::span<const Literal> clause) const {
    int open = 0;
    for (const Literal literal : clause) {
      if (witness_.propagator().is_true(literal)) return 0;
      open += witness_.propagator().is_false(literal) ? 0 : 1;
    }
    return open;
  }

  // Whether the other clauses push against every literal of this one, as in an exactly-one group.
  [[nodiscard]] bool is_a_choice(std::span<const Literal> clause) const {
    for (const Literal literal : clause) {
      if (problem_.is_hidden(literal.variable()) || uses(~literal) <= 2 * uses(literal))
        return false;
    }
    return clause.size() > 2;
  }

  // ln of the chance that a fair draw of the open variables satisfies the clauses of `literal`
  // without it.
  [[nodiscard]] double log_spared(Literal literal) {
    double chance = 1;
    for (const std::uint32_t index : occurs_[literal.code]) {
      witness_.propagator().meter().charge(5 + 2 * problem_.clauses[index].size());
      const int open = open_literals(problem_.clauses[index]);
      if (open > 1 && chance > 1e-9) chance *= 1 - std::ldexp(1.0, 1 - open);
    }
    return std::log(chance);
  }

  // Sets `choice_` and its chance: a literal of a choice, each as likely, and after those the
  // busiest variable, by its weights and its own clauses.
  bool choose() {
    const Propagator& state = witness_.propagator();
    for (; next_clause_ < problem_.clauses.size(); ++next_clause_) {
      const auto clause = problem_.clauses[next_clause_];
      witness_.propagator().meter().charge(5 + 2 * clause.size());
      const int open = is_a_choice(clause) ? open_literals(clause) : 0;
      if (open == 0) continue;
      choice_ = *std::find_if(clause.begin(), clause.end(),
                              [&](Literal literal) { return !state.is_false(literal); });
      chance_ = 1.0 / open;
      return true;
    }
    while (next_variable_ < busiest_.size() && state.is_set(busiest_[next_variable_]))
      ++next_variable_;
    if (next_variable_ == busiest_.size()) return false;
    choice_ = Literal::of(busiest_[next_variable_]);
    // Clauses overlap, so their say is capped.
    constexpr double max_log_odds = 3;
    const double log_odds =
        std::clamp(log_spared(~choice_) - log_spared(choice_), -max_log_odds, max_log_odds) +
        (problem_.weight(choice_) / problem_.weight(~choice_)).log();
    chance_ = 1 / (1 + std::exp(-std::clamp(log_odds, -30.0, 30.0)));
    return true;
  }

  // The witness has just tried the other value of the choice's variable, and took it if `moved`.
  void settle(bool moved, RandomBits& bits) {
    Propagator& state = witness_.propagator();
    if (!moved) {
      state.backtrack(decisions_);
      witness_.follow(choice_.variable());
    } else {
      const bool heads = bits.coin(chance_);
      log_factor_ -= std::log(heads ? chance_ : 1 - chance_);
      if (witness_.literal(choice_.variable()) != (heads ? choice_ : ~choice_)) {
        state.backtrack(decisions_);
        witness_.undo_flip();
        witness_.follow(choice_.variable());
      }
    }
    ++decisions_;
  }

  const Problem& problem_;
  Witness witness_;
  FlatLists<std::uint32_t> occurs_;
  Array<Variable> all_;
  std::vector<Variable> busiest_;  // the shown variables
  double log_factor_ = 0;
  std::size_t next_clause_ = 0;
  std::size_t next_variable_ = 0;
  std::size_t decisions_ = 0;  // each has a level of its own
  Literal choice_;
  double chance_ = 0;
  bool searching_ = false;
};

}  // namespace lllsat::detail
