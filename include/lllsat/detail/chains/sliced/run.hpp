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

/// One step, numbered from 0, of cooling and then repairing. True once every chain is on a
/// solution.
inline bool settle_step(const Dynamics& dynamics, Batch& batch, const RunLength& length,
                        std::size_t step) {
  if (step >= length.cooling) return dynamics.repair(batch);
  const auto left = static_cast<double>(length.cooling - step);
  const double root = std::ceil(256 * left / static_cast<double>(length.cooling)) / 256;
  dynamics.soft_sweep(batch, root * root / 2);
  return false;
}

/// Takes all those steps. False if its patience runs out.
inline bool settle(const Dynamics& dynamics, Batch& batch, const RunLength& length) {
  for (std::size_t step = 0; step < length.cooling + length.patience; ++step) {
    if (settle_step(dynamics, batch, length, step)) return true;
  }
  return false;
}

/// Fills the batch with fresh samples.
inline void run_chains(const Dynamics& dynamics, Batch& batch, const RunLength& length) {
  constexpr int max_starts = 8;
  for (int start = 0;; ++start) {
    if (start == max_starts) throw GaveUp{"a batch of chains did not reach the solutions"};
    dynamics.scatter(batch, false);
    if (settle(dynamics, batch, length)) break;
  }
  for (std::size_t sweep = 0; sweep < length.sweeps; ++sweep) dynamics.sweep(batch);
}

}  // namespace lllsat::detail
