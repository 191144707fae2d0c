#pragma once

// Lines 1 and 2 of the paper's Algorithm 3: the component of the simplified formula around one
// variable. The formula is never rebuilt; a search steps over the clauses that are satisfied.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/formula/assignment.hpp"
#include "lllsat/formula/hypergraph.hpp"

namespace lllsat::detail {

class ComponentFinder {
 public:
  explicit ComponentFinder(const Graph& graph)
      : graph_(&graph), place_(graph.problem.variables), seen_(graph.problem.clauses.size()) {}

  /// Finds the component of the unset variable `start`. False if it has over `max_clauses`.
  bool find(const Assignment& assignment, Variable start, std::size_t max_clauses) {
    if (++visit_ == 0) {
      std::fill(seen_.begin(), seen_.end(), 0);
      visit_ = 1;
    }
    variables_.clear();
    clauses_.clear();
    place_of(start);
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows as it is read
    for (std::size_t next = 0; next < variables_.size(); ++next) {
      for (const std::uint32_t clause : graph_->clauses_of(variables_[next])) {
        if (graph_->satisfies(assignment, clause) || seen_[clause] == visit_) continue;
        if (clauses_.size() == max_clauses) return false;
        seen_[clause] = visit_;
        for (const Literal literal : graph_->problem.clauses[clause]) {
          if (!assignment.is_set(literal))
            clauses_.push(Literal::of(place_of(literal.variable()), literal.negated()));
        }
        clauses_.close();
      }
    }
    return true;
  }

  /// The component's variables, `start` first.
  [[nodiscard]] std::span<const Variable> variables() const { return variables_; }
  /// Its clauses without their false literals. A variable is named by its place in `variables`.
  [[nodiscard]] const Clauses& clauses() const { return clauses_; }

 private:
  Variable place_of(Variable variable) {
    Variable& place = place_[variable];
    if (place >= variables_.size() || variables_[place] != variable) {
      place = static_cast<Variable>(variables_.size());
      variables_.push_back(variable);
    }
    return place;
  }

  const Graph* graph_;
  std::vector<Variable> place_;
  std::vector<std::uint32_t> seen_;  // by clause: the last visit that took it
  std::uint32_t visit_ = 0;
  std::vector<Variable> variables_;
  Clauses clauses_;
};

}  // namespace lllsat::detail
