#pragma once

// The first component: the formula as the hypergraph of the paper's section 2.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/lower.hpp"
#include "lllsat/detail/problem/policy_checks.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/formula/assignment.hpp"
#include "lllsat/formula/cnf.hpp"

namespace lllsat {
namespace detail {

/// A Problem with its occurrence lists.
struct Graph {
  Problem problem;
  FlatLists<std::uint32_t> occurs;  ///< by literal code
  Variable own = 0;                 ///< the variables below this are the formula's own
  std::vector<std::uint8_t> markable;

  /// Of the variables that lowering added, only a switch has a weight.
  [[nodiscard]] bool is_switch(Variable variable) const {
    return variable >= own && problem.weight(Literal::of(variable)) != 1;
  }
  /// The weighting's violation weight, which the clause's switch holds.
  [[nodiscard]] double softness(std::size_t clause) const {
    const auto literals = problem.clauses[clause];
    if (literals.empty() || !is_switch(literals.back().variable())) return 0;
    return problem.weight(literals.back()).to_double();
  }
  [[nodiscard]] std::size_t degree(Variable variable) const {
    return occurs[Literal::of(variable).code].size() +
           occurs[Literal::of(variable, true).code].size();
  }
  /// The clauses that hold `variable` with either sign; its two lists lie end to end.
  [[nodiscard]] std::span<const std::uint32_t> clauses_of(Variable variable) const {
    return {occurs[Literal::of(variable).code].data(), degree(variable)};
  }
  void check_size(const Assignment& assignment) const {
    if (assignment.size() != problem.variables) {
      fail<std::invalid_argument>(
          {"the hypergraph has ", problem.variables, " variables, not ", assignment.size()});
    }
  }
  [[nodiscard]] bool satisfies(const Assignment& assignment, std::size_t clause) const {
    const auto literals = problem.clauses[clause];
    return std::any_of(literals.begin(), literals.end(),
                       [&](Literal l) { return assignment.value(l); });
  }
};

}  // namespace detail

/// The paper's hypergraph H, with the variables as vertices and the clauses as edges. Variables and
/// literals are DIMACS numbers, and edges are numbered from 0. Copies share the arrays.
///
/// The formula's variables keep their numbers. After them come the switch u_c of each soft clause
/// (section 7.3), and the auxiliary variables of xors and linear constraints. Tautologies are
/// left out. A number that is out of range throws std::out_of_range.
class Hypergraph {
 public:
  /// Throws std::invalid_argument for a projection or for weights that give no law.
  template <class Weighting = Uniform>
  explicit Hypergraph(const Cnf& formula, const Weighting& weighting = {})
      : Hypergraph(
            checked(detail::lower(formula, detail::tabulate(formula, detail::checked(weighting)))),
            static_cast<detail::Variable>(formula.variable_count()), {}) {
    WideFloat whole;
    for (const char digit : formula.multiplier().digits) whole = whole * 10 + (digit - '0');
    multiplier_ = whole * WideFloat::power_of_two(formula.multiplier().power_of_two) *
                  formula.factor() * detail::scale_of_tables(formula).value();
  }

  /// For the library's own routes. `markable` is by variable; if it is empty, the first `own` are.
  [[gnu::noinline, gnu::cold]] Hypergraph(detail::Problem problem, detail::Variable own,
                                          const detail::Watch& watch,
                                          std::vector<std::uint8_t> markable = {}) {
    if (markable.empty()) markable.assign(own, 1);
    markable.resize(problem.variables);
    auto occurs = detail::occurrences(problem, watch);
    graph_ = std::make_shared<detail::Graph>(
        detail::Graph{std::move(problem), std::move(occurs), own, std::move(markable)});
  }

  /// The number of vertices.
  [[nodiscard]] std::size_t variable_count() const { return graph_->problem.variables; }
  /// The number of edges.
  [[nodiscard]] std::size_t clause_count() const { return graph_->problem.clauses.size(); }

  /// What the formula says to multiply its count by.
  [[nodiscard]] const WideFloat& multiplier() const { return multiplier_; }

  /// The literals of a clause, in the order of their variables.
  [[nodiscard]] std::vector<int> edge(std::size_t clause) const {
    if (clause >= clause_count())
      detail::fail<std::out_of_range>({"there is no edge ", clause, " among ", clause_count()});
    std::vector<int> literals;
    for (const detail::Literal literal : graph_->problem.clauses[clause])
      literals.push_back(literal.to_dimacs());
    return literals;
  }

  /// The clauses that hold a variable, with either sign.
  [[nodiscard]] std::span<const std::uint32_t> edges_of(int variable) const {
    return graph_->clauses_of(vertex(variable));
  }
  /// How many those are.
  [[nodiscard]] std::size_t degree(int variable) const { return edges_of(variable).size(); }

  /// The other clauses that share a variable with a clause, in increasing order.
  [[nodiscard]] std::vector<std::size_t> neighbours(std::size_t clause) const {
    std::vector<std::size_t> found;
    for (const int literal : edge(clause))
      found.insert(found.end(), edges_of(literal).begin(), edges_of(literal).end());
    std::sort(found.begin(), found.end());
    found.erase(std::unique(found.begin(), found.end()), found.end());
    std::erase(found, clause);
    return found;
  }

  /// Whether a marker may mark a variable. As in section 7.3, it never marks a switch.
  [[nodiscard]] bool is_markable(int variable) const {
    return graph_->markable[vertex(variable)] != 0;
  }

  /// How many clauses have no true literal.
  [[nodiscard]] std::size_t violated(const Assignment& assignment) const {
    graph_->check_size(assignment);
    std::size_t count = 0;
    for (std::size_t c = 0; c < clause_count(); ++c)
      count += graph_->satisfies(assignment, c) ? 0U : 1U;
    return count;
  }

  /// For the library's own algorithms.
  [[nodiscard]] const detail::Graph& internals() const { return *graph_; }

 private:
  [[nodiscard]] detail::Variable vertex(int literal) const {
    return detail::checked_literal(literal, variable_count()).variable();
  }

  [[gnu::noinline, gnu::cold]] static detail::Problem checked(detail::Problem problem) {
    if (!problem.hidden.empty())
      throw std::invalid_argument("a hypergraph cannot have a projection");
    for (std::size_t code = 0; code < problem.weights.size(); ++code) {
      if (problem.weights[code].is_negative() ||
          (problem.weights[code] + problem.weights[code ^ 1U]).is_zero()) {
        detail::fail<std::invalid_argument>(
            {"the weights of variable ", code / 2 + 1, " give no law"});
      }
    }
    return problem;
  }

  std::shared_ptr<const detail::Graph> graph_;
  WideFloat multiplier_{1};
};

}  // namespace lllsat
