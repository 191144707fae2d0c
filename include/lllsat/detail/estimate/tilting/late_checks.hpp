#pragma once

// Splits a problem with many sums into a rest that is easy to draw from, and checks that a draw
// must then pass. A helper that earlier variables determine, such as the truth of a comparison, is
// worked out from the draw, since a guess would fail half of the time. Encoders number a helper
// after its inputs, so only that order is tried.
//
// In the rest, each such *output* is fixed at its heavier value. A solution thus comes from just
// one draw, which passes with the share of its weight that the outputs' true values leave.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/sat/solver/gates.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/lane_sums.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

[[gnu::noinline]] inline LaneSums lane_sums(std::span<const Term> terms,
                                            std::span<const Word> values) {
  LaneSums sums;
  for (const Term& term : terms) sums.add(term.coefficient, truth(values, term.literal));
  return sums;
}

class LateChecks {
 public:
  /// `problem` has no hidden variable, empty constraint or negative weight, and must outlive this.
  [[gnu::noinline, gnu::cold]] LateChecks(const Problem& problem, const Watch& watch)
      : problem_(&problem),
        rest_{problem.variables, {}, problem.weights, {}},
        is_output_(problem.variables),
        definitions_(problem.variables) {
    find_outputs(watch);
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      if (is_output_[variable] == 0) continue;
      const Literal plain = Literal::of(variable);
      const Literal heavy = problem.weight(plain) > problem.weight(~plain) ? plain : ~plain;
      rest_.clauses.add(std::span{&heavy, 1});
      if (problem.weight(~heavy) < problem.weight(heavy)) lighter_.push_back(~heavy);
    }
    for (std::uint32_t index = 0; index < problem.clauses.size(); ++index) {
      const std::span<const Literal> clause = problem.clauses[index];
      std::any_of(clause.begin(), clause.end(), [&](Literal each) { return is_output(each); })
          ? late_clauses_.push_back(index)
          : rest_.clauses.add(clause);
    }
    share_out_sums();
  }

  [[nodiscard]] const Problem& rest() const { return rest_; }

  /// The work of `pass`.
  [[nodiscard]] double cost() const {
    auto work = static_cast<double>(problem_->clauses.items().size());
    for (const Sum& sum : problem_->sums)
      work += work_per_term * static_cast<double>(sum.terms.size());
    return work;
  }

  /// Sets the outputs in a batch of draws from `rest`, and returns the lanes to keep.
  [[gnu::noinline]] Word pass(std::span<Word> values, RandomBits& bits, const Watch& watch) const {
    std::size_t steps = 0;
    for (const Definition& definition : definitions_) {
      watch.poll_at(steps++);
      definition.sum != nullptr ? set_by_sum(definition, values) : set_by_gate(definition, values);
    }
    Word kept = Word::filled(true);
    for (const std::uint32_t index : late_clauses_) {
      Word is_met{};
      for (const Literal literal : problem_->clauses[index]) is_met |= truth(values, literal);
      kept &= is_met;
    }
    for (std::size_t i = 0; i < late_sums_.size() && kept.any(); ++i) {
      watch.poll_at(steps++);
      const Sum& sum = problem_->sums[late_sums_[i]];
      kept &= lane_sums(sum.terms, values).within(sum.low, sum.high);
    }
    for (const Literal light : lighter_) {
      const double chance = (problem_->weight(light) / problem_->weight(~light)).to_double();
      const Word tossed = kept & truth(values, light);
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        if (tossed.get(lane)) kept.set(lane, bits.coin(chance));
      }
    }
    return kept;
  }

 private:
  static constexpr double work_per_term = 8;
  // A sum stays in the rest only if it may be about one integer: 64 bits, and a quotient's.
  static constexpr std::size_t most_terms = 72;

  // The last `count` terms of a sum, or else the output of the clauses `gate`.
  struct Definition {
    const Sum* sum = nullptr;
    std::size_t count = 0;
    std::vector<std::uint32_t> gate{};
  };

  [[nodiscard]] bool is_output(Literal literal) const {
    return is_output_[literal.variable()] != 0;
  }

  // Each constraint belongs to its last variable.
  void find_outputs(const Watch& watch) {
    const Problem& problem = *problem_;
    std::vector<std::vector<std::uint32_t>> clauses(problem.variables);
    std::vector<std::vector<const Sum*>> sums(problem.variables);
    for (std::uint32_t index = 0; index < problem.clauses.size(); ++index)
      clauses[problem.clauses[index].back().variable()].push_back(index);
    for (const Sum& sum : problem.sums) sums[sum.terms.back().literal.variable()].push_back(&sum);
    Meter meter{watch};
    GateMatcher matcher{problem.clauses, problem.variables, meter};
    for (Variable variable = 0; variable < problem.variables; ++variable) {
      watch.poll_at(variable);
      const Definition definition = by_sums(sums[variable]);
      if (definition.sum != nullptr) {
        const auto digits = std::span{definition.sum->terms}.last(definition.count);
        for (const Term& term : digits) is_output_[term.literal.variable()] = 1;
        definitions_[digits[0].literal.variable()] = definition;
      } else if (matcher.find(variable, clauses[variable])) {
        definitions_[variable].gate.assign(matcher.gate().begin(), matcher.gate().end());
        is_output_[variable] = 1;
      }
    }
    // Each stands at its first output, and so after the definitions of its inputs.
    std::erase_if(definitions_,
                  [](const Definition& each) { return each.sum == nullptr && each.gate.empty(); });
  }

  // The sums all end in one variable.
  [[nodiscard]] Definition by_sums(std::span<const Sum* const> sums) const {
    constexpr std::size_t most_rivals = 8;  // pairs are tried, and a definition's sums come first
    for (std::size_t i = 0; i < sums.size(); ++i) {
      if (const std::size_t count = digits_of(*sums[i]); count > 0) return {sums[i], count};
      for (std::size_t j = 0; j < std::min(i, most_rivals); ++j) {
        if (are_opposed(*sums[j], *sums[i])) return {sums[j], 1};
      }
    }
    return {};
  }

  // How many of the last terms the others determine, as they do a quotient's digits: each is larger
  // than the sum's range and those before it together.
  [[nodiscard]] std::size_t digits_of(const Sum& sum) const {
    std::size_t count = 0;
    std::int64_t room = sum.total();  // what further digits must stay below, together
    for (auto term = sum.terms.rbegin(); term != sum.terms.rend(); ++term, ++count) {
      if (count > 0) room -= term->coefficient;
      room = std::min(room, term->coefficient - (sum.high - sum.low));
      if (room <= 0 || is_output(term->literal)) break;
    }
    return count;
  }

  // Whether the two cannot both reach their lower bounds without their last terms, which have
  // opposite literals. Then one of those is needed, as for the two sides of a comparison.
  static bool are_opposed(const Sum& one, const Sum& other) {
    if (one.terms.size() != other.terms.size()) return false;
    std::uint64_t most = 0;  // of the two together
    for (std::size_t i = 0; i < one.terms.size(); ++i) {
      if (one.terms[i].literal != ~other.terms[i].literal) return false;
      if (i + 1 < one.terms.size())
        most += static_cast<std::uint64_t>(
            std::max(one.terms[i].coefficient, other.terms[i].coefficient));
    }
    return most < static_cast<std::uint64_t>(one.low) + static_cast<std::uint64_t>(other.low);
  }

  // A short sum stays if its variables are new, or hold all those of the one group that it meets.
  // So an integer's range stays, and no chain of sums does.
  void share_out_sums() {
    const std::vector<Sum>& sums = problem_->sums;
    std::vector<std::pair<std::size_t, std::uint32_t>> by_length;
    for (std::uint32_t index = 0; index < sums.size(); ++index)
      by_length.emplace_back(sums[index].terms.size(), index);
    std::sort(by_length.begin(), by_length.end());
    Array<const Sum*> group(problem_->variables);  // by variable: its longest sum that stays
    for (const auto& [length, index] : by_length) {
      const Sum* met = nullptr;
      std::size_t shared = 0;
      bool stays = length <= most_terms;
      for (const Term& term : sums[index].terms) {
        const Sum* const own = group[term.literal.variable()];
        stays =
            stays && !is_output(term.literal) && (own == nullptr || met == nullptr || own == met);
        if (own != nullptr) met = own;
        if (own != nullptr) ++shared;
      }
      if (!stays || (met != nullptr && shared < met->terms.size())) {
        late_sums_.push_back(index);
        continue;
      }
      rest_.sums.push_back(sums[index]);
      for (const Term& term : sums[index].terms) group[term.literal.variable()] = &sums[index];
    }
  }

  // From the last down, a term is true just where the sum would otherwise stay too low.
  static void set_by_sum(const Definition& definition, std::span<Word> values) {
    const std::span<const Term> terms = definition.sum->terms;
    LaneSums sums = lane_sums(terms.first(terms.size() - definition.count), values);
    std::int64_t needed = definition.sum->low;
    for (const Term& term : terms.last(definition.count)) needed -= term.coefficient;
    for (std::size_t i = terms.size(); i-- > terms.size() - definition.count;) {
      needed += terms[i].coefficient;
      const Word is_needed = sums.within(0, needed - 1);
      values[terms[i].literal.variable()] = is_needed ^ Word::filled(terms[i].literal.negated());
      sums.add(terms[i].coefficient, is_needed);
    }
  }

  // The output is true just where some clause needs that.
  void set_by_gate(const Definition& definition, std::span<Word> values) const {
    Word is_needed{};
    for (const std::uint32_t index : definition.gate) {
      const std::span<const Literal> clause = problem_->clauses[index];
      if (clause.back().negated()) continue;
      Word is_met{};
      for (const Literal literal : clause.first(clause.size() - 1))
        is_met |= truth(values, literal);
      is_needed |= ~is_met;
    }
    values[problem_->clauses[definition.gate[0]].back().variable()] = is_needed;
  }

  const Problem* problem_;
  Problem rest_;
  Array<std::uint8_t> is_output_;        // by variable
  std::vector<Definition> definitions_;  // inputs first
  Array<Literal> lighter_;               // of the outputs whose values weigh differently
  Array<std::uint32_t> late_clauses_;
  Array<std::uint32_t> late_sums_;
};

}  // namespace lllsat::detail
