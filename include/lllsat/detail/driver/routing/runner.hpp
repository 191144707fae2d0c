#pragma once

// Hides a route's type from the planner. Only the members that one goal needs are compiled.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/exact/circuit/solved_circuit.hpp"
#include "lllsat/detail/problem/resumable.hpp"
#include "lllsat/detail/problem/source.hpp"
#include "lllsat/detail/sat/simplify/reduction.hpp"
#include "lllsat/formula/assignment.hpp"
#include "lllsat/route/route.hpp"

namespace lllsat::detail {

/// What a route that has won leaves behind: one of these three.
struct Yield {
  std::unique_ptr<Solved> solved{};
  std::unique_ptr<Source> source{};
  Estimate estimate{};
  bool needs_route = false;  ///< whether the source may still refer to its route
  std::shared_ptr<const Resumable> resumable{};  ///< beside a source or an estimate, if it has one
};

class Runner {
 public:
  Runner() = default;
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;
  Runner(Runner&&) = delete;
  Runner& operator=(Runner&&) = delete;
  virtual ~Runner() = default;

  [[nodiscard]] virtual routes::Budget budget() const = 0;
  virtual routes::Standing advance(double work) = 0;
  virtual void finish(const routes::Task& task, Yield& yield) = 0;
};

/// A sampler of one assignment at a time, as a Source.
template <class Draw>
class LaneByLane final : public Source {
 public:
  LaneByLane(Draw draw, const routes::Task& task)
      : draw_(std::move(draw)), variables_(task.problem().variables), epsilon_(task.epsilon()) {}

  void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
            const Watch& watch) const override {
    std::fill(values.begin(), values.end(), Word{});
    RandomBits bits = streams.open();
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      watch.poll();
      const Assignment drawn = draw_(bits);
      for (Variable v = 0; v < variables_; ++v) {
        if (drawn.size() != variables_ || !drawn.is_set(Literal::of(v)))
          throw GaveUp{"a route's sample does not set each variable of its part"};
        values[v].set(lane, drawn.value(Literal::of(v)));
      }
    }
  }

  [[nodiscard]] double cost() const override { return double{lane_count} * variables_; }
  [[nodiscard]] double bytes() const override { return double{sizeof(Word)} * variables_; }
  [[nodiscard]] double total_variation() const override { return epsilon_; }

 private:
  Draw draw_;
  Variable variables_;
  double epsilon_;
};

template <class Route, routes::Goal Goal>
class RunnerOf final : public Runner {
 public:
  explicit RunnerOf(const routes::Task& task) : route_(task) {}

  static std::unique_ptr<Runner> start(const routes::Task& task) {
    return std::unique_ptr<Runner>{new RunnerOf{task}};
  }

  [[nodiscard]] routes::Budget budget() const override {
    if constexpr (requires { route_.budget(); }) {
      return route_.budget();
    } else {
      return {};
    }
  }

  routes::Standing advance(double work) override { return route_.advance(work); }

  void finish([[maybe_unused]] const routes::Task& task, [[maybe_unused]] Yield& yield) override {
    if constexpr (requires { route_.circuit(); }) {
      yield.solved = std::make_unique<SolvedCircuit>(route_.circuit());
    } else if constexpr (routes::Compiles<Route>) {
      yield.solved = route_.solve(task);
    } else if constexpr (Goal == routes::Goal::count) {
      if constexpr (routes::Counts<Route>) yield.estimate = route_.count(task);
    } else if constexpr (std::convertible_to<decltype(route_.sampler(task)),
                                             std::unique_ptr<Source>>) {
      yield.source = route_.sampler(task);
    } else {
      yield.source =
          std::make_unique<LaneByLane<decltype(route_.sampler(task))>>(route_.sampler(task), task);
      yield.needs_route = true;
    }
    if constexpr (requires { yield.resumable = route_.resumable(); })
      yield.resumable = route_.resumable();
  }

 private:
  Route route_;
};

struct RouteEntry {
  routes::Info info;
  std::unique_ptr<Runner> (*start)(const routes::Task&);
  bool compiles;
  bool takes_sums;  ///< it reads `Part::as_stated`, and needs no clauses in their place
  bool on_request;

  /// An estimate is a logarithm, and so is never exact.
  [[nodiscard]] Guarantee best_guarantee(routes::Goal goal) const {
    const bool estimates = goal == routes::Goal::count && !compiles;
    return std::min(info.guarantee, estimates ? Guarantee::proven : Guarantee::exact);
  }
};

/// A list of routes as one goal sees it.
struct RouteTable {
  std::vector<RouteEntry> entries{};
  /// Null if the list does not name simplification.
  Reduction (*simplify)(Problem&&, bool eliminate, const Watch&) = nullptr;
};

}  // namespace lllsat::detail
