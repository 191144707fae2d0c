#pragma once

// Bounds on the count with no randomness, from the local lemma (the paper's Theorem 2.1).
//
// Let p_c be the chance that a free draw violates clause c, and let x satisfy
// p_c * boost_c <= x_c, where boost_c is the product of 1 / (1 - x_b) over the neighbours b of c.
// The count is Z(0) times the product over c of P(c holds | the clauses before it hold). Given any
// other clauses, c fails with chance at most x_c; that is the lower bound. It fails with chance at
// least p_c (1 - sum over earlier neighbours b of P(b fails | c fails) * boost_b): once c fails, b
// is an event of its other variables, which the remaining clauses raise by at most boost_b.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/perfect/rejection.hpp"
#include "lllsat/detail/chains/sliced/coins.hpp"
#include "lllsat/detail/problem/estimate.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/ball.hpp"

namespace lllsat::detail {

class LocalLemma {
 public:
  LocalLemma(const Problem& problem, const Watch& watch)
      : problem_(problem), watch_(watch), prior_(problem), boosts_(problem.clauses.size(), 1) {
    for (std::size_t clause = 0; clause < boosts_.size(); ++clause) {
      chances_.push_back(violation_chance(prior_, problem.clauses[clause]));
    }
  }

  /// Looks for x, by iterating its equation from below with a little to spare.
  bool solve() {
    constexpr double spare = 1.0001;
    for (int round = 0; round < 40; ++round) {
      std::vector<double> pressure(problem_.variables);  // sum of -ln(1 - x_b) over its clauses
      for (std::size_t c = 0; c < boosts_.size(); ++c) {
        watch_.poll_at(c);
        if (bound(c) >= 0.5) return false;
        const double own = -std::log1p(-bound(c));
        for (const Literal literal : problem_.clauses[c]) pressure[literal.variable()] += own;
      }
      // A neighbour that shares two variables is counted twice, which only loosens the bounds.
      std::vector<double> needed(boosts_.size());
      bool holds = true;
      for (std::size_t c = 0; c < boosts_.size(); ++c) {
        watch_.poll_at(c);
        const double own = -std::log1p(-bound(c));
        double sum = 0;
        for (const Literal literal : problem_.clauses[c]) sum += pressure[literal.variable()] - own;
        needed[c] = std::exp(sum) * spare;
        holds = holds && needed[c] <= boosts_[c] * std::sqrt(spare);
      }
      if (holds) return true;
      boosts_ = std::move(needed);
    }
    return false;
  }

  /// After `solve`: bounds on ln (Z / Z(0)).
  [[nodiscard]] double lower() const {
    double sum = 0;
    for (std::size_t c = 0; c < boosts_.size(); ++c) sum += std::log1p(-bound(c));
    return sum;
  }

  [[nodiscard]] double upper() const {
    const auto occurs = occurrences(problem_, watch_);
    // For each earlier neighbour b of the clause at hand, P(b fails | c fails) so far.
    std::vector<double> given(boosts_.size());
    std::vector<std::uint32_t> visitor(boosts_.size(), ~std::uint32_t{0});
    std::vector<std::uint32_t> neighbours;
    const auto meet = [&](std::uint32_t c, Literal shared, double factor) {
      for (const std::uint32_t b : occurs[shared.code]) {
        if (b >= c) break;
        if (std::exchange(visitor[b], c) != c) given[neighbours.emplace_back(b)] = chances_[b];
        given[b] *= factor;
      }
    };
    double sum = 0;
    for (std::uint32_t c = 0; c < boosts_.size(); ++c) {
      if (c % 256 == 0) watch_.poll();
      neighbours.clear();
      for (const Literal literal : problem_.clauses[c]) {
        meet(c, literal, 1 / prior_.chance(~literal));
        meet(c, ~literal, 0);
      }
      double spoiled = 0;
      for (const std::uint32_t b : neighbours) spoiled += given[b] * boosts_[b];
      // A chance that underflowed would be understated here, so such a clause proves nothing.
      const bool underflow = std::any_of(neighbours.begin(), neighbours.end(),
                                         [&](std::uint32_t b) { return chances_[b] < 1e-300; });
      if (!underflow && spoiled < 1) sum += std::log1p(-chances_[c] * (1 - spoiled));
    }
    return sum;
  }

 private:
  [[nodiscard]] double bound(std::size_t clause) const {
    return chances_[clause] * boosts_[clause];
  }

  const Problem& problem_;
  const Watch& watch_;
  Prior prior_;
  std::vector<double> chances_;
  std::vector<double> boosts_;
};

/// The count, with certainty, if the lemma's bounds are within `epsilon` of their middle.
inline std::optional<Estimate> count_by_local_lemma(const Problem& problem, double epsilon,
                                                    const Context& context) {
  // The gap is about the expected violations times those of a clause's neighbours.
  const double violations = expected_violations(problem);
  const auto literals = static_cast<double>(problem.clauses.items().size());
  const auto clauses = static_cast<double>(problem.clauses.size());
  const double neighbours = literals / clauses * (literals / problem.variables - 1);
  if (violations * (violations / clauses * neighbours) > 8 * epsilon) return {};
  LocalLemma lemma{problem, context.watch};
  if (!lemma.solve()) return {};
  const double lower = lemma.lower();
  double upper = 0;
  if (lower < -1e-9 * epsilon) {
    std::vector<double> degrees(problem.variables);
    double pairs = 0;
    for (const Literal literal : problem.clauses.items()) pairs += degrees[literal.variable()]++;
    if (pairs < 100 * literals + context.budget(1)) upper = lemma.upper();
  }
  // Each chance and each sum is rounded. The planner leaves room for the weights' own rounding.
  const double error = (upper - lower) / 2 - 4 * (literals + 16) * unit_roundoff * lower;
  if (error > epsilon) return {};
  return Estimate{free_weight(problem).log() + (upper + lower) / 2, error, 0, Guarantee::proven};
}

}  // namespace lllsat::detail
