#include "progress_bar.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "descriptor.hpp"

namespace cli {
namespace {

constexpr std::string_view erase_line = "\r\x1B[K";

std::string duration_text(double seconds) {
  const auto whole = [](double value) { return std::to_string(std::llround(value)); };
  if (seconds < 120) return whole(std::ceil(seconds)) + " s";
  return seconds < 7200 ? whole(seconds / 60) + " min" : whole(seconds / 3600) + " h";
}

}  // namespace

void ProgressBar::update(const lllsat::Progress& progress, double now) {
  if (progress.phase != phase_ || progress.done < done_at_start_) {
    phase_ = progress.phase;
    phase_start_ = now;
    done_at_start_ = progress.done;
  }
  if (now < next_draw_) return;
  next_draw_ = now + 0.1;
  std::string line = std::string{erase_line} + phase_;
  if (progress.total == 0) {
    line += ", " + duration_text(now - phase_start_) + " so far";
  } else {
    constexpr std::size_t width = 30;
    const std::uint64_t done = std::min(progress.done, progress.total);
    const double share = static_cast<double>(done) / static_cast<double>(progress.total);
    const auto filled = static_cast<std::size_t>(share * width);
    line += " [" + std::string(filled, '#') + std::string(width - filled, '.') + "] " +
            std::to_string(static_cast<int>(100 * share)) + '%';
    if (done > done_at_start_) {
      const double each = (now - phase_start_) / static_cast<double>(done - done_at_start_);
      line += ", " + duration_text(each * static_cast<double>(progress.total - done)) + " left";
    }
  }
  shown_ = write_all(STDERR_FILENO, line);
}

void ProgressBar::clear() {
  if (std::exchange(shown_, false)) write_all(STDERR_FILENO, erase_line);
}

}  // namespace cli
