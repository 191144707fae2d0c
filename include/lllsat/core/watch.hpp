#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <limits>
#include <string_view>
#include <thread>
#include <utility>

#include "lllsat/core/stop.hpp"

namespace lllsat {

/// How far one phase of a call has come. `total` is zero when it is not known.
struct Progress {
  std::string_view phase;   ///< such as "sampling"
  std::uint64_t done = 0;   ///< steps so far
  std::uint64_t total = 0;  ///< steps in all
};

/// Gets each report.
using ProgressCallback = std::function<void(const Progress&)>;

namespace detail {

/// Unwinds a call that was stopped or ran out of time; `run_call` turns it into a status.
struct Interrupted {
  bool timed_out = false;
};

/// The caller's hold on one call. The clock only ever ends a call: it never steers one.
class Watch {
 public:
  Watch() = default;
  Watch(StopToken stop, double time_limit, ProgressCallback progress)
      : stop_(std::move(stop)), time_limit_(time_limit), progress_(std::move(progress)) {}

  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

  /// Throws Interrupted when the call must end. Safe from any thread; call it every few
  /// milliseconds of work.
  void poll() const {
    if (stop_.stop_requested()) throw Interrupted{false};
    if (time_limit_ < no_limit && seconds() >= time_limit_) throw Interrupted{true};
  }

  /// `poll` for tight loops: acts on one `iteration` in 16,384.
  void poll_at(std::uint64_t iteration) const {
    if (iteration % 16384 == 16383) poll();
  }

  /// Tells the caller's progress callback, then polls. On any thread but the caller's it only
  /// polls.
  void report(std::string_view phase, std::uint64_t done = 0, std::uint64_t total = 0) const {
    if (progress_ && std::this_thread::get_id() == caller_) progress_(Progress{phase, done, total});
    poll();
  }

 private:
  static constexpr double no_limit = std::numeric_limits<double>::infinity();
  StopToken stop_;
  double time_limit_ = no_limit;
  ProgressCallback progress_;
  std::thread::id caller_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace detail
}  // namespace lllsat
