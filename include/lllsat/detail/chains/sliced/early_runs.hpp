#pragma once

// While the pilot has one thread, the others begin the runs that will be asked for if it passes.
// They go no further than every run must, with the bits that it would use. So a sample is the same
// whether or not its run began early, and the pilot sees nothing of it.

#include <algorithm>
#include <cstddef>
#include <memory>
#include <mutex>
#include <new>
#include <optional>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/sliced/dynamics.hpp"
#include "lllsat/detail/chains/sliced/run.hpp"
#include "lllsat/detail/problem/spare_work.hpp"
#include "lllsat/detail/problem/streams.hpp"
#include "lllsat/detail/support/buffer.hpp"

namespace lllsat::detail {

class EarlyRuns final : public SpareWork {
 public:
  /// `streams` are those of each run. No run will have less patience or fewer sweeps than `least`.
  EarlyRuns(std::shared_ptr<const Dynamics> dynamics, RunLength least,
            const std::vector<Streams>& streams)
      : dynamics_(std::move(dynamics)), least_(least) {
    for (const Streams& each : streams) runs_.push_back({each});
    for (std::size_t run = runs_.size(); run-- > 0;) waiting_.push_back(&runs_[run]);
  }

  [[nodiscard]] std::size_t pieces_left() const override {
    const std::lock_guard lock{mutex_};
    return waiting_.size();
  }

  void work(FunctionRef<bool()> may_go_on, const Watch& watch) override {
    std::unique_lock lock{mutex_};
    while (!waiting_.empty() && may_go_on()) {
      Run* const run = waiting_.back();
      waiting_.pop_back();
      lock.unlock();
      bool is_unfinished = false;
      try {
        is_unfinished = advance(*run, may_go_on, watch);
      } catch (const std::bad_alloc&) {
        run->values = {};
      }
      lock.lock();
      if (is_unfinished) waiting_.push_back(run);
    }
  }

  /// If the run with these streams has reached solutions as `length` asks, puts `batch` where it
  /// stopped and returns the sweeps that it has had among them. Safe from many threads, once `work`
  /// is over.
  std::optional<std::size_t> resume(const Streams& streams, const RunLength& length, Batch& batch) {
    const std::lock_guard lock{mutex_};
    for (Run& run : runs_) {
      if (run.streams != streams) continue;
      const Buffer<Word> values = std::move(run.values);
      const std::unique_ptr<RandomBits> bits = std::move(run.bits);
      if (!bits || !run.is_settled || length.cooling != 0 || length.patience < run.repairs ||
          length.sweeps < run.sweeps)
        break;
      std::copy_n(values.data(), values.size(), batch.values.begin());
      batch.bits = std::move(*bits);
      return run.sweeps;
    }
    return std::nullopt;
  }

 private:
  struct Run {
    Streams streams;
    Buffer<Word> values{};
    std::unique_ptr<RandomBits> bits{};  ///< only between whole steps
    std::size_t repairs = 0;
    bool is_settled = false;
    std::size_t sweeps = 0;
  };

  // The steps of `run_chains` without cooling. True if there are more to take.
  bool advance(Run& run, FunctionRef<bool()> may_go_on, const Watch& watch) const {
    std::unique_ptr<RandomBits> bits = std::move(run.bits);
    const bool is_new = !bits;
    if (is_new) bits = std::make_unique<RandomBits>(run.streams.open());
    Batch batch{run.values.prepare(dynamics_->problem().variables), std::move(*bits), watch};
    if (is_new) dynamics_->scatter(batch, false);
    const auto has_more = [&] {
      return run.is_settled ? run.sweeps < least_.sweeps : run.repairs < least_.patience;
    };
    while (has_more() && may_go_on()) {
      if (run.is_settled) {
        dynamics_->sweep(batch);
        ++run.sweeps;
      } else {
        run.is_settled = dynamics_->repair(batch);
        ++run.repairs;
      }
    }
    *bits = std::move(batch.bits);
    run.bits = std::move(bits);
    return has_more();
  }

  std::shared_ptr<const Dynamics> dynamics_;
  RunLength least_;
  std::vector<Run> runs_;
  mutable std::mutex mutex_;
  std::vector<Run*> waiting_;  // for a thread, the next one last
};

}  // namespace lllsat::detail
