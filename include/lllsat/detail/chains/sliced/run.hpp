#pragma once

// A run takes a batch of chains from nothing to samples. The convergence checks say how long it is.

#include <cmath>
#include <cstddef>

#include "lllsat/detail/chains/sliced/dynamics.hpp"
#include "lllsat/detail/problem/context.hpp"

namespace lllsat::detail {

/// How to get from nothing to a sample.
struct RunLength {
  std::size_t cooling = 0;   ///< soft sweeps on the way to the first solution
  std::size_t patience = 0;  ///< the most repair steps to wait for it
  std::size_t sweeps = 0;    ///< sweeps among the solutions after that
};

/// Cools and repairs until every chain is on a solution. Returns the repair steps, or 0 on failure.
inline std::size_t settle(const Dynamics& dynamics, Batch& batch, const RunLength& length) {
  for (std::size_t step = length.cooling; step > 0; --step) {
    const double root =
        std::ceil(256 * static_cast<double>(step) / static_cast<double>(length.cooling)) / 256;
    dynamics.soft_sweep(batch, root * root / 2);
  }
  for (std::size_t step = 1; step <= length.patience; ++step) {
    if (dynamics.repair(batch)) return step;
  }
  return 0;
}

/// Fills the batch with fresh samples.
inline void run_chains(const Dynamics& dynamics, Batch& batch, const RunLength& length) {
  constexpr int max_starts = 8;
  for (int start = 0;; ++start) {
    if (start == max_starts) throw GaveUp{"a batch of chains did not reach the solutions"};
    dynamics.scatter(batch, false);
    if (settle(dynamics, batch, length) != 0) break;
  }
  for (std::size_t sweep = 0; sweep < length.sweeps; ++sweep) dynamics.sweep(batch);
}

}  // namespace lllsat::detail
