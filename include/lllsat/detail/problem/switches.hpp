#pragma once

// Reads the soft clauses back out of a Problem. A switch is a variable of one clause and no other,
// whether lowering made it or the formula's author did. Summed out, it leaves a factor on the
// assignments that break the rest of its clause.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

class Switches {
 public:
  [[gnu::noinline, gnu::cold]] Switches(const Problem& problem, const Watch& watch)
      : by_clause_(problem.clauses.size(), none), is_switch_(problem.variables) {
    Array<std::uint32_t> uses(problem.variables);
    for (const Literal literal : problem.clauses.items()) ++uses[literal.variable()];
    for (const Sum& sum : problem.sums) {
      for (const Term& term : sum.terms) uses[term.literal.variable()] += 2;
    }
    const auto is_weighted = [&](Literal literal) {
      return problem.weight(literal) != problem.weight(~literal);
    };
    for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
      watch.poll_at(index);
      // Of several, it is the last with weights, or else the last.
      Literal& found = by_clause_[index];
      for (const Literal literal : problem.clauses[index]) {
        if (problem.clauses[index].size() > 1 && uses[literal.variable()] == 1 &&
            (found == none || is_weighted(literal) || !is_weighted(found)))
          found = literal;
      }
      if (found == none) continue;
      is_switch_[found.variable()] = 1;
      ++size_;
    }
  }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool is_soft(std::size_t clause) const { return by_clause_[clause] != none; }
  /// The literal that excuses a soft clause.
  [[nodiscard]] Literal operator[](std::size_t clause) const { return by_clause_[clause]; }
  [[nodiscard]] bool is_switch(Variable variable) const { return is_switch_[variable] != 0; }

  /// From now on, a soft clause counts as a hard one.
  void keep_as_variable(std::size_t clause) {
    is_switch_[std::exchange(by_clause_[clause], none).variable()] = 0;
    --size_;
  }

  /// Draws the switches, given the other values. `weights` is by literal code, or empty for all 1.
  [[gnu::noinline]] void draw(const Clauses& clauses, std::span<const WideFloat> weights,
                              std::span<Word> values, RandomBits& bits, const Watch& watch) const {
    for (std::size_t index = 0; index < clauses.size(); ++index) {
      watch.poll_at(index);
      if (!is_soft(index)) continue;
      const Literal own = by_clause_[index];
      Word holds{};
      for (const Literal literal : clauses[index]) {
        if (literal != own) holds |= truth(values, literal);
      }
      const WideFloat on = weights.empty() ? 1 : weights[own.code];
      const WideFloat off = weights.empty() ? 1 : weights[(~own).code];
      // The less likely value is the one whose chance a double holds precisely.
      const Word rare = bits.coins((std::min(on, off) / (on + off)).to_double(), holds);
      values[own.variable()] = (off < on ? rare : holds ^ rare) ^ Word::filled(!own.negated());
    }
  }

 private:
  static constexpr Literal none{~0U};

  Array<Literal> by_clause_;
  Array<std::uint8_t> is_switch_;
  std::size_t size_ = 0;
};

}  // namespace lllsat::detail
