#pragma once

// Finds the xors that clauses spell out: every pattern of signs of one parity, over one set of
// variables. Sorting by a hash of the variables and the parity brings such clauses together. Other
// clauses may have subsumed or shortened some of them, so a pattern also counts as there if unit
// propagation shows that it holds.

#include <algorithm>
#include <bit>
#include <bitset>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/propagator.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/policy/default_rng.hpp"

namespace lllsat::detail {

/// Gathers the clauses of the xor that one clause may belong to. All are sorted.
class XorClauses {
 public:
  static constexpr std::size_t max_width = 8;

  explicit XorClauses(std::span<const Literal> first) : first_(first) {}

  /// False if `clause` is not one of them.
  bool add(std::span<const Literal> clause) {
    const auto is_alike = [](Literal a, Literal b) { return a.variable() == b.variable(); };
    if (!std::equal(first_.begin(), first_.end(), clause.begin(), clause.end(), is_alike) ||
        !is_needed(signs(clause)))
      return false;
    seen_.set(signs(clause));
    return true;
  }

  [[nodiscard]] std::size_t count() const { return seen_.count(); }
  [[nodiscard]] bool is_complete() const {
    return count() == std::size_t{1} << (first_.size() - 1);
  }
  /// For the clause in which bit i of `pattern` negates the ith variable.
  [[nodiscard]] bool lacks(unsigned pattern) const { return is_needed(pattern) && !seen_[pattern]; }

  static unsigned signs(std::span<const Literal> clause) {
    unsigned bits = 0;
    for (std::size_t i = 0; i < clause.size(); ++i) bits |= (clause[i].code & 1U) << i;
    return bits;
  }

 private:
  [[nodiscard]] bool is_needed(unsigned pattern) const {
    return std::popcount(pattern ^ signs(first_)) % 2 == 0;
  }

  std::span<const Literal> first_;
  std::bitset<1U << max_width> seen_;
};

class Xors {
 public:
  static constexpr std::uint32_t none = ~std::uint32_t{0};

  /// Those of three to six variables. Each clause is sorted. `state`
  /// holds the same clauses, and is propagated at level 0, where it is left.
  [[gnu::noinline, gnu::cold]] Xors(const Clauses& clauses, Propagator& state)
      : owners_(clauses.size(), none) {
    Array<std::uint64_t> keys;  // a hash above the number of the clause
    for (std::uint32_t index = 0; index < clauses.size(); ++index) {
      if (clauses[index].size() < 3 || clauses[index].size() > 6) continue;
      std::uint64_t hash =
          static_cast<unsigned>(std::popcount(XorClauses::signs(clauses[index]))) % 2;
      for (const Literal literal : clauses[index]) hash = scramble(hash + (literal.code | 1U));
      keys.push_back((hash << 32U) | index);
      state.meter().charge(100);
    }
    std::sort(keys.begin(), keys.end());
    Array<std::uint32_t> members;
    for (std::size_t begin = 0, end = 0; begin < keys.size(); begin = end) {
      const std::span<const Literal> first = clauses[static_cast<std::uint32_t>(keys[begin])];
      XorClauses gathered{first};
      members.clear();
      for (; end < keys.size() && keys[end] >> 32U == keys[begin] >> 32U; ++end) {
        const auto index = static_cast<std::uint32_t>(keys[end]);
        if (gathered.add(clauses[index])) members.push_back(index);
      }
      if (gathered.count() < 2 || !are_the_rest_implied(first, gathered, state)) continue;
      for (const std::uint32_t index : members)
        owners_[index] = static_cast<std::uint32_t>(found_.size());
      found_.push_back(members[0]);
    }
  }

  /// One clause of each. The xor of its literals is true.
  [[nodiscard]] std::span<const std::uint32_t> found() const { return found_; }
  /// The place in that list of the xor that a clause belongs to, or `none`.
  [[nodiscard]] std::uint32_t holding(std::size_t clause) const { return owners_[clause]; }

 private:
  static bool are_the_rest_implied(std::span<const Literal> first, const XorClauses& gathered,
                                   Propagator& state) {
    for (unsigned pattern = 0; pattern < 1U << first.size(); ++pattern) {
      if (!gathered.lacks(pattern)) continue;
      bool holds = false;
      for (std::size_t i = 0; i < first.size() && !holds; ++i) {
        const Literal literal = Literal::of(first[i].variable(), ((pattern >> i) & 1U) != 0);
        holds = state.is_true(literal);
        if (state.is_set(literal.variable())) continue;
        state.decide(~literal);
        holds = !state.propagate();
      }
      state.backtrack(0);
      if (!holds) return false;
    }
    return true;
  }

  Array<std::uint32_t> found_;
  Array<std::uint32_t> owners_;
};

}  // namespace lllsat::detail
