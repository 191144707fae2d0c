#pragma once

// Finds the groups of literals among which a puzzle's solutions choose one. They
// only steer: a wrong group or a poor order makes the weights uneven, and no more.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/exactly_one.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/detail/sat/solver/variable_heap.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/flat_lists.hpp"

namespace lllsat::detail {

struct Agenda {
  FlatLists<Literal> groups;   ///< of shown literals; they may overlap
  bool tightest_first = true;  ///< whether the group with the fewest members left goes next
};

/// The widest first, and otherwise in their order.
[[gnu::cold]] inline FlatLists<Literal> widest_first(const FlatLists<Literal>& groups) {
  std::vector<std::vector<std::size_t>> by_width;
  for (std::size_t i = 0; i < groups.size(); ++i) {
    by_width.resize(std::max(by_width.size(), groups[i].size() + 1));
    by_width[groups[i].size()].push_back(i);
  }
  FlatLists<Literal> sorted;
  for (; !by_width.empty(); by_width.pop_back()) {
    for (const std::size_t i : by_width.back()) sorted.add(groups[i]);
  }
  return sorted;
}

/// Of groups that share no variable, next comes always the one that shares the most clauses with
/// those before it, so that choices that bear on each other are made together.
[[gnu::cold]] inline FlatLists<Literal> connected_order(const FlatLists<Literal>& groups,
                                                        const Problem& problem, Meter& meter) {
  Array<std::uint32_t> homes(problem.variables);  // by variable: its group, from 1
  VariableHeap waiting{static_cast<Variable>(groups.size())};
  for (std::uint32_t i = 0; i < groups.size(); ++i) {
    for (const Literal member : groups[i]) homes[member.variable()] = i + 1;
    waiting.insert(i);
  }
  const FlatLists<std::uint32_t> occurs = occurrences(problem, meter.watch());
  Array<std::uint8_t> is_met(problem.clauses.size());
  FlatLists<Literal> ordered;
  while (!waiting.empty()) {
    const auto group = groups[waiting.top()];
    waiting.pop();
    ordered.add(group);
    for (const Literal member : group) {
      for (const std::uint32_t index : occurs[(~member).code]) {
        if (std::exchange(is_met[index], 1) != 0) continue;
        meter.charge(20 * problem.clauses[index].size());
        const double tie = std::exp2(-static_cast<double>(problem.clauses[index].size()));
        for (const Literal literal : problem.clauses[index]) {
          const std::uint32_t home = homes[literal.variable()];
          if (home != 0) waiting.set_score(home - 1, waiting.score(home - 1) + tie);
        }
      }
    }
  }
  return ordered;
}

class GroupFinder {
 public:
  /// Each member takes about `work` at most. `problem` and `watch` must outlive this.
  [[gnu::cold]] GroupFinder(const Problem& problem, std::uint64_t work, const Watch& watch)
      : problem_(problem),
        descent_(problem, watch),
        work_(work),
        uses_(2 * std::size_t{problem.variables}) {
    for (const Literal literal : problem.clauses.items()) ++uses_[literal.code];
  }

  [[nodiscard]] Meter& meter() { return descent_.meter(); }

  /// The clauses whose literals exclude each other, or are each pushed against by the other
  /// clauses.
  [[gnu::noinline, gnu::cold]] FlatLists<Literal> clauses() {
    FlatLists<Literal> groups;
    start_clock();
    for (std::size_t i = 0; i < problem_.clauses.size() && has_time(); ++i) {
      const auto clause = problem_.clauses[i];
      const auto all = [&](const auto& test) {
        return std::all_of(clause.begin(), clause.end(), test);
      };
      const auto is_shown = [&](Literal literal) {
        return !problem_.is_hidden(literal.variable());
      };
      const auto is_costly = [&](Literal literal) {
        return uses_[(~literal).code] > 2 * uses_[literal.code];
      };
      if (clause.size() > 2 && all(is_shown) &&
          (all(is_costly) || is_exactly_one(clause, descent_)))
        groups.add(clause);
    }
    return groups;
  }

  /// Groups that share no variable, and that no clause need spell out, as when an adder says
  /// "exactly one": literals that exclude each other, and cannot all be false. `taken` variables
  /// are in none. If there are any, each other variable that is left over is a group with its own
  /// negation.
  [[gnu::noinline, gnu::cold]] FlatLists<Literal> cliques(std::vector<std::uint8_t> taken) {
    const bool has_helpers = std::find(taken.begin(), taken.end(), 1) != taken.end();
    Solver solver{problem_, meter().watch()};
    FlatLists<Literal> groups;
    constexpr std::uint64_t proof = 100'000;  // the work for a few dozen conflicts

    start_clock();
    for (std::uint32_t code = 0; code < uses_.size() && has_time(); ++code) {
      if (taken[code / 2] != 0) continue;
      const std::vector<Literal> clique = clique_of({code}, taken);
      if (clique.size() < 3) continue;
      std::vector<Literal> none = clique;
      for (Literal& member : none) member = ~member;
      const std::uint64_t before = solver.work_done();
      const Verdict verdict = solver.solve(none, proof);
      descent_.meter().add(solver.work_done() - before);
      if (verdict != Verdict::unsatisfiable) continue;
      groups.add(clique);
      for (const Literal member : clique) taken[member.variable()] = 1;
    }
    for (Variable v = 0; v < taken.size() && has_helpers; ++v) {
      if (taken[v] == 0) groups.add(std::array{Literal::of(v), Literal::of(v, true)});
    }
    return groups;
  }

 private:
  [[nodiscard]] const Propagator& state() const { return descent_.state(); }
  void start_clock() { limit_ = descent_.meter().after(work_); }
  [[nodiscard]] bool has_time() { return meter().work() < limit_; }
  bool assume(Literal literal) { return descent_.restart() && descent_.attempt(literal); }

  // Greedily, the nearest numbers first: a group's variables are mostly made together.
  std::vector<Literal> clique_of(Literal first, std::span<const std::uint8_t> taken) {
    if (!assume(first)) return {};
    std::vector<Literal> rivals;
    for (const Literal set : state().trail().subspan(state().end_of(0))) {
      if (set != first && taken[set.variable()] == 0) rivals.push_back(~set);
    }
    const auto distance = [&](Literal other) {
      return std::max(other.code, first.code) - std::min(other.code, first.code);
    };
    std::vector<Literal> clique{first};
    while (!rivals.empty() && has_time()) {
      const Literal next =
          *std::min_element(rivals.begin(), rivals.end(),
                            [&](Literal a, Literal b) { return distance(a) < distance(b); });
      const bool is_possible = assume(next);
      if (is_possible) clique.push_back(next);
      std::erase_if(rivals, [&](Literal other) {
        return other == next || (is_possible && !state().is_false(other));
      });
    }
    return clique;
  }

  const Problem& problem_;
  Descent descent_;
  std::uint64_t work_;
  std::uint64_t limit_ = 0;
  Array<std::uint32_t> uses_;  // by literal code
};

}  // namespace lllsat::detail
