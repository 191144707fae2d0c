#pragma once

// Tries to project a formula by diagrams, with more work each time. The size of a diagram can
// hardly be foretold from its order, so each attempt takes a new decomposition and a new order.

#include <array>
#include <cstdint>
#include <optional>
#include <utility>

#include "lllsat/detail/exact/circuit/circuit.hpp"
#include "lllsat/detail/exact/decomposition/elimination.hpp"
#include "lllsat/detail/exact/decomposition/rotations.hpp"
#include "lllsat/detail/exact/diagram/levels.hpp"
#include "lllsat/detail/exact/diagram/projection.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/meter.hpp"

namespace lllsat::detail {

class Projector {
 public:
  /// Operations on diagrams take a frame of the stack for each variable.
  static constexpr Variable max_variables = 3000;

  /// `problem` and `watch` must outlive this object.
  Projector(const Problem& problem, std::uint64_t bytes, const Watch& watch)
      : problem_(&problem),
        bytes_(bytes),
        meter_(watch),
        next_work_(first_work + work_per_literal * problem.clauses.items().size()) {}

  [[nodiscard]] std::uint64_t work_done() const { return meter_.work(); }
  /// About the most that the next attempt takes.
  [[nodiscard]] std::uint64_t next_work() const { return next_work_; }
  /// Whether no decomposition was narrow enough to try.
  [[nodiscard]] bool is_too_wide() const { return is_too_wide_; }

  /// The circuit leaves out the hidden variables.
  [[gnu::noinline, gnu::cold]] std::optional<Circuit> attempt() {
    const std::uint64_t work = std::exchange(next_work_, 2 * next_work_);
    const Problem all_shown{problem_->variables, problem_->clauses, {}, {}};
    const std::uint64_t limit = meter_.after(work / 3);
    FlatLists<Variable> bags =
        Elimination{all_shown, {true, ++attempts_, max_width, work}, meter_}.run();
    is_too_wide_ = bags.size() < all_shown.variables;
    if (is_too_wide_) return {};
    if (meter_.work() < limit) bags = Rotations{all_shown, bags, meter_}.run(limit, attempts_);
    const EliminationTree tree{bags};
    const Array<std::uint32_t> levels =
        diagram_levels(*problem_, tree, attempts_ % 3 == 0 ? 0 : moves, meter_);
    return Projection::compile(*problem_, tree, levels, meter_, work - work / 3, bytes_);
  }

 private:
  // Enough to find a first decomposition and an order.
  static constexpr std::uint64_t first_work = 500'000;
  static constexpr std::uint64_t work_per_literal = 200;
  // Of a greedy decomposition. Diagrams were seen to finish up to about 35.
  static constexpr std::uint32_t max_width = 48;
  // Positions have settled by then. Without any, the tree's own order is sometimes better.
  static constexpr unsigned moves = 30;

  const Problem* problem_;
  std::uint64_t bytes_;
  Meter meter_;
  std::uint64_t next_work_;
  std::uint64_t attempts_ = 0;
  bool is_too_wide_ = false;
};

}  // namespace lllsat::detail
