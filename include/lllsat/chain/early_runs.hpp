#pragma once

// While the pilot has one thread, the others begin the runs that will be asked for if it passes.
// They go no further than every run must, with the bits that it would use. So a sample is the same
// whether or not its run began early, and the pilot sees nothing of it.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <mutex>
#include <optional>
#include <utility>
#include <vector>

#include "lllsat/chain/dynamics.hpp"
#include "lllsat/chain/run.hpp"
#include "lllsat/core/buffer.hpp"
#include "lllsat/policy/streams.hpp"
#include "lllsat/work/spare_work.hpp"

namespace lllsat::detail {

class EarlyRuns final : public SpareWork {
 public:
  /// `streams` are those of each run. No run will have less patience or fewer sweeps than `least`.
  EarlyRuns(std::shared_ptr<const Dynamics> dynamics, RunLength least, std::vector<Streams> streams)
      : dynamics_(std::move(dynamics)),
        least_(least),
        streams_(std::move(streams)),
        begun_(streams_.size()) {}

  [[nodiscard]] std::size_t pieces_left() const override {
    const std::lock_guard lock{mutex_};
    return streams_.size() - next_;
  }

  void work(FunctionRef<bool()> may_go_on, const Watch& watch) override {
    std::unique_lock lock{mutex_};
    while (next_ < streams_.size() && may_go_on()) {
      const std::size_t run = next_++;
      lock.unlock();
      std::unique_ptr<Begun> begun = begin(streams_[run], may_go_on, watch);
      lock.lock();
      begun_[run] = std::move(begun);
    }
  }

  /// If the run with these streams was begun as `length` asks, puts `batch` where it stopped, on
  /// solutions, and returns the sweeps that it has had there. Safe from many threads.
  std::optional<std::size_t> resume(const Streams& streams, const RunLength& length, Batch& batch) {
    const auto found = std::find(streams_.begin(), streams_.end(), streams);
    if (found == streams_.end()) return std::nullopt;
    std::unique_lock lock{mutex_};
    const std::unique_ptr<Begun> begun =
        std::move(begun_[static_cast<std::size_t>(found - streams_.begin())]);
    lock.unlock();
    if (!begun || length.cooling != 0 || length.patience < least_.patience ||
        length.sweeps < begun->sweeps)
      return std::nullopt;
    std::copy_n(begun->values.data(), batch.values.size(), batch.values.begin());
    batch.bits = std::move(begun->bits);
    return begun->sweeps;
  }

 private:
  struct Begun {
    Buffer<Word> values;
    RandomBits bits;
    std::size_t sweeps;
  };

  // As `run_chains` does without cooling. Nothing, if the chains did not reach solutions in time.
  [[nodiscard]] std::unique_ptr<Begun> begin(const Streams& streams, FunctionRef<bool()> may_go_on,
                                             const Watch& watch) const {
    Buffer<Word> values{dynamics_->problem().variables};
    Batch batch{values.span(), streams.open(), watch};
    dynamics_->scatter(batch, false);
    for (std::size_t step = 1; !dynamics_->repair(batch); ++step) {
      if (step == least_.patience || !may_go_on()) return nullptr;
    }
    std::size_t sweeps = 0;
    for (; sweeps < least_.sweeps && may_go_on(); ++sweeps) dynamics_->sweep(batch);
    return std::make_unique<Begun>(Begun{std::move(values), std::move(batch.bits), sweeps});
  }

  std::shared_ptr<const Dynamics> dynamics_;
  RunLength least_;
  std::vector<Streams> streams_;
  mutable std::mutex mutex_;  // guards the rest
  std::vector<std::unique_ptr<Begun>> begun_;
  std::size_t next_ = 0;
};

}  // namespace lllsat::detail
