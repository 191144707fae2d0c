#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "lllsat/detail/driver/answers/policies.hpp"
#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/route/all.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/detail/driver/answers/joining.hpp"
#include "lllsat/detail/driver/answers/run_call.hpp"
#include "lllsat/detail/exact/listing/cubes.hpp"
#include "lllsat/detail/problem/shown.hpp"
#endif

namespace lllsat {

/// Gets the literals of a partial assignment, in the order of their variables.
using PartialCallback = std::function<void(std::span<const int>)>;

/// What `enumerate_partial` returns.
struct PartialResult : Outcome {
  std::vector<std::vector<int>> assignments{};  ///< empty when they went to a callback
  std::uint64_t listed = 0;                     ///< how many were delivered, either way
  bool exhausted = false;                       ///< whether those are all
};

namespace detail {

LLLSAT_ENTRY PartialResult cubes_of(const Job& job, const PartialCallback& callback) LLLSAT_BODY({
  PartialResult result;
  run_call(job, result, [&](const Watch& watch) {
    const auto plan = plan_circuits(job, table_of<routes::Goal::count, routes::All>(),
                                    routes::Goal::count, false, result, watch);
    const CircuitNodes nodes = join_over(*plan, shown_variables(*job.formula), watch);
    Cubes cubes{nodes};
    for (std::uint64_t number = 0; !cubes.is_done() && result.listed < job.options.max_solutions;
         ++number) {
      number % lane_count == 0 ? watch.report("listing", number) : watch.poll();
      const std::span<const int> cube = cubes.next();
      if (number < job.options.first_sample) continue;
      if (callback) callback(cube);
      if (!callback) result.assignments.emplace_back(cube.begin(), cube.end());
      ++result.listed;
    }
    result.exhausted = cubes.is_done();
    if (nodes.empty()) return report_no_samples(job, result);
    result.status = Status::answered;
    result.guarantee = Guarantee::exact;
  });
  return result;
});

}  // namespace detail

/// Lists partial assignments to the variables of a sample. Every way to complete one is a solution,
/// and each solution completes just one. `first_sample` and `max_solutions` count those listed.
inline PartialResult enumerate_partial(const Cnf& formula, const Options& options = {},
                                       const PartialCallback& callback = {}) {
  return detail::cubes_of(detail::unweighted_job<DefaultRng>(formula, options), callback);
}

}  // namespace lllsat
