#pragma once

// The budgets that decide which route answers, each with its reason. Work is counted, never timed;
// a "second" here is 10^8 units of about 10 ns. Those marked (e) are scaled by the effort.

#include <cstddef>

#include "lllsat/detail/problem/context.hpp"

namespace lllsat::detail::budgets {

inline constexpr double second = work_per_second;

// The race.

/// The first slice is long beside starting a thread, and short beside starting a process.
inline constexpr double first_slice = 0.002 * second;
/// Slices grow with the work done, so that the last one wastes at most this share of it.
inline constexpr double slice_growth = 1.0 / 8;
/// The longest slice keeps progress reports coming.
inline constexpr double last_slice = 0.1 * second;
/// When every route has had its limit and the caller allows more, the effort grows by this factor.
/// Routes that must start again then waste at most a third.
inline constexpr double effort_growth = 4;
/// (e) What `inspect`, and a first try without a call's assumptions, give a route with no head
/// start: about as long as a convergence pilot.
inline constexpr double short_look = 2 * second;
/// (e) For each route that looks for bounds once a count is unknown: little beside the race.
inline constexpr double bounding = 1 * second;
/// And for each literal: enough to set up a search and go once through a large formula.
inline constexpr double bounding_per_literal = 100;
/// The share of the first that they get when no route would even start, so that a refusal is
/// prompt.
inline constexpr double bounding_after_refusal = 1.0 / 32;
/// The share of delta that lower bounds may spend. They lose only a factor of 50 by it.
inline constexpr double risk_of_bounds = 0.02;
/// The share of the remaining delta that an attempt at a count spends. A second is rare.
inline constexpr double risk_of_attempt = 0.95;
/// To look for a counter-example to a file's guarantee that some variables are determined.
inline constexpr double checking_determined = 0.2 * second;
/// (e) To tell a weighted count of 0 from a formula with no solution.
inline constexpr double finding_any_solution = 10 * second;

/// (e) For a solver to find one more solution to list. It is what exact search may take.
inline constexpr double next_solution = 40 * second;

// Exact search.

/// (e) Head starts. Nearly all real formulas that search ever finishes take under the first. The
/// cost of a narrow one doubles with each unit of width. A loose, wide one is the chains' ground.
inline constexpr double search_tight = 2 * second;
inline constexpr double search_narrow = 1 * second;
inline constexpr double search_fairly_narrow = 0.2 * second;
inline constexpr double search_wide = 0.003 * second;
/// (e) Limits. The first keeps its share of `unknown` under a minute, and a large, wide formula is
/// hopeless.
inline constexpr double search_limit = 40 * second;
inline constexpr double search_hopeless = 1 * second;
/// (e) If a solver finds no solution in this long, search will not find them all.
inline constexpr double search_first_solution = 8 * second;
/// For each literal of a very narrow formula, and each variable of the gathered tiny parts: what
/// they need just for their size.
inline constexpr double search_per_literal = 2000;
inline constexpr double search_per_tiny_variable = 1e4;
/// Its share of the work once other routes run too. The second is for formulas too wide to finish.
inline constexpr double search_promise = 0.5;
inline constexpr double search_hopeless_promise = 1.0 / 64;

// The sweep, and variable elimination.

/// Their share of the work beside search, where search is likelier to answer.
inline constexpr double side_promise = 1.0 / 16;
/// There they start only when they have had this much for each literal, which finds a first order.
inline constexpr double ordering_per_literal = 30;
/// Once their cost is known, they claim a part when the other routes have had this share of it.
inline constexpr double exact_wait = 0.25;
/// (e) They lead while they expect to need no more than these: what slow chains would take.
inline constexpr double sweep_head_start = 4 * second;
inline constexpr double elimination_head_start = 3 * second;
/// (e) Their limits. Near either, the default memory limit is reached too.
inline constexpr double sweep_limit = 10 * second;
inline constexpr double elimination_limit = 20 * second;
/// (e) For an elimination order. More was not seen to find a much better one.
inline constexpr double elimination_ordering = 0.25 * second;

// Projection by diagrams.

/// (e) Its limit. Diagrams that outgrow this mostly go on growing.
inline constexpr double projection_limit = 4 * second;
/// Its slices beside exact search's, which answers most projections sooner.
inline constexpr double projection_promise = 1.0 / 4;

// Bracketing.

/// (e) Its head start where there are hubs: what weighted draws would take there.
inline constexpr double bracket_head_start = 10 * second;
/// (e) Its limit, while a weaker guarantee will do.
inline constexpr double bracket_limit = 40 * second;

// Exact samplers, and counting on them.

/// A batch by rejection is cheap if it takes this many trials, about what the bounding chain would
/// cost, or else a millisecond.
inline constexpr double cheap_trials = 1000;
inline constexpr double cheap_batch = 0.001 * second;
/// (e) The most for a batch by rejection, when no weaker guarantee will do.
inline constexpr double slow_batch = 10 * second;
/// Sweeps of the bounding chain. Past the first, Glauber chains are far cheaper. The second (e) is
/// for when no weaker guarantee will do.
inline constexpr double bounding_depth = 200;
inline constexpr double bounding_depth_if_required = 2000;
/// A `proven` count is cheap if it takes `cheap_trials` and this, about an `empirical` one's least.
inline constexpr double cheap_count = 0.05 * second;
/// (e) The most for a `proven` count, when no weaker guarantee will do.
inline constexpr double slow_count = 100 * second;
/// A pilot may find the cost this many times the first guess, and still go ahead.
inline constexpr double count_overrun = 3;

// Reveal, then heal.

/// The most Crowding::spread that is tried. Healing ends near 1, and is slow from the first on. The
/// second leaves room for formulas that the measure misjudges.
inline constexpr double spread = 0.8;
inline constexpr double spread_if_required = 1.5;
/// A proof is cheap if it takes this and the work of so many sweeps, for samples or for a count.
/// Up to there it takes at most a few times as long as the `empirical` answer.
inline constexpr double cheap_proof = 0.05 * second;
inline constexpr double cheap_sweeps = 400;
inline constexpr double cheap_counting_sweeps = 2500;
/// (e) The most for a proof, when no weaker guarantee will do.
inline constexpr double slow_proof = 300 * second;
/// If a free draw violates fewer clauses than this, a count by rejection costs less.
inline constexpr double violations_for_rejection = 7;
/// The pilot's runs must all heal. A formula on which runs miss often would earn no certificate.
inline constexpr std::size_t pilot_reveals = 4;
/// A count heals for this many times the pilot's sweeps, which is little beside its annealing.
inline constexpr std::size_t healing_margin = 2;

// Hashing.

/// (e) For the pilot, and for one with little hope. A pilot costs about as much as a rough count.
inline constexpr double hashing_limit = 20 * second;
inline constexpr double hashing_hopeless = 1 * second;
/// (e) Its head start where few variables determine the rest: chains seldom mix there.
inline constexpr double hashing_head_start = 5 * second;
/// Most pilots that ever end do so within this. Their slices then shrink, down to the next share of
/// the other routes'. One with little hope has the last from the start.
inline constexpr double hashing_quick = 0.25 * second;
inline constexpr double hashing_late_promise = 1.0 / 12;
inline constexpr double hashing_hopeless_promise = 1.0 / 16;
/// On a loose formula it starts only after this much, by when chains have mostly answered.
inline constexpr double hashing_delay = 0.01 * second;
/// (e) The most that the answer may be expected to take, as for any slow `proven` count.
inline constexpr double hashing_answer = 100 * second;
/// Before it claims a part, it lets the other routes run for this share of that expected work.
inline constexpr double hashing_wait = 0.25;

// Chains.

/// (e) Convergence pilots. Chains that need longer would make samples too slow to be of use. The
/// marked chain tries several markings, so each gets less.
inline constexpr double glauber_pilot = 2 * second;
inline constexpr double marked_pilot = 1 * second;
/// (e) For chains with soft clauses, whose slow modes near a phase transition still end.
inline constexpr double soft_pilot = 10 * second;
/// (e) Once the chains have failed: for finding repairs, and again for a pilot with them.
inline constexpr double repairs_pilot = 4 * second;
/// Their share of the work then. Most formulas that need them are left to other routes.
inline constexpr double repairs_promise = 1.0 / 2;
/// (e) No further marking is tried if the shortest pilot on it would cost more.
inline constexpr double marked_retry = 10 * second;
/// (e) For `Sample` to search one component. A step that takes longer stalls the chain.
inline constexpr double component_search = 0.1 * second;

// Weighted draws.

/// They start after this, and so much for each literal, by when chains that mix have answered.
inline constexpr double weighing_delay = 0.25 * second;
inline constexpr double weighing_delay_per_literal = 100;
/// (e) Their pilots. An answer costs about as much again.
inline constexpr double choices_pilot = 10 * second;
inline constexpr double lines_pilot = 10 * second;
inline constexpr double tilting_pilot = 10 * second;
inline constexpr double hubs_pilot = 25 * second;
inline constexpr double tempering_pilot = 30 * second;

}  // namespace lllsat::detail::budgets
