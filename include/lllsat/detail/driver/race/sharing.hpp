#pragma once

// The rule by which routes share the work. Each says how much more it expects to need. On each
// part, the route that is nearest to an answer gets a whole slice, and the others get less, by the
// square of how much further they are. None gets less than a floor, so a wrong forecast costs a
// bounded factor.
//
// A stronger guarantee is worth some waiting. A route is favoured while it expects to end within
// its head start: later routes of the list then wait, and no weaker one may win.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/driver/race/racer.hpp"
#include "lllsat/detail/driver/routing/budgets.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

/// Whether a favoured route makes a later one wait. Exact methods that make forecasts go side by
/// side, since it does not matter which of them wins.
inline bool holds_back(const Racer& favoured, const RouteEntry& later) {
  return !favoured.entry.compiles || !later.compiles || favoured.standing.remaining == 0;
}

/// Ready routes take their turns by the work of their answers. A stronger guarantee may cost a
/// head start more.
inline bool goes_before(const Racer* ready, const Racer* other) {
  const double edge =
      static_cast<double>(ready->guarantee()) - static_cast<double>(other->guarantee());
  return ready->due_time - other->due_time < budgets::patience * budgets::hopeful_wait * edge;
}

/// Whether a route that is ready must wait for one of those that are running.
inline bool must_wait(const Racer& ready, std::span<Racer* const> running, double clock) {
  const auto& parts = ready.bundle->parts;
  return std::any_of(running.begin(), running.end(), [&](const Racer* other) {
    const auto& others = other->bundle->parts;
    return other->state == Racer::State::running &&
           (clock < ready.due_time ||
            (other->is_favoured && other->guarantee() > ready.guarantee())) &&
           std::find_first_of(parts.begin(), parts.end(), others.begin(), others.end()) !=
               parts.end();
  });
}

inline double distance_of(const Racer& racer) {
  // It puts every favoured route before all the others.
  constexpr double favour = 1e-12;
  const double remaining = racer.standing.remaining > 0 ? racer.standing.remaining
                                                        : racer.granted + budgets::first_slice;
  return remaining * (racer.is_favoured ? favour : 1);
}

/// By running racer: its share of a slice. A ready one that waits for them is as near as its
/// answer.
[[gnu::cold]] inline Array<double> shares_of(std::span<Racer* const> running,
                                             std::span<Racer* const> ready, std::size_t parts) {
  Array<double> nearest(parts, routes::Budget::unlimited);
  for (const std::span<Racer* const> racers : {running, ready}) {
    for (const Racer* racer : racers) {
      for (const std::uint32_t part : racer->bundle->parts)
        nearest[part] = std::min(nearest[part], distance_of(*racer));
    }
  }
  Array<double> shares;
  double largest = 0;
  for (const Racer* racer : running) {
    double nearness = 0;
    for (const std::uint32_t part : racer->bundle->parts)
      nearness = std::max(nearness, nearest[part] / distance_of(*racer));
    const double promise = racer->is_favoured ? 1 : std::clamp(racer->standing.promise, 0.0, 1.0);
    shares.push_back(promise * std::max(nearness * nearness, budgets::least_share));
    largest = std::max(largest, shares.back());
  }
  if (!ready.empty() && largest > 0) return shares;
  for (double& share : shares) share = largest > 0 ? share / largest : 1;
  return shares;
}

}  // namespace lllsat::detail
