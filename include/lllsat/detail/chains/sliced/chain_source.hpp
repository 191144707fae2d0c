#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include "lllsat/detail/chains/sliced/early_runs.hpp"
#include "lllsat/detail/chains/sliced/run.hpp"
#include "lllsat/detail/problem/source.hpp"

namespace lllsat::detail {

/// `empirical` samples: each is the end of its own chain.
class ChainSource final : public Source {
 public:
  ChainSource(std::shared_ptr<const Dynamics> dynamics, RunLength length,
              std::shared_ptr<EarlyRuns> early = nullptr)
      : dynamics_(std::move(dynamics)), length_(length), early_(std::move(early)) {}

  void draw(std::span<Word> values, std::size_t lanes, const Streams& streams,
            const Watch& watch) const override {
    Batch batch{values, streams.open(), watch};
    const std::optional<std::size_t> done =
        early_ ? early_->resume(streams, length_, batch) : std::nullopt;
    if (!done) run_chains(*dynamics_, batch, {length_.cooling, length_.patience, 0});
    dynamics_->sample(batch, lanes, length_.sweeps - done.value_or(0));
  }

  [[nodiscard]] double cost() const override {
    return dynamics_->cost() * static_cast<double>(length_.cooling + length_.sweeps);
  }
  [[nodiscard]] double bytes() const override {
    return 2.0 * sizeof(Word) * dynamics_->problem().variables;
  }

 private:
  std::shared_ptr<const Dynamics> dynamics_;
  RunLength length_;
  std::shared_ptr<EarlyRuns> early_;
};

}  // namespace lllsat::detail
