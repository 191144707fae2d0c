#pragma once

// Projects a narrow formula without search. Search must decide every shown variable before a hidden
// one, which joins all the shown neighbours of a hidden region into one wide bag. Here the bags of
// a decomposition of all variables are conjoined as diagrams, leaves first, and a hidden variable
// is quantified away as soon as its clauses are in. What is left is a diagram over the shown
// variables, and that is a circuit already.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <utility>

#include "lllsat/detail/exact/circuit/circuit.hpp"
#include "lllsat/detail/exact/diagram/diagrams.hpp"
#include "lllsat/detail/exact/diagram/levels.hpp"
#include "lllsat/detail/problem/circuit/branch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/growing_lists.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

class Projection {
 public:
  /// Nothing if it takes more than `work` or `bytes`. The circuit leaves out the hidden variables,
  /// so its samples do not set them. `levels` is by variable.
  [[gnu::noinline, gnu::cold]] static std::optional<Circuit> compile(
      const Problem& problem, const EliminationTree& tree, std::span<const std::uint32_t> levels,
      Meter& meter, std::uint64_t work, std::uint64_t bytes) {
    const std::size_t max_nodes = std::min(bytes / bytes_per_node, std::uint64_t{1} << 28U);
    Projection projection{problem, levels,
                          Diagrams{problem.variables, meter, meter.after(work), max_nodes}};
    const Id top = projection.eliminate(tree);
    if (projection.diagrams_.exhausted()) return {};
    if (top == Diagrams::never) return Circuit{};
    return projection.to_circuit(top, std::min(bytes / 8, std::uint64_t{1} << 30U), meter);
  }

 private:
  using Id = Diagrams::Id;
  // With its share of the tables, just as they double.
  static constexpr std::uint64_t bytes_per_node = 80;

  Projection(const Problem& problem, std::span<const std::uint32_t> levels, Diagrams diagrams)
      : problem_(&problem), levels_(levels), diagrams_(std::move(diagrams)) {}

  Id diagram_of(std::span<const Literal> clause) {
    Array<std::uint64_t> order;
    for (const Literal literal : clause)
      order.push_back(Literal::of(levels_[literal.variable()], literal.negated()).code);
    std::sort(order.begin(), order.end());
    Id rest = Diagrams::never;
    for (std::size_t i = order.size(); i-- > 0;) {
      const Literal test{static_cast<std::uint32_t>(order[i])};
      rest = diagrams_.make({test.variable(), test.negated() ? Diagrams::always : rest,
                             test.negated() ? rest : Diagrams::always});
    }
    return rest;
  }

  Id eliminate(const EliminationTree& tree) {
    const Variable root = problem_->variables;
    GrowingLists<Id> factors{Array<std::uint32_t>(root + 1, 4)};
    for (std::size_t index = 0; index < problem_->clauses.size(); ++index) {
      std::uint32_t first = root;
      for (const Literal literal : problem_->clauses[index])
        first = std::min(first, tree.homes[literal.variable()]);
      factors.push(first, diagram_of(problem_->clauses[index]));
    }
    for (std::uint32_t bag = 0;; ++bag) {
      Id earlier = Diagrams::always;
      Id last = Diagrams::always;
      for (const Id factor : factors[bag])
        earlier = diagrams_.both(earlier, std::exchange(last, factor));
      if (bag == root) return diagrams_.both(earlier, last);
      const Variable variable = tree.variables[bag];
      factors.push(tree.parents[bag],
                   problem_->is_hidden(variable)
                       ? diagrams_.both_for_some(levels_[variable], earlier, last)
                       : diagrams_.both(earlier, last));
    }
  }

  // A branch lists as free the shown variables of the levels that it skips.
  void add_branch(std::optional<Literal> literal, std::uint32_t level, Id child,
                  FlatLists<std::uint32_t>& nodes) const {
    if (child == Diagrams::never) return;
    const std::uint32_t end = shown_before_[diagrams_[child].level];
    const bool is_inner = child != Diagrams::always;
    for (const std::uint32_t length :
         {literal ? 1U : 0U, end - shown_before_[level], is_inner ? 1U : 0U})
      nodes.push(length);
    if (literal) nodes.push(literal->code);
    for (std::uint32_t at = shown_before_[level]; at < end; ++at) nodes.push(shown_[at]);
    if (is_inner) nodes.push(numbers_[child]);
  }

  std::optional<Circuit> to_circuit(Id top, std::uint64_t max_words, Meter& meter) {
    Array<Variable> by_level(problem_->variables);
    for (Variable variable = 0; variable < by_level.size(); ++variable)
      by_level[levels_[variable]] = variable;
    shown_before_.push_back(0);
    for (const Variable variable : by_level) {
      if (!problem_->is_hidden(variable)) shown_.push_back(variable);
      shown_before_.push_back(static_cast<std::uint32_t>(shown_.size()));
    }
    numbers_.resize(top + 1);
    numbers_[top] = 1;
    for (Id id = top; id > Diagrams::always; --id) {
      meter.charge(3);
      if (numbers_[id] != 0) numbers_[diagrams_[id].low] = numbers_[diagrams_[id].high] = 1;
    }
    FlatLists<std::uint32_t> nodes;
    for (Id id = Diagrams::always + 1; id <= top; ++id) {
      if (numbers_[id] == 0) continue;
      if (nodes.items().size() > max_words) return {};
      const Diagrams::Node node = diagrams_[id];
      add_branch(Literal::of(shown_[shown_before_[node.level]], true), node.level + 1, node.low,
                 nodes);
      add_branch(Literal::of(shown_[shown_before_[node.level]]), node.level + 1, node.high, nodes);
      numbers_[id] = static_cast<std::uint32_t>(nodes.size());
      nodes.close();
      meter.charge(20 + 3 * nodes[numbers_[id]].size());
    }
    add_branch({}, 0, top, nodes);
    nodes.close();
    return Circuit{problem_->variables, problem_->hidden, std::move(nodes)};
  }

  const Problem* problem_;
  std::span<const std::uint32_t> levels_;
  Diagrams diagrams_;
  Array<Variable> shown_;              // in order of level
  Array<std::uint32_t> shown_before_;  // by level: how many of them
  Array<std::uint32_t> numbers_;       // by diagram: 1 once it is reached, then its node
};

}  // namespace lllsat::detail
