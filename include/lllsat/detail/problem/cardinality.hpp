#pragma once

// Clauses for "from `least` to `most` of these literals are true". Helper (i, j) says that at least
// j of the first i are. Each is defined both ways, so the literals determine it and no count
// changes.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/building.hpp"

namespace lllsat::detail {

class CardinalityEncoder {
 public:
  CardinalityEncoder(Problem& problem, const Watch& watch) : problem_(problem), watch_(watch) {}

  [[gnu::noinline, gnu::cold]] void add(std::span<const int> literals, std::int64_t least,
                                        std::int64_t most) {
    const std::int64_t size = std::ssize(literals);
    least = std::max<std::int64_t>(least, 0);
    most = std::min(most, size);
    if (least > most) return add_clause({});
    // Counting the false ones instead may take fewer helpers.
    const bool negate = top(size - most, size - least, size) < top(least, most, size);
    if (negate) least = size - std::exchange(most, size - least);
    inputs_.clear();
    for (const int literal : literals)
      inputs_.push_back(Literal::from_dimacs(negate ? -literal : literal));

    if (most == 0 || (most == 1 && size <= max_pairwise) || most == size) {
      if (least <= 1) return add_without_helpers(least, most);
    }
    count_up(least, most);
  }

 private:
  // Up to here, a clause for each pair is no larger than a counter, and chains know it as a group.
  static constexpr std::int64_t max_pairwise = 32;
  static constexpr std::int64_t max_helpers = 50'000'000;  // their clauses take about 4 GB

  // Constants, each the negation of the other.
  static constexpr Literal always{~1U};
  static constexpr Literal never{~0U};

  // The highest count that must be told from those below it.
  static std::int64_t top(std::int64_t least, std::int64_t most, std::int64_t size) {
    return most < size ? most + 1 : least;
  }

  void add_clause(std::initializer_list<Literal> literals) {
    clause_.clear();
    for (const Literal literal : literals) {
      if (literal == always) return;
      if (literal != never) clause_.push_back(literal);
    }
    if (normalise(clause_)) problem_.clauses.add(clause_);
  }

  void add_without_helpers(std::int64_t least, std::int64_t most) {
    for (std::size_t i = 0; i < inputs_.size() && most < std::ssize(inputs_); ++i) {
      if (most == 0) add_clause({~inputs_[i]});
      for (std::size_t j = 0; most == 1 && j < i; ++j) add_clause({~inputs_[j], ~inputs_[i]});
    }
    if (least == 1 && normalise(inputs_)) problem_.clauses.add(inputs_);
  }

  void count_up(std::int64_t least, std::int64_t most) {
    const std::int64_t size = std::ssize(inputs_);
    const auto levels = static_cast<std::size_t>(top(least, most, size));
    if (size * top(least, most, size) > max_helpers)
      throw std::length_error("a cardinality constraint needs too many helper variables");
    std::vector<Literal> before(levels + 1, never);  // by j
    before[0] = always;
    std::vector<Literal> after = before;
    for (std::int64_t i = 1; i <= size; ++i) {
      watch_.poll();
      const Literal input = inputs_[static_cast<std::size_t>(i - 1)];
      for (std::size_t j = 1; j <= std::min(levels, static_cast<std::size_t>(i)); ++j) {
        const auto level = static_cast<std::int64_t>(j);
        after[j] = level > most                ? never
                   : level + size - i <= least ? always
                                               : Literal::of(add_variable(problem_));
        add_clause({~before[j], after[j]});
        add_clause({~before[j - 1], ~input, after[j]});
        add_clause({~after[j], before[j], input});
        add_clause({~after[j], before[j - 1]});
        // This follows from the rest, but shows a search at once that the helpers rise in order.
        add_clause({~after[j], after[j - 1]});
      }
      before = after;
    }
  }

  Problem& problem_;
  const Watch& watch_;
  std::vector<Literal> inputs_;
  std::vector<Literal> clause_;
};

[[gnu::cold]] inline void add_cardinalities(Problem& problem, const Cnf& formula,
                                            const Watch& watch) {
  CardinalityEncoder encoder{problem, watch};
  for (std::size_t index = 0; index < formula.cardinality_count(); ++index) {
    const auto [least, literals] = formula.cardinality(index);
    std::int64_t most = std::ssize(literals);
    // A bound on the negations that follows, as from `add_exactly`, shares the helpers.
    if (index + 1 < formula.cardinality_count()) {
      const Cardinality next = formula.cardinality(index + 1);
      if (std::equal(literals.begin(), literals.end(), next.literals.begin(), next.literals.end(),
                     [](int a, int b) { return a == -b; })) {
        most -= next.at_least;
        ++index;
      }
    }
    encoder.add(literals, least, most);
  }
}

}  // namespace lllsat::detail
