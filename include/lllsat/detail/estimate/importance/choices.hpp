#pragma once

// A proposal for puzzles: choose a member of one group after another, each as likely as its weight
// says, and then toss the shown variables that are left.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/estimate/importance/groups.hpp"
#include "lllsat/detail/estimate/importance/proposal.hpp"
#include "lllsat/detail/sat/solver/descent.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/detail/support/function_ref.hpp"

namespace lllsat::detail {

class ChoiceDraws final : public Draws {
 public:
  /// `problem` and `watch` must outlive this.
  [[gnu::noinline, gnu::cold]] ChoiceDraws(const Problem& problem,
                                           std::shared_ptr<const Agenda> agenda, const Watch& watch)
      : problem_(problem), agenda_(std::move(agenda)), descent_(problem, watch) {
    // Chances only steer, so odds are kept where a double can add them.
    constexpr double most = 1e9;
    for (std::uint32_t code = 0; code < 2 * problem.variables; ++code) {
      const WideFloat odds = problem.weight({code}) / problem.weight(~Literal{code});
      odds_.push_back(std::clamp(odds.to_double(), 1 / most, most));
    }
    if (!problem.hidden.empty()) solver_.emplace(problem, watch);
  }

  [[nodiscard]] std::uint64_t work_done() {
    return descent_.meter().work() + (solver_ ? solver_->work_done() : 0);
  }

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
    const Propagator& state = is_whole() ? descent_.state() : solver_->propagator();
    for (const Literal literal : state.trail())
      values[literal.variable()].set(lane, !literal.negated());
  }

 private:
  using Coin = FunctionRef<bool(Literal, double)>;
  // Groups that are compared at each step. More would make a large formula's descent quadratic.
  static constexpr std::size_t window = 512;
  // For the solver to find the hidden variables of one draw, which is mostly propagation.
  static constexpr std::uint64_t completion_work = 100'000'000;

  [[nodiscard]] double prior(Literal literal) const { return 1 / (1 + odds_[(~literal).code]); }
  [[nodiscard]] bool is_whole() const {
    return descent_.state().trail().size() == problem_.variables;
  }

  [[gnu::noinline]] double descend(Coin coin) {
    const Propagator& state = descent_.state();
    log_chance_ = 0;
    first_open_ = 0;
    if (!descent_.restart()) return -infinity;
    for (auto group = next_group(); !group.empty(); group = next_group()) {
      if (!choose(group, coin)) return -infinity;
    }
    WideFloat weight{1};
    descent_.meter().charge(4 * std::uint64_t{problem_.variables});
    for (Variable variable = 0; variable < problem_.variables; ++variable) {
      const Literal literal = Literal::of(variable);
      if (problem_.is_hidden(variable)) continue;
      if (!state.is_set(variable) && !toss(literal, prior(literal), coin)) return -infinity;
      if (!problem_.weights.empty())
        weight *= problem_.weight(state.is_true(literal) ? literal : ~literal);
    }
    const Verdict verdict =
        is_whole() ? Verdict::satisfiable : solver_->solve(descent_.decisions(), completion_work);
    if (verdict == Verdict::undecided) throw GaveUp{"a solver could not complete one of its draws"};
    return verdict == Verdict::satisfiable ? weight.log() - log_chance_ : -infinity;
  }

  // False at a dead end.
  bool choose(std::span<const Literal> group, Coin coin) {
    const Propagator& state = descent_.state();
    for (const Literal member : group) {
      if (!descent_.probe(member)) return false;
    }
    const bool is_lone = group[0] == ~group[1];
    for (std::size_t i = 0; members_left(group) > 0; ++i) {
      if (state.is_set(group[i].variable())) continue;
      double total = 0;
      for (const Literal later : group.subspan(i))
        total += state.is_false(later) ? 0 : odds_[later.code];
      if (!toss(group[i], is_lone ? prior(group[i]) : odds_[group[i].code] / total, coin))
        return false;
    }
    return true;
  }

  bool toss(Literal literal, double chance, Coin coin) {
    constexpr double surest = 1 - 1e-12;  // so that every solution can be drawn
    chance = std::min(chance, surest);
    const bool heads = coin(literal, chance);
    const std::size_t before = descent_.tosses().size();
    const bool alive = descent_.toss(heads ? literal : ~literal);
    if (descent_.tosses().size() > before) log_chance_ += std::log(heads ? chance : 1 - chance);
    return alive;
  }

  // 0 once one is chosen.
  std::size_t members_left(std::span<const Literal> group) {
    descent_.meter().charge(3 + 2 * group.size());
    std::size_t left = 0;
    for (const Literal member : group) {
      if (descent_.state().is_true(member)) return 0;
      left += descent_.state().is_false(member) ? 0U : 1U;
    }
    return left;
  }

  // Empty if all have been chosen from.
  std::span<const Literal> next_group() {
    const FlatLists<Literal>& groups = agenda_->groups;
    std::span<const Literal> best;
    std::size_t fewest = ~std::size_t{0};
    std::size_t room = agenda_->tightest_first ? window : 1;
    for (std::size_t i = first_open_; i < groups.size() && room > 0 && fewest > 2; ++i) {
      const std::size_t left = members_left(groups[i]);
      if (left == 0) {
        first_open_ += i == first_open_ ? 1 : 0;
        continue;
      }
      --room;
      if (left < fewest) best = groups[i];
      fewest = std::min(fewest, left);
    }
    return best;
  }

  const Problem& problem_;
  std::shared_ptr<const Agenda> agenda_;
  Descent descent_;
  std::optional<Solver> solver_;  // for the hidden variables
  Array<double> odds_;            // by literal code
  double log_chance_ = 0;
  std::size_t first_open_ = 0;
};

}  // namespace lllsat::detail
