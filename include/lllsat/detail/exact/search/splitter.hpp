#pragma once

// Splits what is left of a component, after some decisions, into components that share no open
// clause, and picks the variable on which each should branch. Components live on a stack, in step
// with the search. Their lists stay in increasing order because each is filtered from its parent's,
// so equal components get equal keys without any sorting.

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/exact/search/component_cache.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/propagator.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

class Splitter {
 public:
  static constexpr Variable no_variable = std::numeric_limits<Variable>::max();
  /// The priority of a variable that must not be branched on.
  static constexpr double never = -std::numeric_limits<double>::infinity();

  struct Component {
    std::size_t begin;  // in the stack of lists: its variables, then its clauses
    std::uint32_t variables;
    std::uint32_t clauses;  // of three or more literals; propagation leaves no binary one shortened
    std::size_t key_begin;
    std::size_t key_end;
    Variable decision;
    std::uint32_t hash = 0;
  };

  /// Component 0 is the whole problem.
  [[gnu::noinline]] Splitter(const Problem& problem, Meter& meter)
      : labels_(problem.variables), priorities_(problem.variables) {
    Array<std::uint32_t> room(3 * std::size_t{problem.variables});
    const auto list_of = [](Literal literal, std::size_t width) {
      return 3 * std::size_t{literal.variable()} + (width == 2 ? 0 : 1 + literal.code % 2);
    };
    for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
      const std::span<const Literal> clause = problem.clauses[index];
      meter.charge(10 * clause.size());
      if (clause.size() < 2) continue;
      for (const Literal literal : clause) ++room[list_of(literal, clause.size())];
    }
    std::vector<std::uint32_t> ends(room.size() + 1);
    for (std::size_t i = 0; i < room.size(); ++i) ends[i + 1] = ends[i] + room[i];
    std::vector<std::uint32_t> items(ends.back());
    for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
      const std::span<const Literal> clause = problem.clauses[index];
      meter.charge(10 * clause.size());
      if (clause.size() < 2) continue;
      for (const Literal literal : clause) {
        const std::size_t list = list_of(literal, clause.size());
        items[ends[list + 1] - room[list]--] = clause.size() == 2
                                                   ? clause[clause[0] == literal ? 1 : 0].variable()
                                                   : static_cast<std::uint32_t>(members_.size());
        if (clause.size() > 2) members_.push(literal.variable());
      }
      if (clause.size() > 2) members_.close();
    }
    links_ = {std::move(items), std::move(ends)};
    clause_labels_.resize(members_.size());
    queue_.resize(std::size_t{problem.variables} + 1);
    lists_.resize(labels_.size() + members_.size());
    meter.watch().poll();
    for (std::uint32_t i = 0; i < labels_.size(); ++i) lists_[i] = i;
    for (std::uint32_t i = 0; i < members_.size(); ++i) lists_[labels_.size() + i] = i;
    components_.push_back(
        {0, problem.variables, static_cast<std::uint32_t>(members_.size()), 0, 0, no_variable});
  }

  /// By variable. A branch goes to the highest sum of priority, open clauses and conflicts.
  [[nodiscard]] std::span<double> priorities() { return priorities_; }

  [[nodiscard]] std::size_t size() const { return components_.size(); }
  [[nodiscard]] std::size_t bytes() const {
    return 4 * (lists_.size() + links_.items().size() + members_.items().size()) + 8 * keys_.size();
  }
  [[nodiscard]] Variable decision(std::size_t index) const { return components_[index].decision; }
  [[nodiscard]] std::span<const Variable> variables(std::size_t index) const {
    return {lists_.data() + components_[index].begin, components_[index].variables};
  }
  [[nodiscard]] std::span<const std::uint64_t> key(std::size_t index) const {
    return {keys_.data() + components_[index].key_begin, keys_.data() + components_[index].key_end};
  }
  [[nodiscard]] std::uint32_t hash(std::size_t index) const { return components_[index].hash; }
  /// Of the last split: the literals that are set, and the variables in no open clause.
  [[nodiscard]] std::span<const Literal> set() const { return set_; }
  [[nodiscard]] std::span<const Variable> free() const { return free_; }

  /// Drops the components from `size` on.
  void truncate(std::size_t size) { components_.truncate(size); }

  /// Pushes the components of what `state`, which is fully propagated, leaves of `parent`.
  [[gnu::noinline]] void split(std::size_t parent, Propagator& state,
                               std::span<const float> conflicts) {
    const Component whole = components_[parent];
    const std::size_t first = size();
    std::size_t top = components_.back().begin + components_.back().variables;
    top += components_.back().clauses;
    if (lists_.size() < top + whole.variables + whole.clauses) {
      state.meter().charge(6 * (top + whole.variables + whole.clauses - lists_.size()));
      lists_.resize(top + whole.variables + whole.clauses);
    }
    const std::span<const Variable> variables{lists_.data() + whole.begin, whole.variables};
    const std::span<const std::uint32_t> clauses{variables.data() + whole.variables, whole.clauses};
    ticks_ = 60 + 4 * (variables.size() + clauses.size());
    close_satisfied(variables, clauses, state);

    free_.clear();
    cursors_.clear();
    for (const Variable variable : variables) {
      if (labels_[variable] != unseen) continue;
      Component found = explore(variable, static_cast<std::uint32_t>(cursors_.size()), conflicts);
      if (found.variables == 1) {
        labels_[variable] = closed;
        free_.push_back(variable);
        continue;
      }
      found.begin = top;
      cursors_.push_back(top);
      top += found.variables + found.clauses;
      components_.push_back(found);
    }
    for (const Variable variable : variables) {
      const std::uint32_t label = labels_[variable];
      if (label != closed) lists_[cursors_[label - first_label]++] = variable;
    }
    for (const std::uint32_t clause : clauses) {
      const std::uint32_t label = clause_labels_[clause] & ~shortened;
      if (label != closed) lists_[cursors_[label - first_label]++] = clause;
    }
    for (std::size_t index = first; index < size(); ++index) write_key(index);
    state.meter().charge(ticks_);
  }

 private:
  // A variable or clause that an ancestor's split closed keeps that label in all splits below it.
  static constexpr std::uint32_t closed = 0, unseen = 1, first_label = 2;
  static constexpr std::uint32_t shortened = 1U << 31U;

  void close_satisfied(std::span<const Variable> variables, std::span<const std::uint32_t> clauses,
                       const Propagator& state) {
    for (const std::uint32_t clause : clauses) clause_labels_[clause] = unseen;
    set_.clear();
    for (const Variable variable : variables) {
      labels_[variable] = unseen;
      if (!state.is_set(variable)) continue;
      labels_[variable] = closed;
      set_.push_back(Literal::of(variable, state.is_false(Literal::of(variable))));
      const auto satisfied = links_[3 * std::size_t{variable} + 1 + set_.back().code % 2];
      for (const std::uint32_t clause : satisfied) clause_labels_[clause] = closed;
      ticks_ += 10 + satisfied.size();
    }
  }

  // Breadth-first search. The inner loops avoid branches, whose outcomes here are near random.
  Component explore(Variable start, std::uint32_t number, std::span<const float> conflicts) {
    const std::uint32_t label = first_label + number;
    std::uint32_t* const labels = labels_.data();
    Variable* const queue = queue_.data();
    std::uint32_t found = 0;
    const auto reach = [&](Variable variable) {
      const std::uint32_t old = labels[variable];
      const std::uint32_t is_new = old == unseen ? 1 : 0;
      queue[found] = variable;
      found += is_new;
      labels[variable] = old + is_new * (label - unseen);
      return old != closed ? 1U : 0U;
    };
    reach(start);
    Component result{0, 0, 0, 0, 0, no_variable};
    double best = never;
    std::uint64_t ticks = 0;
    for (std::uint32_t next = 0; next < found; ++next) {
      const Variable variable = queue[next];
      const auto partners = links_[3 * std::size_t{variable}];
      const auto negative = links_[3 * std::size_t{variable} + 2];
      const std::span clauses{partners.data() + partners.size(), negative.data() + negative.size()};
      ticks += 10 + 2 * (partners.size() + clauses.size());
      std::uint32_t open = 0;
      for (const Variable partner : partners) open += reach(partner);
      for (const std::uint32_t clause : clauses) {
        open += clause_labels_[clause] != closed ? 1U : 0U;
        if (clause_labels_[clause] != unseen) continue;
        std::uint32_t unset = 0;
        for (const Variable member : members_[clause]) unset += reach(member);
        clause_labels_[clause] = unset == members_[clause].size() ? label : label | shortened;
        ++result.clauses;
        ticks += 6 + 2 * members_[clause].size();
      }
      const double score =
          priorities_[variable] + open + 2 * static_cast<double>(conflicts[variable]);
      if (score > best || (score == best && score != never && variable < result.decision)) {
        best = score;
        result.decision = variable;
      }
    }
    result.variables = found;
    ticks_ += ticks;
    return result;
  }

  // A key is a sparse bit set: each word has 32 bits of the set below the number of that block.
  void write_key(std::size_t index) {
    Component& component = components_[index];
    std::size_t end = component.key_begin = components_[index - 1].key_end;
    const std::size_t most = end + component.variables + component.clauses;
    if (keys_.size() < most) keys_.resize(most);
    std::uint64_t* const keys = keys_.data();
    std::uint64_t word = ~std::uint64_t{0};
    const auto add = [&](std::uint64_t member) {
      const bool same_block = word >> 32U == member / 32;
      end += same_block ? 0 : 1;
      word = (same_block ? word : (member / 32) << 32U) | (std::uint64_t{1} << (member % 32));
      keys[end - 1] = word;
    };
    const std::uint32_t* const list = lists_.data() + component.begin;
    for (const Variable variable : variables(index)) add(variable);
    for (const std::uint32_t clause : std::span{list + component.variables, component.clauses}) {
      if ((clause_labels_[clause] & shortened) != 0) add(labels_.size() + clause);
    }
    component.key_end = end;
    component.hash = ComponentCache::hash(key(index));
  }

  // Three lists a variable: its partners in binary clauses, then its longer clauses by sign.
  FlatLists<std::uint32_t> links_;
  FlatLists<Variable> members_;  // by longer clause
  Array<std::uint32_t> labels_;
  Array<std::uint32_t> clause_labels_;
  Array<double> priorities_;

  Array<Component> components_;
  Array<std::uint32_t> lists_;
  Array<std::uint64_t> keys_;

  Array<Literal> set_;
  Array<Variable> free_;
  Array<Variable> queue_;
  Array<std::uint64_t> cursors_;
  std::uint64_t ticks_ = 0;
};

}  // namespace lllsat::detail
