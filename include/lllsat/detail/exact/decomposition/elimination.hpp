#pragma once

// Greedy elimination on the graph that joins variables sharing a clause. Eliminating a variable
// joins all its neighbours; the variable with those neighbours is then a bag of a tree
// decomposition. Hidden variables go first, because a search must decide them last.
//
// Edges are looked up in a set and removed lazily, so a variable of huge degree costs nothing until
// it is eliminated. The number of edges that each elimination would add is kept up to date edge by
// edge, and never counted afresh.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/variable_heap.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/growing_lists.hpp"
#include "lllsat/detail/support/meter.hpp"
#include "lllsat/policy/default_rng.hpp"

namespace lllsat::detail {

/// A set of pairs of variables: a bit matrix while that is small, and a hash table beyond.
class EdgeSet {
 public:
  explicit EdgeSet(Variable variables)
      : row_(variables <= 4096 ? variables : 0), words_(row_ == 0 ? 1024 : row_ * row_ / 64 + 1) {}

  [[nodiscard]] std::uint64_t lookup_ticks() const { return row_ == 0 ? 15 : 3; }

  [[nodiscard]] bool contains(Variable a, Variable b) const {
    if (row_ == 0) return words_[place(key(a, b))] != 0;
    return ((words_[(a * row_ + b) / 64] >> ((a * row_ + b) % 64)) & 1U) != 0;
  }

  /// The pair is new.
  void insert(Variable a, Variable b, Meter& meter) {
    if (row_ != 0) {
      for (const std::size_t bit : {a * row_ + b, b * row_ + a}) {
        words_[bit / 64] |= std::uint64_t{1} << (bit % 64);
      }
      return;
    }
    words_[place(key(a, b))] = key(a, b);
    if (2 * ++size_ < words_.size()) return;
    Array<std::uint64_t> old(2 * words_.size());
    old.swap(words_);
    for (const std::uint64_t edge : old) {
      if (edge != 0) words_[place(edge)] = edge;
      meter.charge(10);
    }
  }

 private:
  static std::uint64_t key(Variable a, Variable b) {
    return (std::uint64_t{std::max(a, b)} << 32U) | std::min(a, b);
  }
  [[nodiscard]] std::size_t place(std::uint64_t edge) const {
    std::size_t at = scramble(edge) & (words_.size() - 1);
    while (words_[at] != 0 && words_[at] != edge) at = (at + 1) & (words_.size() - 1);
    return at;
  }

  std::size_t row_;
  Array<std::uint64_t> words_;
  std::size_t size_ = 0;
};

struct EliminationRule {
  bool by_fill = true;     ///< fewest new edges first; otherwise fewest neighbours, which is faster
  std::uint64_t seed = 0;  ///< breaks ties
  std::uint32_t max_width = 0;
  std::uint64_t work = 0;
};

class Elimination {
 public:
  [[gnu::noinline]] Elimination(const Problem& problem, const EliminationRule& rule, Meter& meter)
      : problem_(&problem),
        rule_(rule),
        meter_(&meter),
        limit_(meter.after(rule.work)),
        edges_(problem.variables),
        degrees_(problem.variables, 4),
        neighbours_(degrees_),
        fills_(problem.variables),
        states_(problem.variables, stale),
        heap_(problem.variables) {
    degrees_.assign(problem.variables, 0);
    meter.charge(30 * std::uint64_t{problem.variables});
  }

  /// The bags in order, each led by the variable it eliminates. Variables are missing if the width
  /// or the work ran out.
  [[gnu::noinline]] FlatLists<Variable> run() {
    FlatLists<Variable> bags;
    Array<Variable> bag;
    for (std::size_t index = 0; index < problem_->clauses.size(); ++index) {
      bag.clear();
      for (const Literal literal : problem_->clauses[index]) bag.push_back(literal.variable());
      if (bag.size() > std::size_t{rule_.max_width} + 1 || !join_all(bag)) return bags;
    }
    for (Variable variable = 0; variable < problem_->variables; ++variable) {
      rescore(variable);
      heap_.insert(variable);
    }
    while (!heap_.empty() && degrees_[heap_.top()] <= rule_.max_width) {
      const Variable variable = heap_.top();
      heap_.pop();
      const std::span<const Variable> around = live_neighbours(variable);
      bag.assign(around);
      if ((!rule_.by_fill || fills_[variable] != 0) && !join_all(bag)) break;
      states_[variable] = gone;
      bags.push(variable);
      bags.add(bag);
      for (const Variable other : bag) {
        // It loses the pairs of `variable` with its neighbours outside the bag.
        fills_[other] -= degrees_[other]-- - bag.size();
        touch(other);
      }
      for (const Variable other : touched_) {
        if (states_[other] != gone) rescore(other);
      }
      touched_.clear();
      meter_->charge(100);
    }
    return bags;
  }

 private:
  static constexpr std::uint8_t fresh = 0, stale = 1, gone = 2;

  void touch(Variable variable) {
    if (states_[variable] != fresh) return;
    states_[variable] = stale;
    touched_.push_back(variable);
  }

  void rescore(Variable variable) {
    const auto noise = static_cast<double>(scramble((rule_.seed << 32U) + variable) % 1024) / 1024;
    const auto cost = static_cast<double>(rule_.by_fill ? fills_[variable] : degrees_[variable]);
    heap_.set_score(variable, (problem_->is_hidden(variable) ? 1e12 : 0) - cost - noise);
    states_[variable] = fresh;
    meter_->charge(25);
  }

  std::span<const Variable> live_neighbours(Variable variable) {
    const std::span<Variable> list = neighbours_[variable];
    if (list.size() == degrees_[variable]) return list;
    std::size_t kept = 0;
    for (const Variable other : list) {
      if (states_[other] != gone) list[kept++] = other;
    }
    neighbours_.truncate(variable, kept);
    meter_->charge(2 * list.size());
    return list.first(kept);
  }

  // False when the work runs out.
  [[gnu::noinline]] bool join_all(std::span<const Variable> clique) {
    for (std::size_t i = 1; i < clique.size(); ++i) {
      meter_->charge(5 + i * edges_.lookup_ticks());
      if (meter_->work() >= limit_) return false;
      for (const Variable other : clique.first(i)) {
        if (!edges_.contains(clique[i], other)) join(clique[i], other);
      }
    }
    return true;
  }

  void join(Variable a, Variable b) {
    if (rule_.by_fill) {
      if (degrees_[a] > degrees_[b]) std::swap(a, b);
      std::uint32_t common = 0;
      for (const Variable other : live_neighbours(a)) {
        if (!edges_.contains(b, other)) continue;
        ++common;
        --fills_[other];
        touch(other);
      }
      fills_[a] += degrees_[a] - common;
      fills_[b] += degrees_[b] - common;
      meter_->charge(degrees_[a] * (edges_.lookup_ticks() + 1));
    }
    edges_.insert(a, b, *meter_);
    neighbours_.push(a, b);
    neighbours_.push(b, a);
    ++degrees_[a];
    ++degrees_[b];
    meter_->charge(20 + 2 * edges_.lookup_ticks());
  }

  const Problem* problem_;
  EliminationRule rule_;
  Meter* meter_;
  std::uint64_t limit_;
  EdgeSet edges_;
  Array<std::uint32_t> degrees_;
  GrowingLists<Variable> neighbours_;
  Array<std::uint64_t> fills_;  // pairs of neighbours that are not joined
  Array<std::uint8_t> states_;
  Array<Variable> touched_;
  VariableHeap heap_;
};

}  // namespace lllsat::detail
