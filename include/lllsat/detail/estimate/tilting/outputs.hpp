#pragma once

// Finds helpers that earlier variables determine, such as a gate, the truth of a comparison or the
// digits of a quotient, and works them out in a batch. Encoders number a helper after its inputs,
// so only that order is tried.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/sat/solver/gates.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/lane_sums.hpp"

namespace lllsat::detail {

[[gnu::noinline]] inline LaneSums lane_sums(std::span<const Term> terms,
                                            std::span<const Word> values) {
  LaneSums sums;
  for (const Term& term : terms) sums.add(term.coefficient, truth(values, term.literal));
  return sums;
}

inline Word any_true(std::span<const Literal> literals, std::span<const Word> values) {
  Word lanes{};
  for (const Literal literal : literals) lanes |= truth(values, literal);
  return lanes;
}

class Outputs {
 public:
  /// `problem` has no empty clause or sum, and must outlive this.
  [[gnu::noinline, gnu::cold]] Outputs(const Problem& problem, const Watch& watch)
      : problem_(&problem), definitions_(problem.variables) {
    // Each constraint belongs to its last variable.
    std::vector<std::vector<std::uint32_t>> clauses(problem.variables);
    std::vector<std::vector<const Sum*>> sums(problem.variables);
    for (std::uint32_t index = 0; index < problem.clauses.size(); ++index)
      clauses[problem.clauses[index].back().variable()].push_back(index);
    for (const Sum& sum : problem.sums) sums[sum.terms.back().literal.variable()].push_back(&sum);
    Meter meter{watch};
    GateMatcher matcher{problem.clauses, problem.variables, meter};
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      watch.poll_at(variable);
      if (const Definition own = by_sums(sums[variable]); own.sum != nullptr) {
        for (const Term& term : digits(own)) definitions_[term.literal.variable()] = own;
      } else if (matcher.find(variable, clauses[variable])) {
        definitions_[variable].gate.assign(matcher.gate().begin(), matcher.gate().end());
      }
    }
  }

  [[nodiscard]] bool has(Variable variable) const {
    return definitions_[variable].sum != nullptr || !definitions_[variable].gate.empty();
  }

  /// Adds the variables of an output's definition to `list`.
  void add_definers(Variable output, Array<Variable>& list) const {
    const Definition& own = definitions_[output];
    for (const std::uint32_t index : own.gate) {
      for (const Literal literal : problem_->clauses[index]) list.push_back(literal.variable());
    }
    if (own.sum == nullptr) return;
    for (const Term& term : own.sum->terms) list.push_back(term.literal.variable());
  }

  /// Gives an output the only value that a solution can have, once the earlier variables are set.
  /// The first digit of a quotient sets them all.
  void set(Variable output, std::span<Word> values) const {
    const Definition& own = definitions_[output];
    if (own.sum != nullptr) {
      if (digits(own)[0].literal.variable() == output) set_digits(own, values);
      return;
    }
    // It is true just where some clause needs that.
    values[output] = {};
    for (const std::uint32_t index : own.gate) {
      const std::span<const Literal> clause = problem_->clauses[index];
      if (!clause.back().negated())
        values[output] |= ~any_true(clause.first(clause.size() - 1), values);
    }
  }

 private:
  // The last `count` terms of a sum, or else the last variable of the clauses `gate`.
  struct Definition {
    const Sum* sum = nullptr;
    std::size_t count = 0;
    std::vector<std::uint32_t> gate{};
  };

  static std::span<const Term> digits(const Definition& definition) {
    return std::span{definition.sum->terms}.last(definition.count);
  }

  // The sums all end in one variable.
  [[nodiscard]] Definition by_sums(std::span<const Sum* const> sums) const {
    constexpr std::size_t most_rivals = 8;  // pairs are tried, and a definition's sums come first
    for (std::size_t i = 0; i < sums.size(); ++i) {
      if (const std::size_t count = count_digits(*sums[i]); count > 0) return {sums[i], count};
      for (std::size_t j = 0; j < std::min(i, most_rivals); ++j) {
        if (are_opposed(*sums[j], *sums[i])) return {sums[j], 1};
      }
    }
    return {};
  }

  // How many of the last terms the others determine: each is larger than the sum's range and those
  // before it together.
  [[nodiscard]] std::size_t count_digits(const Sum& sum) const {
    std::size_t count = 0;
    std::int64_t room = sum.total();  // what further digits must stay below, together
    for (auto term = sum.terms.rbegin(); term != sum.terms.rend(); ++term, ++count) {
      if (count > 0) room -= term->coefficient;
      room = std::min(room, term->coefficient - (sum.high - sum.low));
      if (room <= 0 || has(term->literal.variable())) break;
    }
    return count;
  }

  // Whether the two have opposite literals, and cannot both reach their lower bounds without their
  // last terms, as the two sides of a comparison cannot. Each may have been divided by a common
  // factor, and had a coefficient cut down where the other cannot do without its own.
  static bool are_opposed(const Sum& one, const Sum& other) {
    const std::size_t inputs = one.terms.size() - 1;
    if (!std::ranges::equal(one.terms, other.terms,
                            [](Term a, Term b) { return a.literal == ~b.literal; }))
      return false;
    const std::int64_t slack = one.total() - one.terms.back().coefficient - one.low;
    const std::int64_t other_slack = other.total() - other.terms.back().coefficient - other.low;
    std::int64_t low = one.low;
    std::int64_t other_low = other.low;
    std::int64_t unit = 0;
    std::int64_t other_unit = 0;
    Array<std::size_t> open;
    for (std::size_t i = 0; i < inputs; ++i) {
      if (one.terms[i].coefficient > slack) {
        low -= one.terms[i].coefficient;
      } else if (other.terms[i].coefficient > other_slack) {
        other_low -= other.terms[i].coefficient;
      } else {
        open.push_back(i);
        unit = std::gcd(unit, one.terms[i].coefficient);
        other_unit = std::gcd(other_unit, other.terms[i].coefficient);
      }
    }
    if (low <= 0 || other_low <= 0 || open.empty())
      return open.empty() && std::max(low, other_low) > 0;
    // Each open literal serves one of the two.
    std::int64_t lacking = (low - 1) / unit + 1 + (other_low - 1) / other_unit + 1;
    for (std::size_t i = 0; i < open.size() && lacking > 0; ++i)
      lacking -= std::max(one.terms[open[i]].coefficient / unit,
                          other.terms[open[i]].coefficient / other_unit);
    return lacking > 0;
  }

  // From the last down, a term is true just where the sum would otherwise stay too low.
  [[gnu::noinline]] static void set_digits(const Definition& definition, std::span<Word> values) {
    const std::span<const Term> terms = definition.sum->terms;
    LaneSums sums = lane_sums(terms.first(terms.size() - definition.count), values);
    std::int64_t needed = definition.sum->low;
    for (const Term& term : digits(definition)) needed -= term.coefficient;
    for (std::size_t i = terms.size(); i-- > terms.size() - definition.count;) {
      needed += terms[i].coefficient;
      const Word is_needed = sums.within(0, needed - 1);
      values[terms[i].literal.variable()] = is_needed ^ Word::filled(terms[i].literal.negated());
      sums.add(terms[i].coefficient, is_needed);
    }
  }

  const Problem* problem_;
  std::vector<Definition> definitions_;  // by variable
};

}  // namespace lllsat::detail
