#pragma once

// A low-variance measurement of g = E[F] / s at softness s, where F counts violated clauses.
//
// Violations are rare, so counting them is noisy. Their chance given the rest of the state is much
// less so. Hold fixed everything but a clause's own variables and switch. The other clauses then
// pin some of those variables and leave j free. If one is pinned to a true literal, the clause
// holds. Otherwise it is violated with chance s / (2^j - 1 + s). This needs the free variables to
// be fair and not to meet in another clause; one that is not so is held fixed, like a pinned one.
//
// What noise is left comes from the pins. Under the same conditions, the clause itself pins each
// free variable with chance (1 - s) / (2^j - 1 + s). So pins less their chances have mean 0 in any
// formula, and their sum, weighted by the leverages of detail/chains/annealing/roles.hpp, is a
// control variate.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/detail/chains/annealing/roles.hpp"
#include "lllsat/detail/chains/sliced/dynamics.hpp"
#include "lllsat/detail/chains/sliced/rows.hpp"
#include "lllsat/detail/problem/evaluate.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/support/buffer.hpp"
#include "lllsat/detail/support/dialect.hpp"
#include "lllsat/detail/support/tally.hpp"

namespace lllsat::detail {

/// For each variable, the lanes in which at least one clause pins it, and the lanes in which at
/// least two do.
struct PinKernel {
  const Rows& rows;
  const Word* values;
  const Word* pinning;  ///< by clause: the lanes in which it binds and has just one true literal
  Word* pins;           ///< two for each variable
  Variable first;
  Variable last;

  template <class L>
  LLLSAT_INLINE void run() const {
    const PinKernel job = *this;  // a copy that vector stores cannot alias
    const std::uint32_t* const clauses = job.rows.clauses.data();
    for (Variable variable = job.first; variable < job.last; ++variable) {
      const L value = load<L>(job.values[variable]);
      L once{};
      L twice{};
      const std::size_t end = job.rows.starts[variable + 1].row;
      for (std::size_t row = job.rows.starts[variable].row; row < end; ++row) {
        prefetch(&job.pinning[clauses[row + Rows::lookahead / 2]]);
        const Word& sign = job.rows.rows[row].own_sign();
        const L pin = load<L>(job.pinning[clauses[row]]) & (value ^ load_repeated<L>(sign));
        twice = twice | (once & pin);
        once = once | pin;
      }
      store(job.pins[2 * std::size_t{variable}], once);
      store(job.pins[2 * std::size_t{variable} + 1], twice);
    }
  }
};

struct CavityKernel {
  /// Tallies stand in lines, each indexed by the number of free variables. The line of leverage 0
  /// counts the clauses that may be violated. Another counts their free literals of its leverage
  /// and, at index 0, the free literals of that leverage that their own clause pins.
  static constexpr std::ptrdiff_t line = Rows::max_width + 1;

  const Clauses& clauses;
  const LiteralRole* roles;
  const Word* values;
  const Word* pinning;
  const Word* pins;
  Tally* at_risk;  ///< the line of leverage 0
  std::size_t first;
  std::size_t last;

  template <class L>
  LLLSAT_INLINE void run() const {
    const CavityKernel job = *this;  // a copy that vector stores cannot alias
    const LiteralRole* role =
        job.roles + (job.clauses[job.first].data() - job.clauses.items().data());
    for (std::size_t index = job.first; index < job.last; ++index) {
      const std::span<const Literal> clause = job.clauses[index];
      for (const Literal literal : job.clauses[std::min(index + 6, job.last - 1)]) {
        prefetch(&job.values[literal.variable()]);
        prefetch(&job.pins[literal.code & ~1U]);
        prefetch(&job.pins[literal.code | 1U]);
      }
      const L is_pinning = load<L>(job.pinning[index]);
      // exactly[j]: the lanes with no literal pinned true, and j free so far.
      alignas(64) std::array<Word, Rows::max_width + 1> exactly;  // NOLINT(*-member-init)
      // Of the literals with leverage: where each is free, and its line.
      alignas(64) std::array<Word, Rows::max_width + 1> free;  // NOLINT(*-member-init)
      std::array<Tally*, Rows::max_width + 1> lines;           // NOLINT(*-member-init)
      std::size_t levers = 0;
      store(exactly[0], ~L{});
      for (std::size_t i = 0; i < clause.size(); ++i, ++role) {
        const L value = load_literal<L>(job.values, clause[i]);
        const L pinned = (load<L>(job.pins[clause[i].code & ~1U]) & ~(value & is_pinning)) |
                         load<L>(job.pins[clause[i].code | 1U]) | uniform<L>(role->is_held ? 1 : 0);
        L fewer{};
        for (std::size_t j = 0; j <= i; ++j) {
          const L same = load<L>(exactly[j]);
          store(exactly[j], (same & pinned & ~value) | fewer);
          fewer = same & ~pinned;
        }
        store(exactly[i + 1], fewer);
        if (role->leverage == 0) continue;
        store(free[levers], ~pinned);
        lines[levers] = job.at_risk + role->leverage * line;
        lines[levers++]->add(~pinned & value & is_pinning);
      }
      for (std::size_t j = 0; j <= clause.size(); ++j) job.at_risk[j].add(load<L>(exactly[j]));
      for (std::size_t i = 0; i < levers; ++i) {
        for (std::size_t j = 1; j <= clause.size(); ++j)
          lines[i][j].add(load<L>(exactly[j]) & load<L>(free[i]));
      }
    }
  }
};

/// Measures one batch of chains, and sums the measurements of each lane.
class Cavity {
 public:
  struct Sums {
    LaneValues g{};
    LaneValues control{};
  };

  /// No clause of `rows` may be wide.
  Cavity(const Rows& rows, std::span<const LiteralRole> roles, Simd simd)
      : rows_(rows),
        roles_(roles),
        simd_(simd),
        pins_(2 * std::size_t{rows.problem.variables}),
        tallies_((2 * LiteralRole::steps + 1) * CavityKernel::line, Tally{simd}) {}

  /// The batch has just made a soft sweep at `softness`, so its switches are in step with its
  /// values. They are used up.
  void measure(Batch& batch, const LaneValues& softness) {
    constexpr Variable step = 8192;
    const Problem& problem = rows_.problem;
    const Word* const values = batch.values.data();
    Word* const pinning = batch.switches.data();
    evaluate({.clauses = problem.clauses, .values = values, .pinning = pinning}, simd_,
             batch.watch);
    for (Variable first = 0; first < problem.variables; first += step) {
      batch.watch.poll();
      dispatch(simd_, PinKernel{rows_, values, pinning, pins_.data(), first,
                                std::min(problem.variables, first + step)});
    }
    Tally* const at_risk = &tallies_[LiteralRole::steps * CavityKernel::line];
    for (std::size_t first = 0; first < problem.clauses.size(); first += step) {
      batch.watch.poll();
      dispatch(simd_, CavityKernel{problem.clauses, roles_.data(), values, pinning, pins_.data(),
                                   at_risk, first, std::min(problem.clauses.size(), first + step)});
    }
    for (int leverage = -LiteralRole::steps; leverage <= LiteralRole::steps; ++leverage)
      drain(at_risk + leverage * CavityKernel::line, leverage, softness);
  }

  [[nodiscard]] const Sums& sums() const { return sums_; }

 private:
  void drain(Tally* line, double leverage, const LaneValues& softness) {
    for (int j = 0; j < CavityKernel::line; ++j) {
      LaneValues counts{};
      line[j].drain(counts);
      const double ways = std::exp2(j) - 1;
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        const double s = softness[lane];
        if (leverage == 0) sums_.g[lane] += counts[lane] / (ways + s);
        sums_.control[lane] += leverage * counts[lane] * (j == 0 ? 1 : (s - 1) / (ways + s));
      }
    }
  }

  const Rows& rows_;
  std::span<const LiteralRole> roles_;
  Simd simd_;
  Buffer<Word> pins_;
  std::vector<Tally> tallies_;
  Sums sums_;
};

}  // namespace lllsat::detail
