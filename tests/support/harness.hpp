#pragma once

// Glue between the library and the references.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <vector>

#include "lllsat/detail/chains/sliced/make_rows.hpp"
#include "lllsat/lllsat.hpp"
#include "support/reference.hpp"

namespace harness {

inline reference::Assignment key_of(lllsat::SampleView sample) {
  reference::Assignment key = 0;
  for (const int variable : sample.variables())
    key |= (sample.value(variable) ? 1U : 0U) << (variable - 1);
  return key;
}

inline reference::Assignment key_of(const lllsat::Assignment& assignment, int variables) {
  reference::Assignment key = 0;
  for (int variable = 1; variable <= variables; ++variable)
    key |= (assignment.value(variable) ? 1U : 0U) << (variable - 1);
  return key;
}

inline reference::Histogram histogram(const lllsat::SampleSet& samples) {
  reference::Histogram seen;
  for (const lllsat::SampleView sample : samples) ++seen[key_of(sample)];
  return seen;
}

/// A formula lowered as it stands, so that a method can be tested with no simplification before it.
struct Bench {
  template <class Weighting = lllsat::Uniform>
  explicit Bench(const lllsat::Cnf& formula, const Weighting& weighting = {},
                 std::uint64_t seed = 1)
      : variables(formula.variable_count()),
        problem(lllsat::detail::lower(formula, lllsat::detail::tabulate(formula, weighting))),
        context{watch, lllsat::detail::Streams::seeded<lllsat::DefaultRng>(seed), statistics} {}

  [[nodiscard]] std::shared_ptr<const lllsat::detail::Rows> rows() const {
    return std::make_shared<const lllsat::detail::Rows>(make_rows(problem, context));
  }

  [[nodiscard]] reference::Histogram draw(const lllsat::detail::Source& source,
                                          std::uint64_t batches) const {
    reference::Histogram seen;
    std::vector<lllsat::detail::Word> values(problem.variables);
    for (std::uint64_t batch = 0; batch < batches; ++batch) {
      source.draw(values, lllsat::detail::lane_count, context.streams[batch], watch);
      for (std::size_t lane = 0; lane < lllsat::detail::lane_count; ++lane) {
        reference::Assignment key = 0;
        for (int v = 0; v < variables; ++v)
          key |= (values[static_cast<std::size_t>(v)].get(lane) ? 1U : 0U) << v;
        ++seen[key];
      }
    }
    return seen;
  }

  int variables;
  lllsat::detail::Problem problem;
  lllsat::detail::Watch watch;
  lllsat::Statistics statistics;
  lllsat::detail::Context context;
};

/// A user's weighting: every third clause is soft, and variables lean by their number.
struct Lopsided {
  static double literal_weight(int literal) { return literal > 0 ? 0.5 + 0.25 * (literal % 5) : 1; }
  static double violation_weight(std::size_t clause) { return clause % 3 == 0 ? 0.3 : 0; }
};

}  // namespace harness
