#pragma once

#include <algorithm>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <span>
#include <thread>
#include <vector>

#include "lllsat/detail/support/function_ref.hpp"
#include "lllsat/detail/support/processors.hpp"

namespace lllsat {

/// Several processes that compute one count together. All make the same call, each with its own
/// `rank`; each computes its share of the numbered runs, and all get the result of one process.
struct Cluster {
  unsigned rank = 0;  ///< of this process, from 0
  unsigned size = 1;  ///< the number of processes
  /// Replaces the words by their bitwise or over all processes. Throws if one has failed.
  std::function<void(std::span<std::uint64_t>)> merge{};
};

namespace detail {

inline unsigned resolve_threads(unsigned threads) {
  return threads != 0 ? threads : usable_processors();
}

/// Runs numbered jobs on several threads, the caller's among them, and hands each to `consume` on
/// the calling thread, in order. Job j owns slot j % slots() from its start until it is consumed.
/// An exception reaches the caller when its job's turn comes, as it would on one thread.
class Pipeline {
 public:
  using Stage = FunctionRef<void(std::uint64_t job, std::size_t slot)>;

  /// `slots_each` is by thread. With more, a long job holds up fewer of those after it.
  Pipeline(std::uint64_t jobs, unsigned threads, std::uint64_t slots_each = 2)
      : jobs_(jobs),
        threads_(std::clamp<std::uint64_t>(jobs, 1, threads)),
        slots_(threads_ == 1 ? 1 : std::min(jobs, slots_each * threads_)) {}

  [[nodiscard]] std::size_t slots() const { return slots_.size(); }

  [[gnu::noinline]] void run(const Stage& produce, const Stage& consume) {
    std::vector<std::thread> workers;
    std::exception_ptr error;
    try {
      // The first job is the caller's, since only its thread can report progress.
      started_ = std::min<std::uint64_t>(jobs_, 1);
      while (workers.size() + 1 < threads_) workers.emplace_back([&] { work(produce); });
      lead(produce, consume);
    } catch (...) {
      error = std::current_exception();
    }
    {
      const std::lock_guard lock{mutex_};
      started_ = jobs_;
    }
    changed_.notify_all();
    for (std::thread& worker : workers) worker.join();
    if (error) std::rethrow_exception(error);
  }

 private:
  struct Slot {
    bool ready = false;
    std::exception_ptr error;
  };

  // Runs the next job if its slot is free, and otherwise waits for a change.
  void step(const Stage& produce, std::unique_lock<std::mutex>& lock) {
    if (started_ == jobs_ || started_ - consumed_ == slots()) return changed_.wait(lock);
    perform(produce, started_++, lock);
  }

  void perform(const Stage& produce, std::uint64_t job, std::unique_lock<std::mutex>& lock) {
    std::exception_ptr error;
    lock.unlock();
    try {
      produce(job, job % slots());
    } catch (...) {
      error = std::current_exception();
    }
    lock.lock();
    slots_[job % slots()] = {true, error};
    changed_.notify_all();
  }

  void work(const Stage& produce) {
    std::unique_lock lock{mutex_};
    while (started_ < jobs_) step(produce, lock);
  }

  void lead(const Stage& produce, const Stage& consume) {
    std::unique_lock lock{mutex_};
    if (jobs_ != 0) perform(produce, 0, lock);
    while (consumed_ < jobs_) {
      const std::uint64_t job = consumed_;
      Slot& slot = slots_[job % slots()];
      while (!slot.ready) step(produce, lock);
      if (slot.error) std::rethrow_exception(slot.error);
      lock.unlock();
      consume(job, job % slots());
      lock.lock();
      slot.ready = false;
      ++consumed_;
      changed_.notify_all();
    }
  }

  std::uint64_t jobs_;
  std::uint64_t threads_;
  std::vector<Slot> slots_;
  std::uint64_t started_ = 0;
  std::uint64_t consumed_ = 0;
  std::mutex mutex_;
  std::condition_variable changed_;
};

}  // namespace detail
}  // namespace lllsat
