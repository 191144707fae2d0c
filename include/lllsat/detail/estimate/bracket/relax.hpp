#pragma once

// Dropping clauses can only add solutions, so the count of what is left is an upper bound. The
// clauses that go are those of the busiest variables, the hubs. One still stays if it joins only a
// small block of variables, which costs search little and often holds a hub to its usual value.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/propagator.hpp"
#include "lllsat/detail/sat/solver/variable_heap.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

struct Relaxed {
  Problem problem;                     ///< with no weights
  std::vector<std::uint32_t> dropped;  ///< by their numbers in the whole problem
  std::size_t hubs = 0;
};

/// Relaxes what is left of a problem once the literals of `state` are set. Those become units.
class Relaxer {
 public:
  /// `occurs` is by literal. All arguments must outlive this.
  Relaxer(const Problem& problem, const FlatLists<std::uint32_t>& occurs, Propagator& state)
      : problem_(problem),
        occurs_(occurs),
        state_(state),
        fates_(problem.clauses.size(), Fate::kept),
        roots_(problem.variables),
        sizes_(problem.variables, 1) {}

  /// With at most so many hubs, and blocks of at most so many variables. For one use.
  [[gnu::noinline, gnu::cold]] Relaxed run(std::size_t hubs, std::size_t block) {
    Relaxed result{{problem_.variables, {}, {}, problem_.hidden}, {}};
    for (const Literal literal : state_.trail()) {
      result.problem.clauses.add({&literal, 1});
      for (const std::uint32_t index : occurs_[literal.code]) fates_[index] = Fate::satisfied;
    }
    result.hubs = cut_hubs(hubs);
    for (Variable variable = 0; variable < problem_.variables; ++variable)
      roots_[variable] = variable;

    std::vector<std::uint64_t> cut;  // by length, since short clauses bind most, and then by number
    for (std::uint32_t index = 0; index < fates_.size(); ++index) {
      if (fates_[index] == Fate::kept) keep(open_literals(index), result.problem);
      if (fates_[index] == Fate::cut)
        cut.push_back(std::uint64_t{open_literals(index).size()} << 32U | index);
    }
    std::sort(cut.begin(), cut.end());
    for (const std::uint64_t key : cut) {
      const auto index = static_cast<std::uint32_t>(key);
      const std::span<const Literal> clause = open_literals(index);
      fits(clause, block) ? keep(clause, result.problem) : result.dropped.push_back(index);
    }
    return result;
  }

 private:
  enum class Fate : std::uint8_t { satisfied, kept, cut };

  std::span<const Literal> open_literals(std::uint32_t index) {
    state_.meter().charge(10 + 6 * problem_.clauses[index].size());
    open_.clear();
    for (const Literal literal : problem_.clauses[index]) {
      if (!state_.is_false(literal)) open_.push_back(literal);
    }
    return open_;
  }

  // Each hub is the shown variable in the most clauses that are still kept. Returns their number.
  std::size_t cut_hubs(std::size_t most) {
    Array<std::uint32_t> uses(problem_.variables);
    for (std::uint32_t index = 0; index < fates_.size(); ++index) {
      if (fates_[index] == Fate::satisfied) continue;
      for (const Literal literal : open_literals(index)) ++uses[literal.variable()];
    }
    VariableHeap heap{problem_.variables};
    const auto list = [&](Variable variable) {
      heap.set_score(variable, uses[variable]);
      if (uses[variable] > 0 && !problem_.is_hidden(variable)) heap.insert(variable);
    };
    for (Variable variable = 0; variable < problem_.variables; ++variable) list(variable);
    std::size_t hubs = 0;
    while (hubs < most && !heap.empty()) {
      const Variable hub = heap.top();
      heap.pop();
      state_.meter().charge(60);
      if (heap.score(hub) != uses[hub]) {  // it has lost clauses since it was listed
        list(hub);
        continue;
      }
      ++hubs;
      for (const bool negated : {false, true}) cut_clauses(Literal::of(hub, negated), uses);
    }
    return hubs;
  }

  void cut_clauses(Literal hub, std::span<std::uint32_t> uses) {
    for (const std::uint32_t index : occurs_[hub.code]) {
      if (fates_[index] != Fate::kept) continue;
      fates_[index] = Fate::cut;
      for (const Literal literal : open_literals(index)) --uses[literal.variable()];
    }
  }

  Variable root_of(Literal literal) {
    Variable variable = literal.variable();
    while (roots_[variable] != variable) variable = roots_[variable] = roots_[roots_[variable]];
    return variable;
  }

  bool fits(std::span<const Literal> clause, std::size_t block) {
    met_.clear();
    std::size_t size = 0;
    for (const Literal literal : clause) {
      const Variable root = root_of(literal);
      if (std::find(met_.begin(), met_.end(), root) != met_.end()) continue;
      met_.push_back(root);
      size += sizes_[root];
      if (size > block) return false;
    }
    return true;
  }

  void keep(std::span<const Literal> clause, Problem& relaxed) {
    const Variable root = root_of(clause[0]);
    for (const Literal literal : clause) {
      const Variable other = root_of(literal);
      if (other != root) sizes_[root] += sizes_[other];
      roots_[other] = root;
    }
    relaxed.clauses.add(clause);
  }

  const Problem& problem_;
  const FlatLists<std::uint32_t>& occurs_;
  Propagator& state_;
  Array<Fate> fates_;  // by clause
  Array<Variable> roots_;
  Array<std::uint32_t> sizes_;  // by root: of its block
  Array<Literal> open_;
  Array<Variable> met_;
};

}  // namespace lllsat::detail
