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
  done_ = progress.total == 0 ? progress.done : std::min(progress.done, progress.total);
  total_ = progress.total;
  draw(now);
}

void ProgressBar::update(const lllsat::Outlook& outlook, double now) {
  outlook_ = outlook;
  expected_end_ = now + outlook.seconds_left;
  draw(now);
}

// While methods race, their own phases change too fast to read.
std::string ProgressBar::activity(double now) const {
  constexpr double longest_guess = 1e5;  // seconds; one beyond says only that there is little hope
  const double left = expected_end_ - now;
  const std::string guess =
      left > 0 && left < longest_guess ? ", perhaps " + duration_text(left) + " left" : "";
  if (!outlook_.is_chosen)
    return std::string{outlook_.method} + " leads, " + duration_text(now) + " so far" + guess;
  if (total_ == 0 || done_ == done_at_start_)
    return phase_ + ", " + duration_text(now - phase_start_) + " so far" + guess;

  constexpr std::size_t width = 30;
  const double share = static_cast<double>(done_) / static_cast<double>(total_);
  const auto filled = static_cast<std::size_t>(share * width);
  const double each = (now - phase_start_) / static_cast<double>(done_ - done_at_start_);
  return phase_ + " [" + std::string(filled, '#') + std::string(width - filled, '.') + "] " +
         std::to_string(static_cast<int>(100 * share)) + "%, " +
         duration_text(each * static_cast<double>(total_ - done_)) + " left";
}

void ProgressBar::draw(double now) {
  if (now < next_draw_) return;
  next_draw_ = now + 0.1;
  std::string line = activity(now);
  if (outlook_.lower && outlook_.upper) {
    constexpr std::size_t columns = 79;  // a line that wraps could not be erased
    const std::string bounds =
        "; " + outlook_.lower->to_string(2) + " to " + outlook_.upper->to_string(2);
    if (line.size() + bounds.size() <= columns) line += bounds;
  }
  shown_ = write_all(STDERR_FILENO, std::string{erase_line} + line);
}

void ProgressBar::clear() {
  if (std::exchange(shown_, false)) write_all(STDERR_FILENO, erase_line);
}

}  // namespace cli
