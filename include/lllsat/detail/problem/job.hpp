#pragma once

// A question as the caller put it, with the types of the generator and the weighting erased.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/lower.hpp"
#include "lllsat/detail/problem/streams.hpp"
#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/options.hpp"
#include "lllsat/result/outcome.hpp"

namespace lllsat::detail {

/// Stands for infinite effort: a second's budget becomes thousands of years.
inline constexpr double max_effort = 1e12;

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

  /// The problem with the options' assumptions and `assumptions` as unit clauses. It may have sums.
  [[nodiscard, gnu::noinline]] Problem problem(std::span<const int> assumptions,
                                               const Watch& watch) const {
    Problem lowered = lower_with_sums(*formula, tables, watch);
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
    return !tables.literals.empty() || !tables.violations.empty() || formula->factor() != 1 ||
           formula->written_weight(factor_key) != nullptr ||
           (tables.has_factors &&
            (formula->soft_clause_count() != 0 || !formula->tables().empty()));
  }

  /// Each set of assumptions has random bits of its own.
  [[nodiscard]] Streams streams_under(std::span<const int> assumptions) const {
    return streams.assuming(options.assumptions).assuming(assumptions);
  }

  /// Those of a batch of samples. Source number i of a plan draws from branch i.
  [[nodiscard]] Streams streams_of_batch(std::span<const int> assumptions,
                                         std::uint64_t batch) const {
    return streams_under(assumptions)[Purpose::samples][batch];
  }

  [[nodiscard]] Watch watch() const { return {options.stop, options.time_limit, options.progress}; }

  [[nodiscard]] Context context(const Watch& watch, Statistics& statistics) const {
    return {.watch = watch,
            .streams = streams.assuming(options.assumptions),
            .statistics = statistics,
            .simd = resolve(options.simd),
            .threads = streams.replayable() ? resolve_threads(options.threads) : 1,
            .effort = std::min(options.effort, max_effort),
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

}  // namespace lllsat::detail
