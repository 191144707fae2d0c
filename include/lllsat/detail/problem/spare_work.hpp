#pragma once

#include <cstddef>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/support/function_ref.hpp"

namespace lllsat::detail {

/// Work that a route will need if it wins, for threads that would otherwise wait for its pilot. How
/// much of it gets done depends on the clock, so no result may.
class SpareWork {
 public:
  SpareWork() = default;
  SpareWork(const SpareWork&) = delete;
  SpareWork& operator=(const SpareWork&) = delete;
  SpareWork(SpareWork&&) = delete;
  SpareWork& operator=(SpareWork&&) = delete;
  virtual ~SpareWork() = default;

  /// How many threads it has work for.
  [[nodiscard]] virtual std::size_t pieces_left() const = 0;
  /// Returns when none is left, or soon after `may_go_on` says no. Safe from many threads.
  virtual void work(FunctionRef<bool()> may_go_on, const Watch& watch) = 0;
};

}  // namespace lllsat::detail
