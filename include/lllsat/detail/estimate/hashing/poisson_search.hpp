#pragma once

// Lists a cell of a hash that is wholly random, and so needs no xors. Each assignment to the hashed
// variables is hit a Poisson number of times, independently, and the cell holds the points that are
// hit. Its members are then independent and uniform, so one large cell serves for many samples.
//
// The hits are drawn only as the search comes near them. It splits the assignments until a subcube
// expects about two, drops those that propagation or a solver refutes, and tries each hit in the
// others. Disjoint subcubes have independent hits, and no choice of the search depends on hits that
// it has not drawn. So the choices decide the time, and not the law.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/estimate/hashing/cell.hpp"
#include "lllsat/detail/estimate/hashing/check_member.hpp"
#include "lllsat/detail/estimate/hashing/kernel.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"

namespace lllsat::detail {

/// Whether a Poisson variable of a small `mean`, known to be at least `least`, is above that. Only
/// positive terms are added, so the smallest chance is as precise as the largest.
inline bool is_poisson_above(double mean, unsigned least, RandomBits& random) {
  double above = 0;  // as a multiple of the chance of `least`
  for (double term = mean / (least + 1), next = least + 2; term > above * 0x1p-60; ++next) {
    above += term;
    term *= mean / next;
  }
  return random.coin(above / (1 + above));
}

class PoissonSearch {
 public:
  /// `activity` is by hashed variable, from 0 to 1: its part in the conflicts of earlier cells. All
  /// arguments must outlive this, which lists one cell.
  [[gnu::noinline, gnu::cold]] PoissonSearch(const Kernel& kernel, std::span<const double> activity,
                                             RandomBits& random, const Watch& watch)
      : kernel_(kernel),
        activity_(activity),
        random_(random),
        solver_({kernel.problem.variables + 1, kernel.problem.clauses, {}, {}}, watch),
        cell_(kernel.problem.variables),
        asking_(static_cast<double>(kernel.problem.clauses.items().size())) {
    solver_.confine_below(kernel.problem.variables);
  }

  [[nodiscard]] std::uint64_t work_done() const { return solver_.work_done(); }
  [[nodiscard]] Cell& cell() { return cell_; }

  /// A point expects `scale` / 2^`level` hits. False if that takes more than about `limit`.
  [[gnu::noinline]] bool list(double scale, std::uint32_t level, std::uint64_t limit) {
    scale_ = scale;
    level_ = static_cast<int>(level);
    limit_ = limit;
    const Literal guard = Literal::of(kernel_.problem.variables);
    if (!solver_.return_to_root()) return true;
    if (kernel_.own_xors.rows == 0) {
      state().decide(guard);
    } else if (!state().impose_xors(guard, kernel_.xors, {})) {
      return true;
    }
    std::vector<Variable> order(kernel_.hashed);
    std::iota(order.begin(), order.end(), Variable{0});
    std::sort(order.begin(), order.end(), [&](Variable a, Variable b) {
      return std::pair{activity_[b], a} < std::pair{activity_[a], b};
    });
    if (state().propagate())
      visit(static_cast<int>(kernel_.hashed) - hashed_since(0), order, false);
    return work_done() < limit_;
  }

 private:
  // A subcube that expects at most so many hits is not split. The time is flat from 1 to 4.
  static constexpr double few_hits = 2;
  // One that expects so many is worth a look ahead, at so many variables, for a new order.
  static constexpr double many_hits = 512;
  static constexpr std::size_t candidates = 256;
  // In the look ahead: what the most active variable gains, where halving a subcube costs 2.
  static constexpr double worth_of_activity = 0.3;
  // A solver is asked about a subcube whose sibling had no member, and took this many times the
  // work of such a question.
  static constexpr double doubt = 4;

  Propagator& state() { return solver_.propagator(); }

  int hashed_since(std::size_t place) {
    const std::span<const Literal> fresh = state().trail().subspan(place);
    return static_cast<int>(std::count_if(
        fresh.begin(), fresh.end(), [&](Literal l) { return l.variable() < kernel_.hashed; }));
  }

  // The hits that are expected with so many hashed variables unset.
  [[nodiscard]] double mean_of(int unset) const {
    return std::ldexp(scale_, std::clamp(unset - level_, -1000, 1000));
  }

  // Propagation is done.
  // NOLINTNEXTLINE(misc-no-recursion): each level halves the hits that are expected
  void visit(int unset, std::span<const Variable> order, bool is_doubtful) {
    if (work_done() >= limit_) return;
    state().tidy();
    if (is_doubtful) {
      const std::size_t before = state().trail().size();
      if (!has_point()) return;
      unset -= hashed_since(before);
    }
    if (mean_of(unset) <= few_hits || unset == 0) return try_hits(mean_of(unset), order);

    std::vector<Variable> own;
    if (mean_of(unset) >= many_hits) order = own = look_ahead(order);
    while (state().is_set(order[0])) order = order.subspan(1);
    const std::size_t level = state().level();
    const std::size_t members = cell_.size();
    const std::uint64_t start = work_done();
    for (const bool negated : {false, true}) {
      const auto in_vain = static_cast<double>(cell_.size() == members ? work_done() - start : 0);
      const std::size_t before = state().trail().size();
      state().decide(Literal::of(order[0], negated));
      if (state().propagate()) {
        visit(unset - hashed_since(before), order, in_vain * questions_ > doubt * asking_);
      } else {
        solver_.learn(state().level());
      }
      solver_.retreat(level);
    }
  }

  // What it learns may set more variables at this level.
  bool has_point() {
    const std::size_t level = state().level();
    const std::uint64_t start = work_done();
    const bool is_found = solver_.search(level, limit_) == Verdict::satisfiable;
    if (is_found) solver_.retreat(level);
    questions_ += 1;
    asking_ += static_cast<double>(work_done() - start);
    return is_found;
  }

  // The unset variables, those that leave the least to search first. A search takes about the
  // square root of its hits.
  [[gnu::noinline]] std::vector<Variable> look_ahead(std::span<const Variable> order) {
    std::vector<std::pair<double, Variable>> scored;
    std::vector<Variable> rest;
    const std::size_t level = state().level();
    for (const Variable variable : order) {
      if (state().is_set(variable)) continue;
      rest.push_back(variable);
      if (scored.size() == candidates) continue;
      double left = -worth_of_activity * activity_[variable];
      for (const bool negated : {false, true}) {
        const std::size_t before = state().trail().size();
        state().decide(Literal::of(variable, negated));
        if (state().propagate()) left += std::exp2(-hashed_since(before + 1) / 2.0);
        state().backtrack(level);
      }
      scored.emplace_back(left, variable);
    }
    std::sort(scored.begin(), scored.end());
    for (std::size_t i = 0; i < scored.size(); ++i) rest[i] = scored[i].second;
    return rest;
  }

  void try_hits(double mean, std::span<const Variable> order) {
    state().meter().charge(150);
    const std::size_t level = state().level();
    for (; mean > 0; mean -= few_hits) {
      for (unsigned hits = 0; is_poisson_above(std::min(mean, few_hits), hits, random_); ++hits) {
        const bool is_point = descend(order) && complete();
        // A failure at this very level would recur, and has left a conflict behind.
        if (!is_point && state().level() == level) return;
        solver_.retreat(level);
      }
    }
  }

  // Draws a hit bit by bit. It has each value that propagation forces with chance 1/2.
  bool descend(std::span<const Variable> order) {
    for (const Variable variable : order) {
      if (state().is_set(variable)) continue;
      const std::size_t before = state().trail().size();
      state().decide(Literal::of(variable, random_.coin(0.5)));
      if (!state().propagate()) return false;
      const int forced = hashed_since(before + 1);
      if (forced > 0 && !random_.coin(std::ldexp(1.0, -forced))) return false;
    }
    return true;
  }

  // Looks for hidden values to go with the hashed ones, and records the point if there are any.
  bool complete() {
    if (solver_.search(state().level(), limit_) != Verdict::satisfiable) return false;
    cell_.add();
    for (Variable v = 0; v < kernel_.problem.variables; ++v) cell_.set(v, solver_.value(v));
    check_last_solution(cell_, kernel_);
    state().meter().charge(6 * std::uint64_t{kernel_.problem.variables} +
                           2 * kernel_.problem.clauses.items().size());
    return true;
  }

  const Kernel& kernel_;
  std::span<const double> activity_;
  RandomBits& random_;
  Solver solver_;
  Cell cell_;
  double scale_ = 0;
  int level_ = 0;
  std::uint64_t limit_ = 0;
  double questions_ = 1;
  double asking_;  // their work, with a guess for the first
};

}  // namespace lllsat::detail
