#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <utility>

#include "lllsat/core/flat_lists.hpp"
#include "lllsat/formula/assignment.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/formula/lower.hpp"
#include "lllsat/formula/problem.hpp"
#include "lllsat/policy/weighting.hpp"

namespace lllsat {
namespace detail {

/// A Problem with its occurrence lists.
struct Graph {
  Problem problem;
  FlatLists<std::uint32_t> occurs;  ///< by literal code
  Variable markable = 0;            ///< the variables below this may be marked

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

/// The paper's hypergraph H: variables as vertices and clauses as edges, in flat arrays. It is what
/// the paper's algorithms take when used alone. Copies share the arrays.
///
/// The formula's variables keep their numbers. After them come the switch u_c of each soft clause
/// (section 7.3) and the links of long xors. Tautologies are left out.
class Hypergraph {
 public:
  /// Throws std::invalid_argument for a projection or for weights that give no law.
  template <WeightingPolicy Weighting = Uniform>
  explicit Hypergraph(const Cnf& formula, const Weighting& weighting = {})
      : Hypergraph(checked(detail::lower(formula, detail::tabulate(formula, weighting))),
                   static_cast<detail::Variable>(formula.variable_count()), {}) {}

  Hypergraph(detail::Problem problem, detail::Variable markable, const detail::Watch& watch) {
    auto occurs = detail::occurrences(problem, watch);
    graph_ = std::make_shared<detail::Graph>(
        detail::Graph{std::move(problem), std::move(occurs), markable});
  }

  [[nodiscard]] std::size_t variable_count() const { return graph_->problem.variables; }
  [[nodiscard]] std::size_t clause_count() const { return graph_->problem.clauses.size(); }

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
  static detail::Problem checked(detail::Problem problem) {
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
};

}  // namespace lllsat
