#pragma once

#include <cstddef>
#include <cstdint>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/chains/perfect/rejection.hpp"
#include "lllsat/detail/chains/sliced/coins.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

/// A rough measure of how hard a formula is to reveal and heal. It steers, and proves nothing.
struct Crowding {
  double violations = 0;  ///< the mean number of clauses that a free draw violates
  double width = 1;       ///< the mean width of those clauses
  /// How many variables one unknown variable makes unknown in a sweep: d (k - 1) / 2^(k - 1).
  /// Healing needs it below about 1.
  double spread = 0;

  [[gnu::cold]] Crowding(const Problem& problem, const Watch& watch) {
    const Prior prior{problem};
    double literals = 0;
    for (std::size_t c = 0; c < problem.clauses.size(); ++c) {
      watch.poll_at(c);
      const double chance = violation_chance(prior, problem.clauses[c]);
      const auto size = static_cast<double>(problem.clauses[c].size());
      violations += chance;
      literals += chance * size;
      spread += 2 * chance * size * (size - 1);
    }
    if (violations > 0) width = literals / violations;
    // A variable of one clause, such as a soft clause's switch, passes nothing on.
    Array<std::uint32_t> degrees(problem.variables);
    double links = 0;
    for (const Literal literal : problem.clauses.items())
      links += ++degrees[literal.variable()] == 2 ? 1 : 0;
    spread = links > 0 ? spread / links : 0;
  }
};

}  // namespace lllsat::detail
