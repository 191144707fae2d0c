#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <csignal>
#include <functional>
#include <mutex>
#include <thread>

#include "lllsat/core/stop.hpp"

namespace cli {

/// A thread that waits for a signal that would end the process, or for the time limit. It first
/// asks the run to stop. A run that is blocked in a system call cannot, so half a second later it
/// ends the process itself.
class Watchdog {
 public:
  /// Both functions run on its thread: `nudge` at once, and `end`, which must not return, if the
  /// run goes on. Construct it before any other thread, since they inherit the blocked signals.
  Watchdog(double time_limit, std::function<void()> nudge, std::function<void()> end);
  Watchdog(const Watchdog&) = delete;
  Watchdog& operator=(const Watchdog&) = delete;
  ~Watchdog();

  [[nodiscard]] lllsat::StopToken token() const { return stop_.get_token(); }
  [[nodiscard]] bool triggered() const { return stop_.stop_requested(); }
  /// The signal that came, or 0 if none did or it was the time limit.
  [[nodiscard]] int signal() const { return signal_; }
  [[nodiscard]] double seconds() const;

 private:
  void watch(const std::function<void()>& nudge, const std::function<void()>& end);

  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  sigset_t signals_{};
  lllsat::StopSource stop_;
  std::atomic<int> signal_ = 0;
  std::mutex mutex_;
  std::condition_variable changed_;
  bool finished_ = false;
  std::thread thread_;
};

/// Ends the process by the signal, so that a calling shell stops its own loop too.
[[noreturn]] void die_of(int signal);

}  // namespace cli
