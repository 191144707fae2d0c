#pragma once

#include <atomic>
#include <cstdint>
#include <exception>
#include <mutex>
#include <string>
#include <string_view>
#include <vector>

#include "output.hpp"
#include "progress_bar.hpp"
#include "report.hpp"
#include "settings.hpp"
#include "watchdog.hpp"

namespace cli {

/// Unwinds a command after a signal or the time limit.
struct Stopped : std::exception {};

/// One run of a command: its input, output and limits, and the single report that ends it.
class Run {
 public:
  explicit Run(const Settings& settings);

  /// Returns the exit code, unless a signal ends the process.
  int execute();

  [[nodiscard]] const Settings& settings() const { return settings_; }
  lllsat::Cnf read();
  /// The library's options, with the time that is left.
  lllsat::Options options();
  void poll() const {
    if (watchdog_.triggered()) throw Stopped{};
  }
  /// Writes to the output, which then holds `samples` in all.
  void write(std::string_view bytes, std::uint64_t samples = 0);
  void note(const std::string& message);

 private:
  Report attempt();
  void check_weighting(const lllsat::Cnf& formula);
  lllsat::ProgressCallback progress();
  [[nodiscard]] lllsat::Outcome interruption() const;
  Report unanswered(const lllsat::Outcome& outcome);
  std::string conclude(const Report& report);
  [[nodiscard]] int report_descriptor() const;
  [[noreturn]] void force_end();

  const Settings& settings_;
  Output output_;
  ProgressBar bar_;
  std::vector<int> assumptions_;
  std::vector<std::vector<int>> stages_;
  bool crowded_ = false;  // whether samples would run into the bar on a terminal
  std::atomic<std::uint64_t> written_ = 0;
  std::atomic<bool> concluding_ = false;
  std::mutex mutex_;  // the watchdog reads the next two
  std::vector<std::string> notes_;
  std::string_view type_;
  Watchdog watchdog_;  // last, since its thread uses the rest
};

/// Does the work of the command. The only code that calls the algorithms.
Report perform(Run& run);

}  // namespace cli
