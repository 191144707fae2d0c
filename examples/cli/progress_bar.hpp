#pragma once

#include <cstdint>
#include <string>

#include "lllsat/core/watch.hpp"
#include "lllsat/result/outlook.hpp"

namespace cli {

/// One line on standard error, redrawn in place. A quick run never shows it.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { clear(); }

  /// `now` is the age of the run in seconds.
  void update(const lllsat::Progress& progress, double now);
  void update(const lllsat::Outlook& outlook, double now);
  void clear();

 private:
  [[nodiscard]] std::string activity(double now) const;
  void draw(double now);

  lllsat::Outlook outlook_{.is_chosen = true};
  double expected_end_ = 0;
  std::uint64_t done_ = 0;
  std::uint64_t total_ = 0;
  std::string phase_;
  double phase_start_ = 0;
  std::uint64_t done_at_start_ = 0;
  double next_draw_ = 0.25;
  bool shown_ = false;
};

}  // namespace cli
