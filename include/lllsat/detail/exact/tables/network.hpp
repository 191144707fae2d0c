#pragma once

// A problem as a graphical model. An exactly-one group is one axis, and so is each other variable
// but the switches, which are summed out. The clauses over the same axes make one table.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/switches.hpp"
#include "lllsat/detail/sat/solver/exactly_one.hpp"
#include "lllsat/detail/support/function_ref.hpp"

namespace lllsat::detail {

/// Axes, in increasing order. In a table over them the last changes fastest.
using Scope = std::vector<std::uint32_t>;

class Network {
 public:
  struct Factor {
    Scope scope;
    std::vector<std::uint32_t> clauses{};
    Scope weighed{};  ///< the axes whose literals' weights it takes in
  };

  /// Whether the problem's sums are all axes.
  [[gnu::cold]] static bool takes(const Problem& problem) {
    Array<std::uint8_t> is_taken(problem.sums.empty() ? 0 : problem.variables);
    return std::all_of(problem.sums.begin(), problem.sums.end(), [&](const Sum& sum) {
      const auto is_new = [&](const Term& term) {
        return std::exchange(is_taken[term.literal.variable()], 1) == 0;
      };
      return sum.is_exactly_one() && std::all_of(sum.terms.begin(), sum.terms.end(), is_new);
    });
  }

  /// It `takes` the problem, which must outlive this.
  [[gnu::noinline, gnu::cold]] Network(const Problem& problem, Meter& meter)
      : problem_(problem),
        switches_(problem, meter.watch()),
        places_(problem.variables, {none, 0}) {
    const Groups groups{problem, true, meter};
    std::vector<Literal> members;
    for (const Sum& sum : problem.sums) {
      members.clear();
      for (const Term& term : sum.terms) members.push_back(term.literal);
      add_axis(members);
    }
    for (std::size_t group = 0; group < groups.members.size(); ++group)
      add_axis(groups.members[group]);
    for (Variable v = 0; v < problem.variables; ++v) {
      if (places_[v].axis == none && !switches_.is_switch(v))
        add_axis(std::array{Literal::of(v, true), Literal::of(v)});
    }
    add_factors(groups, meter);
  }

  [[nodiscard]] const Problem& problem() const { return problem_; }
  [[nodiscard]] const Switches& switches() const { return switches_; }
  /// By axis: for each value, the literal that is true at it alone.
  [[nodiscard]] const FlatLists<Literal>& axes() const { return axes_; }
  [[nodiscard]] const std::vector<Factor>& factors() const { return factors_; }

  /// Calls `visit` with each entry of a table over `scope` at which a clause needs its switch.
  /// `scope` holds the clause's axes, in any order.
  [[gnu::noinline]] void for_broken(std::uint32_t clause, std::span<const std::uint32_t> scope,
                                    FunctionRef<void(std::size_t)> visit) const {
    std::vector<std::size_t> entries{0};
    std::vector<std::size_t> longer;
    for (const std::uint32_t axis : scope) {
      const std::size_t size = axes_[axis].size();
      // A literal is true at one value, or else at all but one.
      std::size_t first = 0;
      std::size_t last = size;
      for (const Literal literal : problem_.clauses[clause]) {
        const Place place = places_[literal.variable()];
        if (place.axis != axis || axes_[axis][place.value] == literal) continue;
        first = std::max<std::size_t>(first, place.value);
        last = std::min<std::size_t>(last, place.value + 1);
      }
      longer.clear();
      for (std::size_t value = first; value < last; ++value) {
        if (std::binary_search(problem_.clauses[clause].begin(), problem_.clauses[clause].end(),
                               axes_[axis][value]))
          continue;
        for (const std::size_t entry : entries) longer.push_back(entry * size + value);
      }
      entries.swap(longer);
    }
    for (const std::size_t entry : entries) visit(entry);
  }

 private:
  static constexpr std::uint32_t none = ~0U;

  struct Place {
    std::uint32_t axis;
    std::uint32_t value;
  };

  void add_axis(std::span<const Literal> literals) {
    for (std::uint32_t value = 0; value < literals.size(); ++value)
      places_[literals[value].variable()] = {static_cast<std::uint32_t>(axes_.size()), value};
    axes_.add(literals);
  }

  void add_factors(const Groups& groups, Meter& meter) {
    std::map<Scope, std::size_t> numbers;
    const auto factor_of = [&](const Scope& scope) -> Factor& {
      const std::size_t number = numbers.try_emplace(scope, factors_.size()).first->second;
      return number < factors_.size() ? factors_[number] : factors_.emplace_back(Factor{scope});
    };
    Scope scope;
    for (std::uint32_t index = 0; index < problem_.clauses.size(); ++index) {
      if (groups.is_said[index] != 0) continue;
      scope.clear();
      for (const Literal literal : problem_.clauses[index]) {
        if (literal != switches_[index]) scope.push_back(places_[literal.variable()].axis);
      }
      std::sort(scope.begin(), scope.end());
      scope.erase(std::unique(scope.begin(), scope.end()), scope.end());
      factor_of(scope).clauses.push_back(index);
      meter.charge(100 + 20 * scope.size());
    }
    Array<std::uint8_t> is_weighed(axes_.size());
    for (Factor& factor : factors_) {
      for (const std::uint32_t axis : factor.scope) {
        if (std::exchange(is_weighed[axis], 1) == 0) factor.weighed.push_back(axis);
      }
    }
    for (std::uint32_t axis = 0; axis < axes_.size(); ++axis) {
      if (is_weighed[axis] == 0) factor_of({axis}).weighed.push_back(axis);
    }
  }

  const Problem& problem_;
  Switches switches_;
  Array<Place> places_;  // by variable
  FlatLists<Literal> axes_;
  std::vector<Factor> factors_;
};

}  // namespace lllsat::detail
