#pragma once

// A route is one way to answer one part of a formula. The planner races the routes of a list, and
// docs/choose-the-methods.md says how to write one.

#include <concepts>
#include <cstdint>
#include <limits>
#include <string_view>

#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/estimate.hpp"
#include "lllsat/options.hpp"
#include "lllsat/result/outcome.hpp"
#include "lllsat/route/task.hpp"

namespace lllsat::routes {

/// What the planner knows of a route before it starts one.
struct Info {
  std::string_view name;  ///< in Statistics::methods and in reasons
  /// The best guarantee that it can earn. With `none` it only offers bounds, after all else has
  /// failed.
  Guarantee guarantee = Guarantee::empirical;
  std::string_view why{};               ///< what `inspect` says when it wins
  std::string_view counter_name{};      ///< its name when it counts, if that differs
  Method method = Method::automatic;    ///< the choice of `Options::method` that also runs it
  bool pools_parts = false;             ///< it takes all open parts as one, to share epsilon better
  bool takes_projection = false;        ///< else it gets no part with a projection
  bool takes_negative_weights = false;  ///< else it gets no part with those
  bool needs_whole_formula = false;     ///< if it may run, nothing is simplified
};

/// Work, in units of about 10 ns. The planner scales the first two by the effort, and by a part's
/// share of the formula.
struct Budget {
  static constexpr double unlimited = 1e30;  ///< for a limit that is never reached

  /// Later routes of the list wait while its work, with what it expects to need, is below this.
  double head_start = 0;
  double limit = 40e8;  ///< `unlimited` if the route ends by itself
  double for_size = 0;  ///< added to both as it is
};

/// Where a route stands after a slice of work.
struct Standing {
  /// Whether it needs more work, can answer, or has proved that there is no solution.
  enum class State : std::uint8_t { running, ready, unsatisfiable };

  State state = State::running;  ///< see State
  double spent = 0;  ///< work in all; the planner takes it as at least what it has granted
  /// From 0 to 1: a factor on its slices. At 0 it goes last.
  double promise = 1;
  double next_step = 0;  ///< the work of its next step, if that cannot be divided
  double progress = 0;   ///< a guess at the share that is done, or 0
  /// When ready: the guarantee, if it is weaker than the route's best.
  Guarantee guarantee = Guarantee::exact;
  /// The work that it expects to need until it is ready; when ready, the work of its answer. At 0
  /// a running route is taken to need as much again, and a ready one answers at once.
  double remaining = 0;
};

/// It can sample: `sampler` returns a function that gives one solution of the part for the bits
/// that it is lent, and may be called from many threads at once. It outlives every Task, and may
/// refer to the route.
template <class R>
concept Samples = requires(R& route, const Task& task) { route.sampler(task); };

/// It can count.
template <class R>
concept Counts = requires(R& route, const Task& task) {
  { route.count(task) } -> std::same_as<Estimate>;
};

/// It gives a circuit, or else solves the part in a form of its own. Either serves every goal. For
/// the library's own routes.
template <class R>
concept Compiles = requires(R& route) { route.circuit(); } ||
                   requires(R& route, const Task& task) { route.solve(task); };

/// The constructor and `advance` are the pilot: they decide whether the route can answer, on one
/// thread and by counted work alone. `advance(work)` goes on for about that much. Once it says
/// `ready`, `sampler` or `count` gets a new Task, with new random streams, and runs to the end. Any
/// of them may throw GaveUp. A route may also have `Budget budget() const`.
template <class R>
concept Route = std::constructible_from<R, const Task&> && requires(R& route, double work) {
  { R::info } -> std::convertible_to<Info>;
  { route.advance(work) } -> std::same_as<Standing>;
} && (Samples<R> || Counts<R> || Compiles<R> || R::info.guarantee == Guarantee::none);

}  // namespace lllsat::routes
