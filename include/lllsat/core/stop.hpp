#pragma once

// std::stop_token where the standard library has it. libc++ 19, and so Apple's compiler, does not.

#include <version>

#if defined(__cpp_lib_jthread) && !defined(LLLSAT_PLAIN_CXX)

#include <stop_token>

namespace lllsat {

using StopSource = std::stop_source;
using StopToken = std::stop_token;

}  // namespace lllsat

#else

#include <atomic>
#include <memory>
#include <utility>

namespace lllsat {

/// Stands in for std::stop_token, where the standard library lacks it.
class StopToken {
 public:
  StopToken() = default;

  /// Whether its source has asked.
  [[nodiscard]] bool stop_requested() const noexcept { return stopped_ && *stopped_; }

 private:
  friend class StopSource;
  explicit StopToken(std::shared_ptr<const std::atomic<bool>> stopped)
      : stopped_(std::move(stopped)) {}

  std::shared_ptr<const std::atomic<bool>> stopped_;
};

/// Stands in for std::stop_source.
class StopSource {
 public:
  /// A token for Options::stop.
  [[nodiscard]] StopToken get_token() const noexcept { return StopToken{stopped_}; }
  /// Whether it has asked.
  [[nodiscard]] bool stop_requested() const noexcept { return *stopped_; }
  /// Safe from any thread. True the first time.
  // NOLINTNEXTLINE(modernize-use-nodiscard): as in the standard, the result may be ignored
  bool request_stop() const noexcept { return !stopped_->exchange(true); }

 private:
  std::shared_ptr<std::atomic<bool>> stopped_ = std::make_shared<std::atomic<bool>>(false);
};

}  // namespace lllsat

#endif
