#pragma once

// Lines 1 and 2 of the paper's Algorithm 3: the connected component of the simplified formula
// around one variable. The formula is never rebuilt; a search steps over the satisfied clauses.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/formula/assignment.hpp"
#include "lllsat/formula/hypergraph.hpp"

namespace lllsat {

/// What a partial assignment leaves of one connected part of a hypergraph. It has its own
/// variables, numbered from 1, and its own clauses, numbered from 0.
class ConnectedComponent {
 public:
  /// The hypergraph's number for each of its variables: element i is for variable i + 1.
  [[nodiscard]] std::span<const int> variables() const { return variables_; }
  /// The number of its clauses.
  [[nodiscard]] std::size_t clause_count() const { return edges_.size(); }
  /// The literals of a clause that are not set, in the component's numbers.
  [[nodiscard]] std::span<const int> clause(std::size_t index) const { return clauses_[index]; }

  /// The weight of one of its literals.
  [[nodiscard]] WideFloat weight(int literal) const { return graph_->problem.weight(own(literal)); }
  /// The chance that one of its literals is true when no clause binds it.
  [[nodiscard]] double probability(int literal) const {
    return graph_->problem.probability(own(literal));
  }

  /// The weight of violating a clause. It is 0 but during annealing, since a clause that the
  /// weighting makes soft has a switch among its literals.
  [[nodiscard]] double violation_weight(std::size_t index) const {
    if (softness_ == 0) return 0;
    // The switch already lets the clause be violated at this weight.
    const double given = graph_->softness(edges_[index]);
    return softness_ > given ? (softness_ - given) / (1 - given) : 0;
  }

  /// For the library's own Sample, which heeds a call's time limit.
  [[nodiscard]] const detail::Watch& watch() const { return watch_; }

 private:
  friend class ComponentFinder;

  [[nodiscard]] detail::Literal own(int literal) const {
    const int variable = variables_[detail::Literal::from_dimacs(literal).variable()];
    return detail::Literal::from_dimacs(literal < 0 ? -variable : variable);
  }

  const detail::Graph* graph_ = nullptr;
  detail::Watch watch_;
  double softness_ = 0;
  std::vector<int> variables_;
  std::vector<std::uint32_t> edges_;  // the hypergraph's number for each clause
  detail::FlatLists<int> clauses_;
};

/// Finds connected components, each in time in proportion to its size and its variables' degrees.
class ComponentFinder {
 public:
  /// For components of `hypergraph`.
  explicit ComponentFinder(Hypergraph hypergraph, detail::Watch watch = {})
      : hypergraph_(std::move(hypergraph)),
        number_(hypergraph_.variable_count()),
        seen_(hypergraph_.clause_count()) {
    found_.graph_ = &hypergraph_.internals();
    found_.watch_ = std::move(watch);
  }

  /// The one that it was made for.
  [[nodiscard]] const Hypergraph& hypergraph() const { return hypergraph_; }

  /// For annealing: violating a clause weighs e^-theta, unless the weighting lets it weigh more.
  /// Infinity, the start, leaves the weighting's law as it is.
  void set_theta(double theta) { found_.softness_ = Gibbs{theta}.violation_weight(0); }

  /// The component of a variable that is not set, which comes first in it. Null if it has more than
  /// `max_clauses`. It is valid until the next call.
  const ConnectedComponent* find(
      const Assignment& assignment, int variable,
      std::size_t max_clauses = std::numeric_limits<std::size_t>::max()) {
    const detail::Graph& graph = hypergraph_.internals();
    graph.check_size(assignment);
    if (assignment.is_set(variable))
      detail::fail<std::invalid_argument>(
          {"variable ", variable, " is set, so it has no component"});
    found_.watch_.poll_at(++visit_);
    found_.variables_.clear();
    found_.edges_.clear();
    found_.clauses_.clear();
    number_of(detail::Literal::from_dimacs(variable));
    // NOLINTNEXTLINE(modernize-loop-convert): the list grows as it is read
    for (std::size_t next = 0; next < found_.variables_.size(); ++next) {
      const auto vertex = static_cast<detail::Variable>(found_.variables_[next] - 1);
      for (const std::uint32_t clause : graph.clauses_of(vertex)) {
        if (graph.satisfies(assignment, clause) || seen_[clause] == visit_) continue;
        if (found_.edges_.size() == max_clauses) return nullptr;
        seen_[clause] = visit_;
        found_.edges_.push_back(clause);
        for (const detail::Literal literal : graph.problem.clauses[clause]) {
          if (!assignment.is_set(literal)) found_.clauses_.push(number_of(literal));
        }
        found_.clauses_.close();
      }
    }
    return &found_;
  }

 private:
  // A literal in the component's numbers. An entry of an earlier component fails the test.
  int number_of(detail::Literal literal) {
    const int variable = static_cast<int>(literal.variable()) + 1;
    std::uint32_t& place = number_[literal.variable()];
    if (place >= found_.variables_.size() || found_.variables_[place] != variable) {
      place = static_cast<std::uint32_t>(found_.variables_.size());
      found_.variables_.push_back(variable);
    }
    return detail::Literal::of(place, literal.negated()).to_dimacs();
  }

  Hypergraph hypergraph_;
  std::vector<std::uint32_t> number_;  // by variable: its place in the component
  std::vector<std::uint64_t> seen_;    // by clause: the last visit that took it
  std::uint64_t visit_ = 0;
  ConnectedComponent found_;
};

}  // namespace lllsat
