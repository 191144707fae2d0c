#pragma once

// Splits a problem into connected parts and free variables. A problem that is all one part, as a
// large random one is, keeps its clause array and is never copied.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/history.hpp"
#include "lllsat/detail/sat/simplify/reduction.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

/// By variable: the lowest variable of its connected part. No clause or sum is empty.
[[gnu::noinline]] inline std::vector<Variable> connected_roots(const Problem& problem,
                                                               const Watch& watch) {
  // A flood from one clause covers most of a giant part in one sweep, and touches only a bit a
  // variable. Union-find, which is far less kind to the cache, does the rest.
  Array<std::uint64_t> flooded(problem.variables / 64 + 1);
  const auto flood = [&](Variable v) { flooded[v / 64] |= std::uint64_t{1} << (v % 64); };
  const auto is_flooded = [&](Variable v) { return (flooded[v / 64] >> (v % 64)) & 1U; };
  const auto flooded_in = [&](std::span<const Literal> clause) {
    std::size_t count = 0;
    for (const Literal literal : clause) count += is_flooded(literal.variable());
    return count;
  };
  const std::size_t clauses = problem.clauses.size();
  if (clauses > 0) flood(problem.clauses[clauses / 2][0].variable());
  Array<std::uint32_t> dry;
  for (std::uint32_t index = 0; index < clauses; ++index) {
    watch.poll_at(index);
    if (flooded_in(problem.clauses[index]) == 0) {
      dry.push_back(index);
      continue;
    }
    for (const Literal literal : problem.clauses[index]) flood(literal.variable());
  }
  std::vector<Variable> roots(problem.variables);
  Variable lowest = problem.variables;
  for (Variable variable = 0; variable < roots.size(); ++variable) {
    if (is_flooded(variable) != 0) lowest = std::min(lowest, variable);
    roots[variable] = is_flooded(variable) != 0 ? lowest : variable;
  }
  const auto find = [&](Variable variable) {
    while (roots[variable] != variable) variable = roots[variable] = roots[roots[variable]];
    return variable;
  };
  for (std::size_t i = 0; i < dry.size(); ++i) {
    watch.poll_at(i);
    const std::span<const Literal> clause = problem.clauses[dry[i]];
    if (flooded_in(clause) == clause.size()) continue;
    Variable root = find(clause[0].variable());
    for (const Literal literal : clause.subspan(1)) {
      const Variable other = find(literal.variable());
      roots[std::max(root, other)] = std::min(root, other);
      root = std::min(root, other);
    }
  }
  for (const Sum& sum : problem.sums) {
    for (const Term& term : sum.terms) {
      const Variable root = find(sum.terms[0].literal.variable());
      const Variable other = find(term.literal.variable());
      roots[std::max(root, other)] = std::min(root, other);
    }
  }
  for (Variable& root : roots) root = roots[root];
  return roots;
}

/// Builds a Reduction.
class Partition {
 public:
  static Reduction unsatisfiable() {
    Reduction result;
    result.unsatisfiable_ = true;
    return result;
  }

  /// The problem as it is, for one part.
  [[gnu::noinline, gnu::cold]] static Reduction whole(Problem problem) {
    Reduction result;
    const std::vector<WideFloat> weights = std::exchange(problem.weights, {});
    result.parts_.emplace_back().origin.resize(problem.variables);
    Part& part = result.parts_[0];
    for (Variable variable = 0; variable < problem.variables; ++variable)
      part.origin[variable] = variable;
    if (std::find(problem.hidden.begin(), problem.hidden.end(), 1) == problem.hidden.end())
      problem.hidden.clear();
    part.problem = std::move(problem);
    result.set_weights(weights);
    return result;
  }

  /// `problem` has no clause of under two literals, and none with a variable that `history` sets.
  /// Its hidden variables are all in some clause or in `history`, and weigh 1. Its weights are
  /// those of the input.
  [[gnu::noinline]] static Reduction of(Problem problem, History history, const Watch& watch) {
    const std::vector<Variable> roots = connected_roots(problem, watch);
    if (problem.variables > Part::small_size &&
        std::all_of(roots.begin(), roots.end(), [](Variable v) { return v == 0; }))
      return whole(std::move(problem));

    Reduction result;
    result.history_ = std::move(history);
    const std::vector<WideFloat> weights = std::exchange(problem.weights, {});
    place_variables(problem, roots, result, watch);
    place_clauses(problem, result, watch);
    for (Sum& sum : problem.sums) {
      Part& part = result.parts_[result.place_of(sum.terms[0].literal).home];
      for (Term& term : sum.terms) term.literal = result.place_of(term.literal).literal;
      part.problem.sums.push_back(std::move(sum));
    }
    place_removed(result);
    for (Part& part : result.parts_) {
      std::vector<std::uint8_t>& hidden = part.problem.hidden;
      if (std::find(hidden.begin(), hidden.end(), 1) == hidden.end()) hidden.clear();
    }
    result.set_weights(weights);
    return result;
  }

 private:
  using Place = Reduction::Place;

  [[gnu::noinline, gnu::cold]] static void place_variables(const Problem& problem,
                                                           std::span<const Variable> roots,
                                                           Reduction& result, const Watch& watch) {
    Array<std::uint32_t> sizes(problem.variables);
    for (const Variable root : roots) ++sizes[root];
    // A sum of one term still makes its variable no free one.
    for (const Sum& sum : problem.sums) ++sizes[roots[sum.terms[0].literal.variable()]];
    for (std::size_t step = 0; step < result.history_.steps.size(); ++step) {
      sizes[result.history_.literals[step][0].variable()] = 0;
    }
    result.places_.assign(problem.variables, {});
    std::uint32_t small_part = Reduction::eliminated;
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      watch.poll_at(variable);
      const std::uint32_t size = sizes[roots[variable]];
      if (size == 0) continue;
      Place& place = result.places_[variable];
      if (size == 1) {
        place = {Reduction::free, Literal::of(static_cast<Variable>(result.free_.size()))};
        result.free_.push_back(variable);
        continue;
      }
      const bool small = size <= Part::small_size;
      place.home = small ? small_part : result.places_[roots[variable]].home;
      if (place.home == Reduction::eliminated) {
        place.home = static_cast<std::uint32_t>(result.parts_.size());
        result.parts_.emplace_back().small = small;
        if (small) small_part = place.home;
      }
      Part& part = result.parts_[place.home];
      place.literal = Literal::of(part.problem.variables++);
      part.origin.push_back(variable);
      if (!problem.hidden.empty()) part.problem.hidden.push_back(problem.hidden[variable]);
    }
  }

  [[gnu::noinline]] static void place_clauses(Problem& problem, Reduction& result,
                                              const Watch& watch) {
    if (result.parts_.size() == 1) {
      std::size_t done = 0;
      for (Literal& literal : problem.clauses.items()) {
        watch.poll_at(done++);
        literal = result.place_of(literal).literal;
      }
      result.parts_[0].problem.clauses = std::move(problem.clauses);
      return;
    }
    for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
      watch.poll_at(index);
      const std::span<const Literal> clause = problem.clauses[index];
      Clauses& clauses = result.parts_[result.place_of(clause[0]).home].problem.clauses;
      for (const Literal literal : clause) clauses.push(result.place_of(literal).literal);
      clauses.close();
    }
  }

  static void place_removed(Reduction& result) {
    const History& history = result.history_;
    for (std::size_t step = history.steps.size(); step-- > 0;) {
      const std::span<const Literal> literals = history.literals[step];
      Place place;
      if (history.steps[step] == History::Step::fix) place.home = Reduction::fixed;
      if (history.steps[step] == History::Step::copy) place = result.place_of(literals[1]);
      if (literals[0].negated()) place.literal = ~place.literal;
      result.places_[literals[0].variable()] = place;
    }
  }
};

}  // namespace lllsat::detail
