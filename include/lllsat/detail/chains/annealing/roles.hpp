#pragma once

// What each literal of each clause does in the measurement of detail/chains/annealing/cavity.hpp.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/detail/chains/perfect/rejection.hpp"
#include "lllsat/detail/chains/sliced/coins.hpp"
#include "lllsat/detail/chains/sliced/rows.hpp"

namespace lllsat::detail {

struct LiteralRole {
  /// Leverages are rounded to this many steps on each side of 0, which keeps nine tenths of their
  /// variance.
  static constexpr int steps = 2;

  bool is_held = false;  ///< its variable keeps its value, as if another clause pinned it
  /// How much the other clauses gain in their chance of violation when this one pins the literal.
  std::int8_t leverage = 0;
};

/// Holds each variable that is not fair and, of two that meet in a second clause, the later.
inline void choose_held(const Rows& rows, std::span<LiteralRole> roles, const Watch& watch) {
  const Clauses& clauses = rows.problem.clauses;
  const Prior prior{rows.problem};
  rows.number_clauses(watch);
  std::vector<std::uint8_t> meetings(rows.problem.variables);
  for (Variable variable = 0; variable < meetings.size(); ++variable) {
    watch.poll_at(variable);
    const std::size_t first = rows.starts[variable].row;
    const auto own = rows.clauses.span().subspan(first, rows.starts[variable + 1].row - first);
    const auto for_earlier = [&](std::uint32_t index, const auto& visit) {
      const Literal* literal = clauses[index].data();
      for (; literal->variable() != variable; ++literal) visit(meetings[literal->variable()]);
      return static_cast<std::size_t>(literal - clauses.items().data());
    };
    for (const std::uint32_t index : own)
      for_earlier(index, [](std::uint8_t& met) { met = met > 0 ? 2 : 1; });
    for (const std::uint32_t index : own) {
      bool hold = !prior.is_fair(variable);
      const std::size_t at = for_earlier(index, [&](std::uint8_t met) { hold = hold || met > 1; });
      roles[at].is_held = hold;
    }
    for (const std::uint32_t index : own) for_earlier(index, [](std::uint8_t& met) { met = 0; });
  }
}

/// To first order, a literal that is pinned true saves its other clauses and doubles the risk of
/// those that hold its negation. A poor guess costs variance, and never biases.
inline void guess_leverages(const Problem& problem, std::span<LiteralRole> roles,
                            const Watch& watch) {
  const Prior prior{problem};
  std::vector<double> risks(problem.clauses.size());
  std::vector<double> tilts(problem.variables);  // the risks that being true adds, less those saved
  const auto sign = [](Literal literal) { return literal.negated() ? -1.0 : 1.0; };
  for (std::size_t index = 0; index < risks.size(); ++index) {
    watch.poll_at(index);
    risks[index] = violation_chance(prior, problem.clauses[index]);
    for (const Literal literal : problem.clauses[index])
      tilts[literal.variable()] -= sign(literal) * risks[index];
  }
  const auto for_leverages = [&](const auto& visit) {
    LiteralRole* role = roles.data();
    for (std::size_t index = 0; index < risks.size(); ++index) {
      watch.poll_at(index);
      for (const Literal literal : problem.clauses[index]) {
        if (!role->is_held)
          visit(*role, risks[index], sign(literal) * tilts[literal.variable()] + risks[index]);
        ++role;
      }
    }
  };
  // A clause pins about as often as it is at risk, so that weighs its share of the variance.
  double total = 0;
  double squares = 0;
  for_leverages([&](LiteralRole& /*role*/, double risk, double leverage) {
    total += risk;
    squares += risk * leverage * leverage;
  });
  if (squares == 0) return;
  constexpr double best_step = 0.85;  // of the root mean square, for a normal law
  const double step = best_step * std::sqrt(squares / total);
  for_leverages([&](LiteralRole& role, double /*risk*/, double leverage) {
    role.leverage = static_cast<std::int8_t>(
        std::clamp<double>(std::round(leverage / step), -LiteralRole::steps, LiteralRole::steps));
  });
}

/// In the order of the problem's literals.
[[gnu::noinline]] inline std::vector<LiteralRole> choose_roles(const Rows& rows,
                                                               const Watch& watch) {
  std::vector<LiteralRole> roles(rows.problem.clauses.items().size());
  choose_held(rows, roles, watch);
  guess_leverages(rows.problem, roles, watch);
  return roles;
}

}  // namespace lllsat::detail
