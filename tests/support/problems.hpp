#pragma once

// Random problems, and plain references that share nothing with the engine.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/detail/exact/search/compiler.hpp"
#include "lllsat/detail/problem/lower.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/policy/default_rng.hpp"
#include "support/reference.hpp"

namespace problems {

using lllsat::WideFloat;
using lllsat::detail::Circuit;
using lllsat::detail::Compilation;
using lllsat::detail::Compiler;
using lllsat::detail::Literal;
using lllsat::detail::Problem;
using lllsat::detail::Variable;
using lllsat::detail::Watch;
using lllsat::detail::Word;

inline constexpr std::uint64_t plenty = std::uint64_t{1} << 32U;

/// A whole number modulo 2^64 that cannot be made from a weight, as a big integer cannot.
struct Whole {
  explicit Whole(int number) : value(static_cast<std::uint64_t>(number)) {}
  friend Whole operator+(Whole a, Whole b) { return (a.value += b.value, a); }
  friend Whole operator*(Whole a, Whole b) { return (a.value *= b.value, a); }
  std::uint64_t value;
};

inline void add(Problem& problem, std::vector<Literal> clause) {
  if (lllsat::detail::normalise(clause)) problem.clauses.add(clause);
}

inline Problem make(Variable variables, const std::vector<std::vector<int>>& clauses = {}) {
  Problem problem;
  problem.variables = variables;
  for (const std::vector<int>& numbers : clauses) {
    std::vector<Literal> clause(numbers.size());
    std::transform(numbers.begin(), numbers.end(), clause.begin(), Literal::from_dimacs);
    add(problem, clause);
  }
  return problem;
}

inline Problem implications(Variable variables) {
  Problem problem = make(variables);
  for (Variable v = 0; v + 1 < variables; ++v) add(problem, {~Literal::of(v), Literal::of(v + 1)});
  return problem;
}

/// Independent sets.
inline Problem grid(Variable rows, Variable columns) {
  Problem problem = make(rows * columns);
  for (Variable v = 0; v < problem.variables; ++v) {
    if (v % columns != 0) add(problem, {~Literal::of(v), ~Literal::of(v - 1)});
    if (v >= columns) add(problem, {~Literal::of(v), ~Literal::of(v - columns)});
  }
  return problem;
}

/// Every hole takes at most one pigeon, and every pigeon exactly one hole.
inline Problem pigeons(Variable birds, Variable holes) {
  Problem problem = make(birds * holes);
  for (Variable bird = 0; bird < birds; ++bird) {
    std::vector<Literal> somewhere;
    for (Variable hole = 0; hole < holes; ++hole) {
      const Literal sits = Literal::of(bird * holes + hole);
      for (const Literal elsewhere : somewhere) add(problem, {~sits, ~elsewhere});
      for (Variable other = 0; other < bird; ++other) {
        add(problem, {~sits, ~Literal::of(other * holes + hole)});
      }
      somewhere.push_back(sits);
    }
    add(problem, somewhere);
  }
  return problem;
}

class Generator {
 public:
  explicit Generator(std::uint64_t seed) : rng_(seed) {}

  std::uint32_t below(std::uint32_t bound) { return static_cast<std::uint32_t>(rng_() % bound); }

  /// `width` literals of distinct variables from `first` up to `first + range`.
  std::vector<Literal> literals(std::uint32_t width, Variable range, Variable first = 0) {
    std::vector<Literal> result;
    while (result.size() < std::min(width, range)) {
      const Literal next{2 * first + below(2 * range)};
      const auto clashes = [&](Literal other) { return other.variable() == next.variable(); };
      if (std::none_of(result.begin(), result.end(), clashes)) result.push_back(next);
    }
    return result;
  }

  Problem uniform(Variable variables, std::uint32_t clauses, std::uint32_t width) {
    Problem problem = make(variables);
    while (clauses-- > 0) add(problem, literals(width, variables));
    return problem;
  }

  /// Clauses, gates, equivalences and exactly-one groups; with weights and a projection at times.
  Problem mixed(Variable variables) {
    Problem problem = make(variables);
    const std::uint32_t only = below(24);
    for (std::uint32_t left = below(variables + 2); left > 0; --left) {
      add_gadget(problem, only < 8 ? only : below(12));
    }
    if (below(2) == 0) hide(problem, below(5));
    if (below(2) == 0) weigh(problem);
    return problem;
  }

  /// Hides each variable with a chance of `quarters` in 4.
  void hide(Problem& problem, std::uint32_t quarters) {
    problem.hidden.resize(problem.variables);
    for (std::uint8_t& hidden : problem.hidden) hidden = below(4) < quarters ? 1 : 0;
  }

  void weigh(Problem& problem) {
    problem.weights.assign(2 * std::size_t{problem.variables}, WideFloat{1});
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      if (problem.is_hidden(variable) || below(3) == 0) continue;
      const Literal literal = Literal::of(variable, below(2) == 0);
      const double weight = 0.25 * (1 + below(8));
      problem.weights[literal.code] = weight;
      problem.weights[(~literal).code] = below(2) == 0 ? weight : 0.25 * below(10);
    }
  }

 private:
  void add_gadget(Problem& problem, std::uint32_t kind) {
    const std::vector<Literal> some = literals(3 + below(2), problem.variables);
    if (some.size() < 3 || kind >= 6) {
      return add(problem,
                 literals(below(200) == 0 ? 0 : 1 + (below(15) + 4) / 5, problem.variables));
    }
    if (kind == 0) return lllsat::detail::add_short_xor(problem, some);
    if (kind == 1) return lllsat::detail::add_short_xor(problem, std::span{some}.first(2));
    if (kind == 2) {
      const Literal otherwise = some.back();
      add(problem, {~some[0], ~some[1], some[2]});
      add(problem, {some[0], ~some[1], ~some[2]});
      add(problem, {~some[0], some[1], otherwise});
      return add(problem, {some[0], some[1], ~otherwise});
    }
    add(problem, some);
    for (std::size_t i = 0; i < (kind == 3 ? some.size() : 1); ++i) {
      for (std::size_t j = i + 1; j < some.size(); ++j) add(problem, {~some[i], ~some[j]});
    }
  }

  lllsat::DefaultRng rng_;
};

inline bool holds(reference::Assignment assignment, Literal literal) {
  return (((assignment >> literal.variable()) & 1U) != 0) != literal.negated();
}

inline reference::Assignment shown_mask(const Problem& problem) {
  reference::Assignment mask = 0;
  for (Variable v = 0; v < problem.variables; ++v) mask |= problem.is_hidden(v) ? 0 : 1U << v;
  return mask;
}

inline bool satisfies(const Problem& problem, reference::Assignment assignment) {
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    const auto clause = problem.clauses[index];
    if (std::none_of(clause.begin(), clause.end(),
                     [&](Literal l) { return holds(assignment, l); })) {
      return false;
    }
  }
  return true;
}

inline reference::Law enumerate(const Problem& problem) {
  reference::Law law;
  for (reference::Assignment all = 0; all < (1U << problem.variables); ++all) {
    if (!satisfies(problem, all)) continue;
    double weight = 1;
    for (Variable v = 0; v < problem.variables; ++v) {
      weight *= problem.weight(Literal::of(v, !holds(all, Literal::of(v)))).to_double();
    }
    if (weight != 0) law[all & shown_mask(problem)] = weight;
  }
  return law;
}

/// The unweighted count by backtracking over the variables in order, with no propagation, learning
/// or cache. Hidden variables must come last.
class Backtracking {
 public:
  explicit Backtracking(const Problem& problem) : problem_(&problem), ending_(problem.variables) {
    for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
      std::pair<std::uint64_t, std::uint64_t> masks;
      for (const Literal literal : problem.clauses[index]) {
        masks.first |= std::uint64_t{1} << literal.variable();
        if (literal.negated()) masks.second |= std::uint64_t{1} << literal.variable();
      }
      ending_[problem.clauses[index].back().variable()].push_back(masks);
    }
  }

  // NOLINTNEXTLINE(misc-no-recursion): at most 64 deep
  [[nodiscard]] std::uint64_t count(Variable next = 0, std::uint64_t values = 0) const {
    if (next == problem_->variables) return 1;
    std::uint64_t total = 0;
    for (const std::uint64_t tried : {values, values | (std::uint64_t{1} << next)}) {
      const auto fails = [&](const auto& masks) { return (tried & masks.first) == masks.second; };
      if (std::any_of(ending_[next].begin(), ending_[next].end(), fails)) continue;
      total += count(next + 1, tried);
      if (total != 0 && problem_->is_hidden(next)) break;
    }
    return total;
  }

 private:
  const Problem* problem_;
  std::vector<std::vector<std::pair<std::uint64_t, std::uint64_t>>> ending_;
};

inline bool all_satisfy(const Problem& problem, std::span<const Word> values) {
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    Word satisfied{};
    for (const Literal literal : problem.clauses[index]) satisfied |= truth(values, literal);
    if ((~satisfied).any()) return false;
  }
  return true;
}

inline void tally(const Problem& problem, std::span<const Word> values,
                  reference::Histogram& seen) {
  const reference::Assignment mask = shown_mask(problem);
  for (std::size_t lane = 0; lane < lllsat::detail::lane_count; ++lane) {
    reference::Assignment assignment = 0;
    for (Variable v = 0; v < problem.variables; ++v)
      assignment |= values[v].get(lane) ? 1U << v : 0;
    ++seen[assignment & mask];
  }
}

inline Circuit compile(const Problem& problem, std::uint64_t work = plenty) {
  Compiler compiler{problem, plenty, Watch{}};
  if (compiler.run(work) != Compilation::finished) throw std::runtime_error("over the budget");
  return compiler.take();
}

inline bool close(double a, double b) { return std::abs(a - b) <= 1e-11 * std::abs(b); }

/// For tests that make up to 10,000 comparisons: together they raise one false alarm in 100,000.
inline constexpr double false_alarm = 1e-9;

}  // namespace problems
