#pragma once

// A low-variance measurement of E[F] / s at softness s, where F counts violated clauses.
//
// Violations are rare, so counting them is noisy. Their chance given the rest of the state is much
// less so. Hold fixed everything but a clause's own variables and switch. The other clauses then
// pin some of those variables and leave j free. If one is pinned to a true literal, the clause
// holds. Otherwise it is violated with chance s / (2^j - 1 + s). This needs the free variables to
// be fair and not to meet in another clause; one that is not so is held fixed, like a pinned one.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "lllsat/chain/coins.hpp"
#include "lllsat/chain/dynamics.hpp"
#include "lllsat/chain/rows.hpp"
#include "lllsat/chain/sweep.hpp"
#include "lllsat/core/buffer.hpp"
#include "lllsat/core/dialect.hpp"
#include "lllsat/core/tally.hpp"
#include "lllsat/formula/evaluate.hpp"

namespace lllsat::detail {

/// For each variable, the lanes in which at least one binding clause is critical for it, and the
/// lanes in which at least two are.
struct PinKernel {
  Sweep sweep;
  Word* pins;  ///< two for each variable

  template <class L>
  struct Pins {
    L once{};
    L twice{};
    LLLSAT_INLINE void add(const L& satisfied, const Word& /*own_sign*/) {
      twice = twice | (once & ~satisfied);
      once = once | ~satisfied;
    }
  };

  template <class L>
  LLLSAT_INLINE void run() const {
    const PinKernel job = *this;
    for (Variable variable = job.sweep.first; variable < job.sweep.last; ++variable) {
      Pins<L> found;
      scan_rows<L, true>(job.sweep, variable, found);
      store(job.pins[2 * std::size_t{variable}], found.once);
      store(job.pins[2 * std::size_t{variable} + 1], found.twice);
    }
  }
};

struct CavityKernel {
  const Clauses& clauses;
  const std::uint16_t* held;  ///< by clause: a bit for each literal that is held fixed
  const Word* values;
  const Word* switches;
  const Word* pins;
  Tally* by_free;  ///< counts the clauses that may be violated, by their number of free variables
  std::size_t first;
  std::size_t last;

  template <class L>
  LLLSAT_INLINE void run() const {
    const CavityKernel job = *this;
    for (std::size_t index = job.first; index < job.last; ++index) {
      const std::span<const Literal> clause = job.clauses[index];
      for (const Literal literal : job.clauses[std::min(index + 6, job.last - 1)]) {
        prefetch(&job.values[literal.variable()]);
        prefetch(&job.pins[literal.code & ~1U]);
        prefetch(&job.pins[literal.code | 1U]);
      }
      L one{};
      L not_critical = load<L>(job.switches[index]);
      for (const Literal literal : clause) {
        const L value = load_literal<L>(job.values, literal);
        not_critical = not_critical | (one & value);
        one = one | value;
      }
      // exactly[j]: the lanes with no literal pinned true, and j free so far.
      alignas(64) std::array<Word, Rows::max_width + 1> exactly;  // NOLINT(*-member-init)
      store(exactly[0], ~L{});
      for (std::size_t i = 0; i < clause.size(); ++i) {
        const L value = load_literal<L>(job.values, clause[i]);
        const L by_itself = value & ~not_critical;
        const L pinned = (load<L>(job.pins[clause[i].code & ~1U]) & ~by_itself) |
                         load<L>(job.pins[clause[i].code | 1U]) |
                         uniform<L>((job.held[index] >> i) & 1U);
        L fewer{};
        for (std::size_t j = 0; j <= i; ++j) {
          const L same = load<L>(exactly[j]);
          store(exactly[j], (same & pinned & ~value) | fewer);
          fewer = same & ~pinned;
        }
        store(exactly[i + 1], fewer);
      }
      for (std::size_t j = 0; j <= clause.size(); ++j) job.by_free[j].add(load<L>(exactly[j]));
    }
  }
};

class Cavity {
 public:
  /// No clause of `rows` may be wide.
  Cavity(const Rows& rows, Simd simd, const Watch& watch)
      : rows_(rows), simd_(simd), held_(rows.problem.clauses.size()) {
    const Prior prior{rows.problem};
    std::vector<std::uint8_t> meetings(rows.problem.variables);
    for (Variable variable = 0; variable < meetings.size(); ++variable) {
      watch.poll_at(variable);
      const Rows::Start first = rows.starts[variable];
      const Rows::Start last = rows.starts[variable + 1];
      const auto others = rows.others.span().subspan(first.other, last.other - first.other);
      bool repeats = false;
      for (const std::uint32_t other : others) {
        std::uint8_t& met = meetings[other / Word::limb_count];
        repeats = repeats || met > 0;
        met = met > 0 ? 2 : 1;
      }
      const bool fair = prior.is_fair(variable);
      for (std::size_t row = first.row; (repeats || !fair) && row < last.row; ++row) {
        // Of two variables that meet twice, the later is held.
        bool hold = !fair;
        unsigned place = 0;
        for (const Literal literal : rows.problem.clauses[rows.clauses[row]]) {
          if (literal.variable() == variable) break;
          hold = hold || meetings[literal.variable()] > 1;
          ++place;
        }
        if (hold) held_[rows.clauses[row]] |= static_cast<std::uint16_t>(1U << place);
      }
      for (const std::uint32_t other : others) meetings[other / Word::limb_count] = 0;
    }
  }

  /// Adds the measurement to each lane's sum. The batch has just made a soft sweep at `softness`,
  /// so its switches are in step with its values.
  void measure(const Batch& batch, const LaneValues& softness, Buffer<Word>& pins,
               std::span<double> sums) const {
    constexpr Variable step = 8192;
    const Problem& problem = rows_.problem;
    pins.prepare(2 * std::size_t{problem.variables});
    Sweep sweep{.rows = rows_, .values = batch.values.data(), .switches = batch.switches.data()};
    for (; sweep.first < problem.variables; sweep.first = sweep.last) {
      batch.watch.poll();
      sweep.last = std::min(problem.variables, sweep.first + step);
      dispatch(simd_, PinKernel{sweep, pins.data()});
    }
    std::vector<Tally> by_free(Rows::max_width + 1, Tally{simd_});
    for (std::size_t first = 0; first < held_.size(); first += step) {
      batch.watch.poll();
      dispatch(simd_, CavityKernel{problem.clauses, held_.data(), sweep.values, sweep.switches,
                                   pins.data(), by_free.data(), first,
                                   std::min(held_.size(), first + step)});
    }
    for (std::size_t j = 0; j < by_free.size(); ++j) {
      LaneValues counts{};
      by_free[j].drain(counts);
      const double ways = std::exp2(j) - 1;
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        sums[lane] += counts[lane] / (ways + softness[lane]);
    }
  }

 private:
  const Rows& rows_;
  Simd simd_;
  std::vector<std::uint16_t> held_;
};

}  // namespace lllsat::detail
