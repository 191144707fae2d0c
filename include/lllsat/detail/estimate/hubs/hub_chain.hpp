#pragma once

// The marked chain on the hubs. A step turns one mark round, keeps as many of the others as
// propagation allows, counts the remainder, and chooses between the two states by their weights.
// Such a step need not be reversible, so the chain only scouts: it finds where the weight lies, and
// the answer comes from weighted draws.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "lllsat/detail/estimate/hubs/hub_marking.hpp"
#include "lllsat/detail/sat/solver/descent.hpp"
#include "lllsat/detail/support/statistics.hpp"

namespace lllsat::detail {

/// Where a chain has come to rest.
struct Region {
  std::vector<std::uint8_t> solution;  ///< one of its own, by variable
  std::vector<double> chances;         ///< by mark: that it is true, given the others
  double log_weight = 0;               ///< of that solution's marks
  double entropy = 0;                  ///< of the marks there, as `chances` suggest

  [[nodiscard]] double log_mass() const { return log_weight + entropy; }
};

class HubChain {
 public:
  /// All arguments must outlive this.
  HubChain(const Problem& problem, HubMarking& marking, Descent& descent)
      : problem_(problem), marking_(marking), descent_(descent), liked_(problem.variables) {
    // At first each variable likes the value that satisfies more short clauses, or weighs more.
    std::vector<double> scores(problem.variables);
    for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
      const double gain = std::exp2(1 - static_cast<double>(problem.clauses[index].size()));
      for (const Literal literal : problem.clauses[index])
        scores[literal.variable()] += literal.negated() ? -gain : gain;
    }
    for (Variable v = 0; v < problem.variables; ++v) {
      const Literal literal = Literal::of(v);
      const double lean = (problem.weight(literal) / problem.weight(~literal)).log();
      liked_[v] = scores[v] + lean >= 0 ? literal : ~literal;
    }
  }

  /// Starts with `held`, which then stays, and as much of `wanted` as it can. False if no solution
  /// has `held`. Throws GaveUp if a solver cannot tell within `work`.
  [[gnu::noinline]] bool start(std::span<const Literal> held, std::span<const Literal> wanted,
                               std::uint64_t work) {
    held_.assign(held.begin(), held.end());
    state_.assign(wanted.begin(), wanted.end());
    work_ = work;
    stays_near_ = false;
    sweeps_ = 0;
    return settle();
  }

  [[nodiscard]] std::span<const Literal> state() const { return state_; }

  /// Of its steps so far with nothing held.
  [[nodiscard]] double share_of_dead_ends() const { return dead_ends_.mean(); }

  /// For this start, keeps the chain from drifting out of its region. Steps that repair other marks
  /// are not reversible, and can lead every start out of the heaviest region of all. So the first
  /// sweep takes none, and later ones only those that gain much.
  void stay_near() { stays_near_ = true; }

  /// One step for each mark. True once the chain has come to rest.
  [[gnu::noinline]] bool sweep(RandomBits& bits) {
    const bool is_settling = sweeps_++ == 0 && stays_near_;
    double rise = 0;
    chances_.clear();
    for (std::size_t i = 0; i < marking_.marks().size(); ++i) {
      const Literal now = values_[i];
      const bool is_wary = stays_near_ && !is_plain(i);
      if (is_wary && is_settling) continue;
      const std::optional<double> other = try_with(~now);
      if (!other) {
        settle();
        --i;
        continue;
      }
      if (held_.empty() && !is_settling) dead_ends_.add(*other == -infinity ? 1 : 0);
      const double gain = *other - log_weight_;
      const double chance = 1 / (1 + std::exp(now.negated() ? -gain : gain));
      chances_.push_back(chance);
      if (*other != -infinity) liked_[now.variable()] = gain > 0 ? ~now : now;
      if ((is_wary && gain < clear_gain) || !bits.coin(1 / (1 + std::exp(-gain)))) continue;
      adopt(*other);
      rise += gain;
    }
    return !is_settling && rise <= restless;
  }

  /// After a sweep.
  [[nodiscard, gnu::noinline]] Region region(RandomBits& bits) {
    settle();
    Region region{std::vector<std::uint8_t>(problem_.variables), chances_, log_weight_};
    marking_.remainder().draw(region.solution, bits);
    for (const double chance : chances_) {
      if (chance > 0 && chance < 1)
        region.entropy -= chance * std::log(chance) + (1 - chance) * std::log1p(-chance);
    }
    return region;
  }

 private:
  // In ln of the weight: a sweep that gains more has not come to rest.
  static constexpr double restless = 4;
  // And a repair that gains more is worth leaving a region for.
  static constexpr double clear_gain = 6;

  // Whether propagation lets one mark turn round with the others as they are.
  bool is_plain(std::size_t turned) {
    bool alive = descent_.restart();
    for (std::size_t i = 0; i < values_.size(); ++i)
      alive = alive && descent_.attempt(i == turned ? ~values_[i] : values_[i]);
    return alive;
  }

  // The weight of the nearest state that has `first`. Nothing if there may be more marks now.
  std::optional<double> try_with(std::optional<Literal> first) {
    bool alive = descent_.restart();
    for (const Literal literal : held_) alive = alive && descent_.attempt(literal);
    alive = alive && (!first || descent_.attempt(*first));
    for (const Literal literal : state_) alive = alive && descent_.prefer(literal);
    for (const Variable mark : marking_.marks()) alive = alive && descent_.prefer(liked_[mark]);
    return alive ? marking_.weigh(descent_.decisions()) : -infinity;
  }

  void adopt(double log_weight) {
    log_weight_ = log_weight;
    state_.assign(descent_.decisions().begin(), descent_.decisions().end());
    values_.clear();
    for (const Variable mark : marking_.marks())
      values_.push_back(Literal::of(mark, descent_.state().is_false(Literal::of(mark))));
  }

  // Weighs the state under the present marks. At a dead end a solver supplies another.
  bool settle() {
    while (true) {
      const std::optional<double> log_weight = try_with({});
      if (!log_weight) continue;
      if (*log_weight != -infinity) {
        adopt(*log_weight);
        return true;
      }
      const Verdict verdict = marking_.remainder().solve(held_, work_);
      if (verdict == Verdict::unsatisfiable) return false;
      if (verdict == Verdict::undecided) throw out_of_effort("a solver found it no start");
      state_.clear();
      for (const Variable mark : marking_.marks())
        state_.push_back(marking_.remainder().literal(mark));
    }
  }

  const Problem& problem_;
  HubMarking& marking_;
  Descent& descent_;
  std::vector<Literal> liked_;  // by variable: what it takes when it comes free
  std::vector<Literal> held_;
  std::vector<Literal> state_;   // the decisions that set every mark
  std::vector<Literal> values_;  // by mark
  std::vector<double> chances_;
  double log_weight_ = 0;
  std::uint64_t work_ = 0;
  bool stays_near_ = false;
  std::size_t sweeps_ = 0;
  Moments dead_ends_;  // 1 for each step that is one
};

}  // namespace lllsat::detail
