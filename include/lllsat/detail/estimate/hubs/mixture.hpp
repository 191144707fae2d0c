#pragma once

// The chances with which a descent sets the marked variables: one of a few coins for each, by a
// mode that is drawn first. Modes come from the marked chain, and weighted draws refine them by
// expectation-maximisation.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/annealing/importance.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/descent.hpp"
#include "lllsat/detail/support/flat_lists.hpp"
#include "lllsat/detail/support/statistics.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat::detail {

class Mixture {
 public:
  [[nodiscard]] std::span<const Variable> marks() const { return marks_; }
  [[nodiscard]] std::size_t modes() const { return shares_.size(); }

  /// `marks` begin with the present ones. Each mode tosses the others fairly.
  void extend(std::span<const Variable> marks) {
    for (const Variable variable : marks.subspan(marks_.size())) {
      places_.resize(std::max<std::size_t>(places_.size(), variable + 1));
      places_[variable] = marks_.size();
      marks_.push_back(variable);
    }
    for (std::vector<double>& mode : chances_) mode.resize(marks_.size(), 0.5);
  }

  /// `chances` that each mark is true. Those left out are fair.
  void add(std::vector<double> chances) {
    chances.resize(marks_.size(), 0.5);
    for (double& chance : chances) chance = within_limits(chance);
    chances_.push_back(std::move(chances));
    const auto count = static_cast<double>(chances_.size());
    for (double& share : shares_) share *= 1 - 1 / count;
    shares_.push_back(1 / count);
  }

  /// False at a dead end.
  bool descend(Descent& descent, RandomBits& bits) const {
    std::size_t mode = 0;
    for (double left = 1; mode + 1 < modes() && !bits.coin(shares_[mode] / left); ++mode)
      left -= shares_[mode];
    return descent.toss_all(marks_, [&](std::size_t i) { return bits.coin(chances_[mode][i]); });
  }

  /// ln of the chance that a descent makes just these tosses.
  [[nodiscard]] double log_chance(std::span<const Literal> tosses) const {
    return split_by_mode(tosses).first;
  }

  /// One round on draws that made `tosses`. A mode that they say little about stays as it is.
  [[gnu::noinline, gnu::cold]] void refine(const FlatLists<Literal>& tosses,
                                           std::span<const double> log_weights) {
    const Weights weights{log_weights};
    const double log_unit =
        weights.log_mean() + std::log(weights.runs() / weights.effective_size());
    // The old chances count for as much as one draw, of the effective size.
    std::vector<std::vector<double>> heads = chances_;
    std::vector<std::vector<double>> all(modes(), std::vector<double>(marks_.size(), 1));
    std::vector<double> totals(modes());
    for (std::size_t draw = 0; draw < tosses.size(); ++draw) {
      const std::vector<double> blame = split_by_mode(tosses[draw]).second;
      for (std::size_t mode = 0; mode < modes(); ++mode) {
        const double weight = blame[mode] * std::exp(log_weights[draw] - log_unit);
        totals[mode] += weight;
        for (const Literal toss : tosses[draw]) {
          all[mode][places_[toss.variable()]] += weight;
          if (!toss.negated()) heads[mode][places_[toss.variable()]] += weight;
        }
      }
    }
    for (std::size_t mode = 0; mode < modes(); ++mode) {
      for (std::size_t i = 0; i < marks_.size(); ++i)
        chances_[mode][i] = within_limits(heads[mode][i] / all[mode][i]);
      shares_[mode] = (1 - even_share) * totals[mode] / weights.effective_size() +
                      even_share / static_cast<double>(modes());
    }
  }

 private:
  // The draws that are shared evenly among the modes, so that a light one is still visited.
  static constexpr double even_share = 0.125;

  // The unlikely values of all marks together take at most a fifth of the draws, and so each is
  // still tried now and then.
  [[nodiscard]] double within_limits(double chance) const {
    const double least = 1 / (4 * static_cast<double>(marks_.size()) + 16);
    return std::clamp(chance, least, 1 - least);
  }

  // ln of the chance, and each mode's share of it.
  [[nodiscard]] std::pair<double, std::vector<double>> split_by_mode(
      std::span<const Literal> tosses) const {
    std::vector<WideFloat> parts;
    WideFloat total;
    for (std::size_t mode = 0; mode < modes(); ++mode) {
      WideFloat part = shares_[mode];
      for (const Literal toss : tosses) {
        const double chance = chances_[mode][places_[toss.variable()]];
        part *= toss.negated() ? 1 - chance : chance;
      }
      total += parts.emplace_back(part);
    }
    std::vector<double> shares;
    shares.reserve(parts.size());
    for (const WideFloat& part : parts) shares.push_back((part / total).to_double());
    return {total.log(), std::move(shares)};
  }

  std::vector<Variable> marks_;
  std::vector<std::size_t> places_;           // by variable: among the marks
  std::vector<std::vector<double>> chances_;  // by mode and mark
  std::vector<double> shares_;                // by mode
};

}  // namespace lllsat::detail
