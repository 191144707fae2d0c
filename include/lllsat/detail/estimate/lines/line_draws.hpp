#pragma once

// A proposal for many sums: fill in one after another. Each is drawn exactly, given its own bounds,
// with odds on its terms from what their other constraints still need. For a table with margins
// that is sequential importance sampling by the conditional Poisson law (Chen, Diaconis, Holmes and
// Liu).

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>

#include "lllsat/detail/estimate/importance/proposal.hpp"
#include "lllsat/detail/estimate/lines/line_plan.hpp"

namespace lllsat::detail {

class LineDraws final : public Draws {
 public:
  /// `problem` and `watch` must outlive this.
  LineDraws(const Problem& problem, std::shared_ptr<const LinePlan> plan, const Watch& watch)
      : problem_(problem), plan_(std::move(plan)), meter_(watch), values_(problem.variables) {}

  [[nodiscard]] std::uint64_t work_done() const { return meter_.work(); }

  double next(RandomBits& bits) override {
    return descend([&](Literal /*literal*/, double chance) { return bits.coin(chance); });
  }

  /// ln of the weight that a solution would have as a draw.
  double weigh(FunctionRef<bool(Variable)> solution) {
    return descend([&](Literal literal, double /*chance*/) {
      return solution(literal.variable()) != literal.negated();
    });
  }

  void write(std::span<Word> values, std::size_t lane, RandomBits& /*bits*/) override {
    for (std::size_t v = 0; v < values_.size(); ++v) values[v].set(lane, values_[v] != 0);
  }

 private:
  using Coin = FunctionRef<bool(Literal, double)>;
  // No coin is surer than this, so that rounding cannot put a solution out of reach.
  static constexpr double least_chance = 1e-12;

  [[gnu::noinline]] double descend(Coin coin) {
    sums_.assign(plan_->constraints.size(), 0);
    seen_.assign(plan_->constraints.size(), 0);
    weight_ = 1;
    for (const LinePlan::Line& line : plan_->lines) {
      if (!fill(line, coin)) return -infinity;
    }
    return weight_.log();
  }

  // Of a variable's being true, by all but the constraint `own`.
  [[nodiscard]] double odds_of(Variable variable, std::uint32_t own) const {
    double odds = plan_->priors[variable];
    for (const auto [index, place] : plan_->uses[variable]) {
      if (index == own) continue;
      const LinePlan::Constraint& other = plan_->constraints[index];
      const Term& term = other.sum.terms[place];
      const double pull =
          place != seen_[index]
              ? other.pulls[place]
              : Completions::odds_of(other.completions(place + 1, sums_[index] + term.coefficient),
                                     other.completions(place + 1, sums_[index]));
      odds = Completions::odds_of(odds * LinePlan::oriented(pull, term.literal), 1);
    }
    return odds;
  }

  // False at a dead end.
  bool fill(LinePlan::Line line, Coin coin) {
    const Sum& sum = plan_->constraints[line.constraint].sum;
    const std::span<const Term> terms = std::span{sum.terms}.subspan(line.first);
    odds_.clear();
    for (const Term& term : terms)
      odds_.push_back(
          LinePlan::oriented(odds_of(term.literal.variable(), line.constraint), term.literal));
    const std::int64_t before = sums_[line.constraint];
    meter_.charge(80 * terms.size() +
                  2 * completions_.fill(terms, odds_, sum.low - before, sum.high - before));
    for (std::size_t place = 0; place < terms.size(); ++place) {
      const auto [coefficient, literal] = terms[place];
      const std::int64_t so_far = sums_[line.constraint] - before;
      const double when_true = odds_[place] * completions_(place + 1, so_far + coefficient);
      const double both = when_true + completions_(place + 1, so_far);
      const double chance =
          both > 0 ? std::clamp(when_true / both, least_chance, 1 - least_chance) : 0.5;
      const bool heads = coin(literal, chance);
      weight_ *= 1 / (heads ? chance : 1 - chance);
      if (!set(heads ? literal : ~literal)) return false;
    }
    return true;
  }

  bool set(Literal literal) {
    values_[literal.variable()] = literal.negated() ? 0 : 1;
    if (!problem_.weights.empty()) weight_ *= problem_.weight(literal);
    return std::all_of(
        plan_->uses[literal.variable()].begin(), plan_->uses[literal.variable()].end(),
        [&](LinePlan::Use use) {
          const Sum& sum = plan_->constraints[use.constraint].sum;
          const std::int64_t now = sums_[use.constraint] +=
              sum.terms[use.place].literal == literal ? sum.terms[use.place].coefficient : 0;
          return now <= sum.high && (++seen_[use.constraint] < sum.terms.size() || now >= sum.low);
        });
  }

  const Problem& problem_;
  std::shared_ptr<const LinePlan> plan_;
  Meter meter_;
  Array<std::uint8_t> values_;
  Array<std::int64_t> sums_;   // by constraint, so far
  Array<std::uint32_t> seen_;  // by constraint: the terms that are set
  WideFloat weight_;
  Array<double> odds_;  // of the line's terms
  Completions completions_;
};

}  // namespace lllsat::detail
