#pragma once

#include <string>
#include <utility>

#include "lllsat/detail/driver/race/plan.hpp"
#include "lllsat/detail/problem/job.hpp"
#include "lllsat/detail/support/function_ref.hpp"
#include "lllsat/result/results.hpp"

namespace lllsat::detail {

/// Runs one call's `body`, which fills in `outcome`, and turns an early end into a status.
[[gnu::noinline, gnu::cold]] inline void run_call(const Job& job, Outcome& outcome,
                                                  FunctionRef<void(const Watch&)> body) {
  const Watch watch = job.watch();
  const auto end = [&](Status status, std::string reason) {
    outcome.status = status;
    outcome.guarantee = Guarantee::none;
    outcome.reason = std::move(reason);
  };
  try {
    watch.poll();
    body(watch);
  } catch (const GaveUp& failure) {
    outcome.statistics.give_ups += failure.give_ups;
    end(Status::unknown, failure.reason);
  } catch (const Interrupted& interruption) {
    interruption.timed_out ? end(Status::unknown, "the time limit was reached; raise it")
                           : end(Status::cancelled, "the call was stopped");
  }
  outcome.statistics.seconds = watch.seconds();
}

/// Adds how far the routes had come, if the time limit left a plan `half_made`.
inline void add_what_was_tried(const Plan* half_made, Outcome& outcome) {
  if (outcome.status != Status::unknown || half_made == nullptr || !half_made->failure ||
      half_made->failure->empty())
    return;
  outcome.reason += text({" (", *half_made->failure, ")"});
}

/// Hands a sample to `callback`, or with none keeps it in `result`.
inline auto delivery_to(SampleResult& result, const SampleCallback& callback) {
  return [&result, &callback](SampleView sample) {
    callback ? callback(sample) : result.samples.push_back(sample);
    ++result.drawn;
  };
}

/// Sets the status of a call that found nothing to sample.
inline void report_no_samples(const Job& job, Outcome& outcome) {
  outcome.status = Status::unsatisfiable;
  outcome.guarantee = Guarantee::exact;
  outcome.reason = job.tables.literals.empty() ? "the formula has no solution"
                                               : "no solution has a weight above 0";
}

}  // namespace lllsat::detail
