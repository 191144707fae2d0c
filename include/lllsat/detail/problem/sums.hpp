#pragma once

// Brings linear constraints into the form of a Sum, or of clauses where those say it as briefly.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <numeric>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/building.hpp"

namespace lllsat::detail {

/// Up to here, a clause for each pair of a group is no larger than a counter.
inline constexpr std::size_t max_pairwise = 32;

/// Adds the clauses that let at most one term be true.
inline void add_pairwise(Clauses& clauses, const std::vector<Term>& terms) {
  for (std::size_t i = 0; i < terms.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      clauses.push(~terms[j].literal);
      clauses.push(~terms[i].literal);
      clauses.close();
    }
  }
}

/// The same constraint on the false literals.
inline void negate(Sum& sum) {
  for (Term& term : sum.terms) term.literal = ~term.literal;
  const std::int64_t total = sum.total();
  sum.low = total - std::exchange(sum.high, total - sum.low);
}

/// Makes a Sum of one whose terms may repeat, and whose coefficients may have any sign.
[[gnu::noinline, gnu::cold]] inline void normalise(Sum& sum) {
  std::sort(sum.terms.begin(), sum.terms.end(),
            [](Term a, Term b) { return a.literal < b.literal; });
  std::int64_t constant = 0;
  std::size_t kept = 0;
  for (std::size_t next = 0; next < sum.terms.size();) {
    const Variable variable = sum.terms[next].literal.variable();
    std::int64_t net = 0;
    for (; next < sum.terms.size() && sum.terms[next].literal.variable() == variable; ++next) {
      const auto [coefficient, literal] = sum.terms[next];
      net += literal.negated() ? -coefficient : coefficient;
      constant += literal.negated() ? coefficient : 0;
    }
    constant += std::min<std::int64_t>(net, 0);
    if (net != 0) sum.terms[kept++] = {net < 0 ? -net : net, Literal::of(variable, net < 0)};
  }
  sum.terms.resize(kept);
  const std::int64_t most = constant + sum.total();
  sum.low = std::clamp(sum.low, constant, most + 1) - constant;
  sum.high = std::clamp(sum.high, constant - 1, most) - constant;
}

/// Gives `clauses` the literals that a sum forces, and the sum itself if it is a clause or a small
/// exactly-one group. Otherwise it is put in its lowest terms, and the result is true.
[[gnu::noinline, gnu::cold]] inline bool reduce(Sum& sum, Clauses& clauses) {
  if (sum.high < sum.total() - sum.low ? sum.low == 0 : sum.high < sum.total()) negate(sum);
  const std::int64_t total = sum.total();
  if (sum.low == 0 && sum.high == total) return false;
  std::int64_t divisor = 0;
  for (Term& term : sum.terms) {
    if (sum.high == total) term.coefficient = std::min(term.coefficient, sum.low);
    divisor = std::gcd(divisor, term.coefficient);
  }
  for (Term& term : sum.terms) term.coefficient /= divisor;
  divisor = std::max<std::int64_t>(divisor, 1);
  const std::int64_t lowest_total = sum.total();
  sum.low = (sum.low + divisor - 1) / divisor;
  sum.high = sum.high == total ? lowest_total : (sum.high + divisor) / divisor - 1;
  const bool is_group = sum.is_exactly_one() && sum.terms.size() <= max_pairwise;
  if (sum.low > sum.high || is_group || (sum.low == 1 && sum.high == lowest_total)) {
    if (is_group) add_pairwise(clauses, sum.terms);
    for (std::size_t i = 0; sum.low <= sum.high && i < sum.terms.size(); ++i)
      clauses.push(sum.terms[i].literal);
    clauses.close();
    return false;
  }
  for (const auto& [coefficient, literal] : sum.terms) {
    if (coefficient <= sum.high && lowest_total - coefficient >= sum.low) continue;
    clauses.push(coefficient > sum.high ? ~literal : literal);
    clauses.close();
  }
  return true;
}

/// The formula's cardinality and linear constraints. Those with the same terms become one range.
[[gnu::noinline, gnu::cold]] inline std::vector<Sum> sums_of(const Cnf& formula,
                                                             const Watch& watch) {
  std::vector<Sum> sums;
  std::map<std::vector<std::int64_t>, std::size_t> places;  // by the terms
  const auto add = [&](Sum sum) {
    watch.poll_at(sums.size());
    normalise(sum);
    if (!sum.terms.empty() && sum.terms[0].literal.negated()) negate(sum);
    std::vector<std::int64_t> key;
    for (const Term& term : sum.terms) key.insert(key.end(), {term.coefficient, term.literal.code});
    const std::size_t place = places.try_emplace(std::move(key), sums.size()).first->second;
    if (place == sums.size()) return sums.push_back(std::move(sum));
    sums[place].low = std::max(sums[place].low, sum.low);
    sums[place].high = std::min(sums[place].high, sum.high);
  };
  for (std::size_t index = 0; index < formula.cardinality_count(); ++index) {
    const auto [least, literals] = formula.cardinality(index);
    Sum sum{{}, least, std::ssize(literals)};
    for (const int literal : literals) sum.terms.push_back({1, Literal::from_dimacs(literal)});
    add(std::move(sum));
  }
  for (const LinearConstraint& constraint : formula.linear_constraints()) {
    Sum sum{{}, constraint.at_least, constraint.at_most};
    for (const LinearTerm& term : constraint.terms)
      sum.terms.push_back({term.coefficient, Literal::from_dimacs(term.literal)});
    if (constraint.only_if == 0) {
      add(std::move(sum));
      continue;
    }
    // Each side is a lower bound, which the condition's negation meets by itself.
    normalise(sum);
    for (int side = 0; side < 2; ++side, negate(sum)) {
      Sum bound{sum.terms, sum.low, sum.total() + sum.low};
      bound.terms.push_back({sum.low, ~Literal::from_dimacs(constraint.only_if)});
      add(std::move(bound));
    }
  }
  return sums;
}

}  // namespace lllsat::detail
