#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <utility>

#include "lllsat/detail/driver/routing/runner.hpp"
#include "lllsat/detail/problem/shown.hpp"
#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/result/results.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/detail/driver/answers/batches.hpp"
#include "lllsat/detail/driver/answers/distinct.hpp"
#include "lllsat/detail/driver/answers/run_call.hpp"
#include "lllsat/detail/driver/answers/stages.hpp"
#endif

namespace lllsat::detail {

class Batches;
class Stages;

/// All of a Sampler but its policies.
struct SampleStream {
  static constexpr routes::Goal goal = routes::Goal::samples;

  SampleStream(Job question, const RouteTable& routes) : job(std::move(question)), table(&routes) {
    job.require_law();
    if (job.options.distinct && job.options.first_sample != 0)
      throw std::invalid_argument(
          "distinct samples depend on those before, so they take no first_sample");
    for (const std::vector<int>& stage : job.options.stages) {
      if (job.options.distinct) throw std::invalid_argument("distinct samples take no stages");
      for (const int variable : stage) {
        if (variable < 1 || variable > job.formula->variable_count() ||
            !job.formula->projects(variable))
          fail<std::invalid_argument>(
              {"a stage lists ", variable, ", which is no variable of a sample"});
      }
    }
  }

  Job job;
  const RouteTable* table;
  std::uint64_t position = job.options.first_sample;
  /// Made by the first call. It carries its deleter, so that a Sampler need not know the type.
  std::unique_ptr<Batches, void (*)(Batches*)> batches{nullptr, nullptr};
  std::unique_ptr<Stages, void (*)(Stages*)> stages{nullptr, nullptr};
};

/// With no callback, the samples come back in the result.
LLLSAT_ENTRY SampleResult draw_from(SampleStream& stream, std::uint64_t count,
                                    std::span<const int> assumptions,
                                    const SampleCallback& callback) LLLSAT_BODY({
  const Job& job = stream.job;
  const std::uint64_t room =
      ~std::uint64_t{lane_count} - std::min(stream.position, ~std::uint64_t{lane_count});
  if (count > room && !job.options.distinct) {
    fail<std::invalid_argument>(
        {"a stream has no room for ", count, " samples after number ", stream.position});
  }
  if (!stream.batches) {
    stream.batches = {new Batches(*stream.table, shown_variables(*job.formula, job.options.extend)),
                      [](Batches* done) { delete done; }};
  }
  Batches& batches = *stream.batches;
  SampleResult result;
  // The set copies the list of variables, so it waits until planning has given back its memory.
  const auto open_set = [&] {
    if (result.samples.variables().size() != batches.variables().size())
      result.samples = SampleSet({batches.variables().begin(), batches.variables().end()});
  };
  const auto deliver = delivery_to(result, callback);
  run_call(job, result, [&](const Watch& watch) {
    if (!job.options.stages.empty()) {
      open_set();
      if (!stream.stages)
        stream.stages = {new Stages(job, *stream.table, watch), [](Stages* done) { delete done; }};
      return stream.stages->pour(job, stream.position, count, assumptions, deliver, result, watch);
    }
    batches.prepare(job, stream.position, assumptions, result, watch);
    open_set();
    if (batches.maker().empty()) return report_no_samples(job, result);
    result.total_variation = batches.maker().plan().total_variation;
    if (job.options.distinct) {
      draw_distinct(job, batches, stream.position, count, assumptions, deliver, result, watch);
    } else {
      batches.pour(job, stream.position, count, deliver, watch);
    }
    result.status = Status::answered;
    result.guarantee = batches.maker().plan().guarantee();
  });
  open_set();
  add_what_was_tried(batches.plans().take_interrupted().get(), result);
  if (result.guarantee != Guarantee::proven) result.total_variation = 0;
  return result;
});

}  // namespace lllsat::detail
