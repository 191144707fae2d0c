#pragma once

#include <cstddef>
#include <limits>
#include <span>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/streams.hpp"
#include "lllsat/detail/support/word.hpp"

namespace lllsat::detail {

/// A prepared way to sample one Problem.
class Source {
 public:
  Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  Source(Source&&) = delete;
  Source& operator=(Source&&) = delete;
  virtual ~Source() = default;

  /// Writes independent samples into at least the first `lanes` lanes of `values`, a Word per
  /// variable. A lane's sample depends on `streams` but not on `lanes`. Safe from many threads.
  /// Throws GaveUp rather than weaken its guarantee.
  virtual void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
                    const Watch& watch) const = 0;

  /// About how much work a full batch takes.
  [[nodiscard]] virtual double cost() const = 0;
  /// About how much memory one call of `draw` takes.
  [[nodiscard]] virtual double bytes() const = 0;

  /// For `proven` samples: how far each may be from the target law.
  [[nodiscard]] virtual double total_variation() const { return 0; }
  /// For `empirical` samples: the most that ln of the weight within its reach can be, if it knows.
  [[nodiscard]] virtual double log_reach() const { return std::numeric_limits<double>::infinity(); }
};

}  // namespace lllsat::detail
