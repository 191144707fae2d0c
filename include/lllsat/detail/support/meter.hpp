#pragma once

// Budgets are counted, never timed, so that a seed fixes the output on every machine. Loops charge
// ticks of about a nanosecond; callers see units of work of about ten.

#include <cstdint>
#include <limits>

#include "lllsat/core/watch.hpp"

namespace lllsat::detail {

inline constexpr std::uint64_t unlimited_work = std::numeric_limits<std::uint64_t>::max();

constexpr std::uint64_t saturating_sum(std::uint64_t a, std::uint64_t b) {
  return a > unlimited_work - b ? unlimited_work : a + b;
}

/// Counts work, and polls a Watch after every millisecond or so of it.
class Meter {
 public:
  /// `watch` must outlive this object.
  explicit Meter(const Watch& watch) : watch_(&watch) {}

  void charge(std::uint64_t ticks) {
    ticks_ += ticks;
    if (ticks_ >= next_poll_) poll();
  }

  /// Counts `work` that another meter has measured.
  void add(std::uint64_t work) { charge(work * ticks_per_unit); }

  [[nodiscard]] std::uint64_t work() const { return ticks_ / ticks_per_unit; }
  /// What `work()` will read after `more` units.
  [[nodiscard]] std::uint64_t after(std::uint64_t more) const {
    return saturating_sum(work(), more);
  }
  [[nodiscard]] const Watch& watch() const { return *watch_; }

 private:
  static constexpr std::uint64_t ticks_per_unit = 10;
  static constexpr std::uint64_t poll_interval = 1'000'000;

  [[gnu::noinline]] void poll() {
    next_poll_ = ticks_ + poll_interval;
    watch_->poll();
  }

  const Watch* watch_;
  std::uint64_t ticks_ = 0;
  std::uint64_t next_poll_ = poll_interval;
};

}  // namespace lllsat::detail
