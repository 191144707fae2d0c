#pragma once

// The built-in way to list a cell: find a solution, forbid its hashed values, and go on until there
// is none. What the solver learns from the clauses alone serves all later cells.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/estimate/hashing/cell.hpp"
#include "lllsat/detail/estimate/hashing/check_member.hpp"
#include "lllsat/detail/estimate/hashing/kernel.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/solver/solver.hpp"
#include "lllsat/detail/sat/solver/xor_matrix.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class CellSearch {
 public:
  /// `kernel` must outlive this object.
  [[gnu::noinline, gnu::cold]] CellSearch(const Kernel& kernel, const Watch& watch)
      : kernel_(&kernel),
        guard_(Literal::of(kernel.problem.variables)),
        solver_({kernel.problem.variables + 1, kernel.problem.clauses, {}, {}}, watch) {
    solver_.confine_below(kernel.problem.variables);
    // Every cell ends in a refutation, which restarts only lengthen.
    solver_.set_restart_unit(1000);
  }

  [[nodiscard]] std::uint64_t work_done() const { return solver_.work_done(); }
  void set_watch(const Watch& watch) { solver_.set_watch(watch); }
  /// By hashed variable, from 0 to 1: its part in recent conflicts.
  [[nodiscard]] std::vector<double> activity() const {
    const std::span<const float> conflicts = solver_.conflicts().first(kernel_->hashed);
    std::vector<double> shares(conflicts.begin(), conflicts.end());
    double most = 1;
    for (const double share : shares) most = std::max(most, share);
    for (double& share : shares) share /= most;
    return shares;
  }
  /// The members found so far.
  [[nodiscard]] Cell& cell() { return cell_; }

  /// Drops the last cell, and turns to that of `hash`.
  [[gnu::noinline]] void open(const Equations& hash) {
    Propagator& state = solver_.propagator();
    solver_.retreat(0);
    state.lift_xors();
    cell_ = Cell{kernel_->problem.variables};
    hash_.variables.assign(hash.variables);
    hash_.rows = hash.rows;
    hash_.bits.assign(hash.bits);
    complete_ = !solver_.return_to_root() || !state.impose_xors(guard_, kernel_->xors, hash);
  }

  /// Goes on until the cell is complete, has `enough` members, or `work_done` reads `limit`. True
  /// in the first case.
  [[gnu::noinline]] bool list(std::size_t enough, std::uint64_t limit) {
    while (!complete_ && cell_.size() < enough) {
      const Verdict verdict = solver_.search(1, limit);
      if (verdict == Verdict::undecided) break;
      complete_ = verdict == Verdict::unsatisfiable || !record_and_forbid();
    }
    return complete_;
  }

 private:
  // False if the solution is the only one left.
  bool record_and_forbid() {
    Propagator& state = solver_.propagator();
    cell_.add();
    for (Variable variable = 0; variable < kernel_->problem.variables; ++variable)
      cell_.set(variable, solver_.value(variable));
    check_last_member(cell_, *kernel_, hash_);
    state.meter().charge(6 * std::uint64_t{kernel_->problem.variables});
    // The xors force a variable from others, but only where those are hashed may it be left out.
    clause_.clear();
    for (const Literal literal : state.trail().subspan(state.end_of(1))) {
      if (literal.variable() >= kernel_->hashed) continue;
      if (kernel_->own_xors.rows == 0 && state.is_forced_by_xors(literal.variable())) continue;
      clause_.push_back(~literal);
    }
    if (clause_.empty()) return false;
    std::swap(clause_[0], clause_.back());
    clause_.push_back(~guard_);
    solver_.retreat(1);
    state.learn(clause_, 0);
    if (clause_.size() == 2) state.assert_learned();
    return true;
  }

  const Kernel* kernel_;
  Literal guard_;
  Solver solver_;
  Equations hash_;
  Cell cell_;
  Array<Literal> clause_;
  bool complete_ = true;
};

}  // namespace lllsat::detail
