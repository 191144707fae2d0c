#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <utility>

#include "lllsat/detail/driver/routing/runner.hpp"
#include "lllsat/detail/support/function_ref.hpp"

namespace lllsat::detail {

/// The terms that all the routes of a call start from.
struct Rules {
  const Job& job;
  Context context;
  routes::Goal goal;
  Guarantee require;
  Accuracy accuracy;
  bool assumed;
  bool needs_exact = false;
  bool needs_circuit = false;
};

/// One route at work on one bundle of parts. It stays where it is made.
struct Racer {
  enum class State : std::uint8_t { running, ready, won, unsatisfiable, failed, retired };

  [[gnu::noinline, gnu::cold]] Racer(const RouteEntry& route, std::shared_ptr<Bundle> parts,
                                     const Rules& rules, const Streams& streams, double log_risk)
      : entry(route),
        bundle(std::move(parts)),
        bounds(log_risk),
        terms(terms_for(rules, streams)) {}

  [[nodiscard]] Terms terms_for(const Rules& rules, const Streams& streams) {
    const Context& context = rules.context;
    return {rules.job,
            *bundle,
            {context.watch, streams, statistics, context.simd, context.threads, context.effort,
             context.memory_limit, context.cluster},
            rules.goal,
            rules.require,
            rules.accuracy,
            rules.assumed,
            rules.needs_exact,
            rules.needs_circuit,
            bounds};
  }

  /// Runs `step`, and takes a GaveUp from it as the end of this route.
  [[gnu::noinline]] void attempt(FunctionRef<void()> step) {
    try {
      step();
    } catch (GaveUp& reason) {
      failure = std::move(reason);
      state = State::failed;
      runner.reset();
    }
  }

  void start() {
    attempt([&] { runner = entry.start(routes::Task{terms}); });
    was_refused = state == State::failed;
  }

  /// Lets it work off what it has been granted. A step that overran is paid back first, and one
  /// that cannot be divided is paid for in advance.
  void advance() {
    if (granted <= standing.spent || granted < standing.spent + standing.next_step) return;
    attempt([&] {
      standing = runner->advance(granted - standing.spent);
      standing.spent = std::max(standing.spent, granted);
      if (standing.state == routes::Standing::State::ready) state = State::ready;
      if (standing.state == routes::Standing::State::unsatisfiable) state = State::unsatisfiable;
    });
  }

  void retire() {
    state = State::retired;
    runner.reset();
  }

  [[nodiscard]] bool estimates() const {
    return terms.goal == routes::Goal::count && !entry.compiles;
  }
  [[nodiscard]] Guarantee guarantee() const {
    return std::min(entry.best_guarantee(terms.goal), standing.guarantee);
  }

  const RouteEntry& entry;
  std::shared_ptr<Bundle> bundle;
  Statistics statistics;
  Bounds bounds;
  Terms terms;
  std::unique_ptr<Runner> runner;

  State state = State::running;
  routes::Standing standing;
  GaveUp failure;
  bool was_refused = false;  ///< whether it failed before any work

  bool is_favoured = false;  ///< whether it expects to end within its head start
  double room = 0;           ///< the work that it may still have
  double due_time = 0;       ///< once it is ready: when it may win, on the race's clock
  double slice = 0;          ///< its last
  double granted = 0;
  double share = 1;       ///< of the open parts, when it started
  double start_time = 0;  ///< on the race's clock
};

}  // namespace lllsat::detail
