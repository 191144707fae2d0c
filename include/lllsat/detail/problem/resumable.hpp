#pragma once

#include <memory>
#include <optional>
#include <span>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/source.hpp"
#include "lllsat/result/estimate.hpp"

namespace lllsat::detail {

/// What a route keeps of a part that it has answered, so that it need not start again under
/// assumptions. `held` are shown literals of the part. Both calls may throw GaveUp.
class Resumable {
 public:
  Resumable() = default;
  Resumable(const Resumable&) = delete;
  Resumable& operator=(const Resumable&) = delete;
  Resumable(Resumable&&) = delete;
  Resumable& operator=(Resumable&&) = delete;
  virtual ~Resumable() = default;

  /// Certain, and as accurate as the first answer had to be. Nothing if no solution is left.
  [[nodiscard]] virtual std::optional<routes::Estimate> count(std::span<const Literal> held,
                                                              const Watch& watch) const = 0;
  /// Exact. Null if no solution is left.
  [[nodiscard]] virtual std::unique_ptr<Source> sampler(std::span<const Literal> held,
                                                        const Watch& watch) const = 0;
};

}  // namespace lllsat::detail
