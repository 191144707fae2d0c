#pragma once

// Samples with no repeats: each is drawn by weight from the solutions that are left. Dropping the
// repeats of independent samples gives just that law, and is quick while they are few. Once they
// are many, a circuit is drawn without replacement, and what was seen before is dropped likewise.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/driver/answers/batches.hpp"
#include "lllsat/detail/driver/answers/without_replacement.hpp"
#include "lllsat/detail/exact/listing/row_set.hpp"
#include "lllsat/result/results.hpp"

namespace lllsat::detail {

/// The bits of a sample that hold the projection.
inline std::vector<std::uint64_t> projected_bits(const Cnf& formula,
                                                 std::span<const int> variables) {
  std::vector<std::uint64_t> mask((variables.size() + 63) / 64);
  for (std::size_t i = 0; i < variables.size(); ++i)
    mask[i / 64] |= std::uint64_t{formula.projects(variables[i]) ? 1U : 0U} << (i % 64);
  return mask;
}

/// Delivers `count` distinct samples, or all that there are. `batches` are prepared, and not empty.
[[gnu::cold]] inline void draw_distinct(const Job& job, Batches& batches, std::uint64_t& position,
                                        std::uint64_t count, std::span<const int> assumptions,
                                        Deliver deliver, SampleResult& result, const Watch& watch) {
  constexpr std::uint64_t spare = 16;  // repeats, so that a few early ones decide nothing
  // The samples are a function of at most so many draws, whose distances from the law add up.
  const double most_draws = 3 * static_cast<double>(count) + spare;
  if (batches.maker().plan().total_variation * most_draws > job.options.epsilon) {
    Job closer = job;
    closer.options.epsilon /= most_draws;
    batches.forget_plans();
    batches.prepare(closer, position, assumptions, result, watch);
  }

  RowSet seen{projected_bits(*job.formula, batches.variables())};
  const auto deliver_if_new = [&](SampleView sample) {
    if (seen.size() < count && seen.insert(sample.words())) deliver(sample);
  };
  for (std::uint64_t draws = 0; seen.size() < count && draws <= 2 * seen.size() + spare;) {
    const std::uint64_t more = std::min<std::uint64_t>(count - seen.size(), seen.size() + 1);
    batches.pour(job, position, more, deliver_if_new, watch);
    draws += more;
  }
  result.total_variation = batches.maker().plan().total_variation * most_draws;
  if (seen.size() == count) return;

  std::shared_ptr<Plan> compiled;
  if (!batches.maker().plan().is_all_solved() || !batches.maker().plan().has_only_circuits()) {
    make_plan(job, batches.table(),
              {.assumptions = assumptions, .exact_only = true, .as_circuits = true}, watch,
              compiled);
    if (compiled->failure)
      throw GaveUp{"the samples keep repeating, and only a circuit can give the rest: " +
                   *compiled->failure};
  }
  const Plan& plan = compiled ? *compiled : batches.maker().plan();
  const Restriction none;
  WithoutReplacement urn{plan, compiled ? none : batches.maker().restriction(),
                         job.streams_under(assumptions)[Purpose::distinct][position].open(), watch};
  LaneWriter writer{job, plan, assumptions, batches.variables(), watch};
  while (seen.size() < count && !urn.empty()) {
    if (urn.bytes() > static_cast<double>(job.options.memory_limit))
      throw GaveUp{"drawing without replacement reached the memory limit; raise it"};
    for (std::uint64_t left = std::min<std::uint64_t>(count - seen.size(), lane_count);
         left > 0 && !urn.empty(); --left) {
      urn.draw(writer);
      writer.next(deliver_if_new);
    }
    writer.flush(deliver_if_new);
    watch.report("sampling", seen.size(), count);
  }
  result.exhausted = urn.empty();
}

}  // namespace lllsat::detail
