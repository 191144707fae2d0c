#pragma once

// Clauses for a Sum: a counter while that is small, since it propagates best, and otherwise binary
// adders. Each helper is defined both ways, so the terms determine it and no count changes.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/sums.hpp"

namespace lllsat::detail {

class SumEncoder {
 public:
  /// For one of so many `sums`.
  SumEncoder(Problem& problem, std::size_t sums, const Watch& watch)
      : problem_(problem), sums_(sums), watch_(watch) {}

  /// Whether `sum`, as one of so many, gets a counter.
  static bool is_small(const Sum& sum, std::size_t sums) {
    const std::int64_t helpers =
        std::min(most_helpers, most_together / static_cast<std::int64_t>(sums));
    const std::int64_t negated = sum.total() - (sum.low > 0 ? sum.low - 1 : sum.high);
    return std::min(top(sum), negated) <= std::max(most_levels, helpers / std::ssize(sum.terms));
  }

  /// Some value lies within the bounds of `sum`.
  [[gnu::noinline, gnu::cold]] void add(Sum sum) {
    const std::int64_t plain = top(sum);
    negate(sum);
    if (plain <= top(sum)) negate(sum);
    if (sum.low == 0 && sum.high == 1 && sum.terms.size() <= max_pairwise &&
        sum.total() == std::ssize(sum.terms))
      return add_pairwise(problem_.clauses, sum.terms);
    is_small(sum, sums_) ? count_up(sum) : add_up(sum);
  }

 private:
  // A counter may have so many helpers for each term, or else in all. Many sums share the third
  // number instead, since a thousand comparisons would otherwise take ten million helpers.
  static constexpr std::int64_t most_levels = 32;
  static constexpr std::int64_t most_helpers = 20'000;
  static constexpr std::int64_t most_together = 200'000;

  // Constants, each the negation of the other.
  static constexpr Literal always{~1U};
  static constexpr Literal never{~0U};

  // The highest value that must be told from those below it.
  static std::int64_t top(const Sum& sum) {
    return sum.high < sum.total() ? sum.high + 1 : sum.low;
  }

  [[gnu::noinline]] void add_clause(std::span<const Literal> literals) {
    clause_.assign(literals.begin(), literals.end());
    if (std::erase(clause_, always) != 0) return;
    std::erase(clause_, never);
    if (normalise(clause_)) problem_.clauses.add(clause_);
  }
  void add_clause(std::initializer_list<Literal> literals) { add_clause(std::span{literals}); }

  // Helper (i, j) says that the first i terms add up to at least j.
  [[gnu::cold]] void count_up(const Sum& sum) {
    std::vector<Literal> before(static_cast<std::size_t>(top(sum)) + 1, never);  // by j
    before[0] = always;
    std::vector<Literal> after = before;
    std::int64_t seen = 0;
    const std::int64_t total = sum.total();
    for (const auto& [coefficient, input] : sum.terms) {
      watch_.poll();
      seen += coefficient;
      for (std::int64_t level = 1; level < std::ssize(after) && level <= seen; ++level) {
        const auto j = static_cast<std::size_t>(level);
        const Literal without = before[j - static_cast<std::size_t>(std::min(level, coefficient))];
        after[j] = level > sum.high                  ? never
                   : level + total - seen <= sum.low ? always
                                                     : Literal::of(add_variable(problem_));
        add_clause({~before[j], after[j]});
        add_clause({~without, ~input, after[j]});
        add_clause({~after[j], before[j], input});
        add_clause({~after[j], without});
        // This follows from the rest, but shows a search at once that the helpers rise in order.
        add_clause({~after[j], after[j - 1]});
      }
      before = after;
    }
  }

  // Adds up the bits of each place, two or three at a time, and compares the digits to the bounds.
  [[gnu::cold]] void add_up(const Sum& sum) {
    std::vector<Literal> digits;
    std::vector<Literal> carries;
    const std::int64_t total = sum.total();
    for (unsigned place = 0; (total >> place) != 0; ++place) {
      std::vector<Literal> bits = std::exchange(carries, {});
      for (const Term& term : sum.terms) {
        if ((term.coefficient >> place) % 2 != 0) bits.push_back(term.literal);
      }
      for (std::size_t next = 0; next + 1 < bits.size(); next += 3) {
        watch_.poll_at(next);
        const bool is_full = next + 2 < bits.size();
        const Literal digit = Literal::of(add_variable(problem_));
        const std::array inputs{~digit, bits[next], bits[next + 1],
                                is_full ? bits[next + 2] : never};
        add_short_xor(problem_, std::span{inputs}.first(is_full ? 4 : 3));
        carries.push_back((total >> place) > 1 ? Literal::of(add_variable(problem_)) : never);
        for (std::size_t i = 1; i <= 3; ++i) {
          add_clause({~inputs[i], ~inputs[i % 3 + 1], carries.back()});
          add_clause({inputs[i], inputs[i % 3 + 1], ~carries.back()});
        }
        bits.push_back(digit);
      }
      digits.push_back(bits.empty() ? never : bits.back());
    }
    compare(digits, sum);
  }

  // The first digit that differs from a bound's must differ the right way.
  void compare(std::span<const Literal> digits, const Sum& sum) {
    for (const bool is_upper : {false, true}) {
      std::vector<Literal> clause;
      for (std::size_t place = digits.size(); place-- > 0;) {
        clause.push_back(is_upper ? ~digits[place] : digits[place]);
        if (((is_upper ? sum.high : sum.low) >> place) % 2 == (is_upper ? 1 : 0)) continue;
        add_clause(clause);
        clause.pop_back();
      }
    }
  }

  Problem& problem_;
  std::size_t sums_;
  const Watch& watch_;
  std::vector<Literal> clause_;
};

/// Replaces the problem's sums by clauses.
inline void encode_sums(Problem& problem, const Watch& watch) {
  std::vector<Sum> sums = std::exchange(problem.sums, {});
  for (Sum& sum : sums) SumEncoder{problem, sums.size(), watch}.add(std::move(sum));
}

}  // namespace lllsat::detail
