#pragma once

// What the front doors hand to the engines, with the policies' types already erased.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lllsat/core/entry_point.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/formula/lower.hpp"
#include "lllsat/plan/options.hpp"
#include "lllsat/policy/streams.hpp"
#include "lllsat/result/outcome.hpp"
#include "lllsat/work/context.hpp"

namespace lllsat::detail {

struct Job {
  std::shared_ptr<const Cnf> formula;
  WeightTables tables;
  Options options;
  Streams streams;

  void check_assumptions(std::span<const int> assumptions) const {
    const int variables = formula->variable_count();
    for (const int literal : assumptions) {
      if (literal == 0 || literal > variables || literal < -variables) {
        fail<std::invalid_argument>(
            {"cannot assume ", literal, ": the formula has variables 1 to ", variables});
      }
    }
  }

  /// The problem with the options' assumptions and `assumptions` as unit clauses.
  [[nodiscard]] Problem problem(std::span<const int> assumptions, const Watch& watch) const {
    Problem lowered = lower(*formula, tables, watch);
    for (const std::span<const int> literals :
         {std::span<const int>{options.assumptions}, assumptions}) {
      for (const int literal : literals) {
        lowered.clauses.push(Literal::from_dimacs(literal));
        lowered.clauses.close();
      }
    }
    return lowered;
  }

  [[nodiscard]] bool is_weighted() const {
    return !tables.literals.empty() || !tables.violations.empty();
  }

  [[nodiscard]] Watch watch() const { return {options.stop, options.time_limit, options.progress}; }

  [[nodiscard]] Context context(const Watch& watch, Statistics& statistics) const {
    return {.watch = watch,
            .streams = streams,
            .statistics = statistics,
            .simd = resolve(options.simd),
            .threads = streams.replayable() ? resolve_threads(options.threads) : 1,
            .effort = options.effort,
            .memory_limit = options.memory_limit,
            .cluster = options.cluster};
  }

  /// Samples and marginals need weights that make a probability law.
  void require_law() const {
    for (std::size_t code = 0; code < tables.literals.size(); ++code) {
      if (!tables.literals[code].is_negative()) continue;
      fail<std::invalid_argument>({"literal ", code % 2 == 0 ? "" : "-", code / 2 + 1,
                                   " has a negative weight, which can be counted but not sampled"});
    }
  }
};

/// Shares `formula` without owning it, for a call that ends before it does.
inline std::shared_ptr<const Cnf> borrow(const Cnf& formula) {
  return {std::shared_ptr<void>{}, &formula};
}

template <class Rng>
Streams streams_of(std::uint64_t seed) {
  if constexpr (Seedable<Rng>) {
    return Streams::seeded<Rng>(seed);
  } else {
    return Streams::shared(std::make_shared<Rng>());
  }
}

template <class Weighting>
Job make_job(std::shared_ptr<const Cnf> formula, const Weighting& weighting, const Options& options,
             Streams streams) {
  validate(options);
  if (options.cluster.size > 1 && !streams.replayable()) {
    throw std::invalid_argument("a cluster needs a generator with numbered streams");
  }
  if constexpr (std::same_as<Weighting, LiteralWeights>) {
    for (const auto& entry : weighting.entries()) {
      if (entry.first > formula->variable_count() || entry.first < -formula->variable_count()) {
        fail<std::invalid_argument>(
            {"literal ", entry.first, " has a weight but is not in the formula"});
      }
    }
  }
  WeightTables tables = tabulate(*formula, weighting);
  Job job{std::move(formula), std::move(tables), options, std::move(streams)};
  job.check_assumptions(options.assumptions);
  return job;
}

/// Runs one call's `body`, which fills in `outcome`, and turns an early end into a status.
inline void run_call(const Job& job, Outcome& outcome,
                     const std::function<void(const Watch&)>& body) {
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

}  // namespace lllsat::detail
