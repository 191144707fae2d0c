#pragma once

// The budgets that decide which route answers, each with its reason. Work is counted, never timed;
// a "second" here is 10^8 units of about 10 ns. Those marked (e) are scaled by the effort.

#include <cstddef>

#include "lllsat/detail/problem/context.hpp"

namespace lllsat::detail::budgets {

inline constexpr double second = work_per_second;

/// The odds of a route on a part that is not of its kind.
inline constexpr double long_odds = 16;

/// The forecast of a route that cannot see its end. Where it works at all, it takes about `usual`,
/// and on a part like this one it works once in `odds`. Each `usual` that it has had makes that
/// less likely.
struct Prospect {
  double usual;
  double odds;

  /// On a part of its kind or not, and of a size that needs `more` as well.
  [[nodiscard]] constexpr Prospect on(bool its_kind, double more = 0) const {
    return {usual + more, its_kind ? odds : long_odds};
  }
  /// The work that is likely to remain.
  [[nodiscard]] double after(double spent) const {
    return odds * (usual + spent) * (1 + spent / usual);
  }
};

// The race.

/// The first slice is long beside starting a thread, and short beside starting a process.
inline constexpr double first_slice = 0.002 * second;
/// Slices grow with the work done, so that the last one wastes at most this share of it.
inline constexpr double slice_growth = 1.0 / 8;
/// The longest slice keeps progress reports coming.
inline constexpr double last_slice = 0.1 * second;
/// The least share of a slice, for a route that is far from an answer. With five such routes, the
/// right one loses a sixth.
inline constexpr double least_share = 1.0 / 32;
/// A route that is ready lets the others run for this share of the work of its answer.
inline constexpr double patience = 0.125;
/// (e) Head starts: what an exact answer is worth waiting for. The first is for a route that can
/// only guess its cost, and the second for one that knows it, or whose rivals are slow.
inline constexpr double hopeful_wait = 1.25 * second;
inline constexpr double confident_wait = 4 * second;
/// When every route has had its limit and the caller allows more, the effort grows by this factor.
/// Routes that must start again then waste at most a third.
inline constexpr double effort_growth = 4;
/// What a route that looks for bounds gets for each literal: enough to set up a search and go once
/// through a large formula.
inline constexpr double bounding_per_literal = 100;
/// The share of their limit that such routes get when no other would even start, so that a refusal
/// is prompt.
inline constexpr double bounding_after_refusal = 1.0 / 32;
/// The share of delta that lower bounds may spend. They lose only a factor of 50 by it.
inline constexpr double risk_of_bounds = 0.02;
/// The share of the remaining delta that an attempt at a count spends. A second is rare.
inline constexpr double risk_of_attempt = 0.95;
/// To look for a counter-example to a file's guarantee that some variables are determined.
inline constexpr double checking_determined = 0.2 * second;

// Limits (e). The forecasts share the work, so a limit only says when to give up, and all routes
// take theirs from these few.

/// For a route with little hope, for each of several tries, and for bounds once a count is unknown.
inline constexpr double brief_limit = 1 * second;
/// For single flips to converge: chains that need longer would make samples too slow to be of use.
/// It is also what `inspect`, and a first try without a call's assumptions, give a route.
inline constexpr double short_limit = 2 * second;
/// For work that mostly goes on growing once it is past this: diagrams, and the search for repairs.
inline constexpr double growth_limit = 4 * second;
/// For a pilot, and for one step that a call cannot do without. An answer costs about as much
/// again.
inline constexpr double usual_limit = 10 * second;
/// For tables and layers, which by then fill the default memory, and for the pilot of hashing,
/// which costs about as much as a rough count.
inline constexpr double long_limit = 20 * second;
/// For a pilot whose every draw runs chains.
inline constexpr double annealing_limit = 30 * second;
/// For searches. It keeps their share of `unknown` under a minute.
inline constexpr double search_limit = 40 * second;
/// The most that a `proven` count may be expected to take.
inline constexpr double slow_count = 100 * second;
/// The most for a proof about chains or cases, when no weaker guarantee will do.
inline constexpr double slow_proof = 300 * second;

// Exact search.

/// For each literal of a very narrow formula, and each variable of the gathered tiny parts: what
/// they need just for their size.
inline constexpr double search_per_literal = 2000;
inline constexpr double search_per_tiny_variable = 1e4;

// The sweep, and variable elimination.

/// Beside search they start only when they have had this much for each literal, which finds a first
/// order.
inline constexpr double ordering_per_literal = 30;
/// Until an order tells their cost. Search is far likelier to answer.
inline constexpr Prospect ordering{0.01 * second, long_odds};
/// (e) For an elimination order. More was not seen to find a much better one.
inline constexpr double elimination_ordering = 0.25 * second;

// Bracketing.

/// Where there are hubs it mostly closes, and within a few seconds.
inline constexpr Prospect bracket{4 * second, 0.25};

// Exact samplers, and counting on them.

/// A batch by rejection is cheap if it takes this many trials, about what the bounding chain would
/// cost, or else a millisecond.
inline constexpr double cheap_trials = 1000;
inline constexpr double cheap_batch = 0.001 * second;
/// Sweeps of the bounding chain. Past the first, Glauber chains are far cheaper. The second (e) is
/// for when no weaker guarantee will do.
inline constexpr double bounding_depth = 200;
inline constexpr double bounding_depth_if_required = 2000;
/// A `proven` count is cheap if it takes `cheap_trials` and this, about an `empirical` one's least.
inline constexpr double cheap_proof = 0.05 * second;
/// A pilot may find the cost this many times the first guess, and still go ahead.
inline constexpr double count_overrun = 3;

// Reveal, then heal.

/// The most Crowding::spread that is tried. Healing ends near 1, and is slow from the first on. The
/// second leaves room for formulas that the measure misjudges.
inline constexpr double spread = 0.8;
inline constexpr double spread_if_required = 1.5;
/// A proof is cheap if it takes `cheap_proof` and the work of so many sweeps, for samples or for a
/// count. Up to there it takes at most a few times as long as the `empirical` answer.
inline constexpr double cheap_sweeps = 400;
inline constexpr double cheap_counting_sweeps = 2500;
/// If a free draw violates fewer clauses than this, a count by rejection costs less.
inline constexpr double violations_for_rejection = 7;
/// The pilot's runs must all heal. A formula on which runs miss often would earn no certificate.
inline constexpr std::size_t pilot_reveals = 4;
/// A count heals for this many times the pilot's sweeps, which is little beside its annealing.
inline constexpr std::size_t healing_margin = 2;

// Hashing.

/// Most pilots that ever end do so soon. Where few variables determine the rest, most end.
inline constexpr Prospect hashing{0.25 * second, 1};
inline constexpr Prospect hashing_determined{1 * second, 0.25};

// Chains.

/// Single flips that pass mostly do so in the shortest pilot. Sets and repairs take longer.
inline constexpr Prospect single_flips{0.025 * second, 1};
inline constexpr Prospect set_flips{0.5 * second, 1};
/// (e) For `Sample` to search one component. A step that takes longer stalls the chain.
inline constexpr double component_search = 0.1 * second;

// Weighted draws.

/// On a part of its kind a proposal mostly passes. The marked hubs come after bracketing, which
/// proves most of what they answer, and tempering after the chains.
inline constexpr Prospect choices{1 * second, 0.25};
inline constexpr Prospect hubs{2.5 * second, 2};
inline constexpr Prospect tempering{3 * second, 1};
/// Their first step cannot be divided, and they pay this for it in advance, or a sixteenth of it on
/// a part of their kind. For each literal they pay the second, by when chains that mix have
/// answered.
inline constexpr double first_draws = 1 * second;
inline constexpr double first_draws_per_literal = 100;

}  // namespace lllsat::detail::budgets
