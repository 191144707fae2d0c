#pragma once

// What a route gives back.

#include <cstdint>
#include <string>

#include "lllsat/result/outcome.hpp"

namespace lllsat::routes {

/// The count lies within a factor e^`error` of e^`log_count`, unless with probability `risk`.
struct Estimate {
  double log_count = 0;                     ///< ln of the estimate
  double error = 0;                         ///< at most the task's epsilon
  double risk = 0;                          ///< at most the task's delta
  Guarantee guarantee = Guarantee::proven;  ///< at most that: a logarithm is never exact
};

/// Thrown by a route that cannot earn its guarantee. The other routes go on.
struct GaveUp {
  std::string reason{};        ///< if empty, the route does not apply, and is not mentioned
  std::uint64_t give_ups = 0;  ///< calls of Sample that hit a cap
  double more_effort = 0;      ///< the factor by which more effort may help; 0 if it will not
};

}  // namespace lllsat::routes
