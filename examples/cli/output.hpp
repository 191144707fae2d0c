#pragma once

#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <exception>
#include <mutex>
#include <string>
#include <string_view>

namespace cli {

using FileStatus = struct stat;

/// Thrown when nobody reads the output any more.
struct PipeClosed : std::exception {};

/// Where samples or a generated formula go. A regular file is written under another name, and takes
/// its own only when all is well. Where a new file could not be all that the old one was, the bytes
/// are copied into the old one then. A device or a pipe is written to, never replaced.
class Output {
 public:
  Output() = default;
  Output(const Output&) = delete;
  Output& operator=(const Output&) = delete;
  ~Output() { discard(); }

  /// "-" is standard output. Refuses to overwrite `input`.
  void open(const std::string& path, const std::string& input);
  [[nodiscard]] bool is_standard_output() const { return descriptor_ == STDOUT_FILENO; }
  [[nodiscard]] bool is_terminal() const { return isatty(descriptor_) == 1; }

  void write(std::string_view bytes);

  /// Gives the file its name. If that fails, the error says where the bytes are.
  void publish();
  /// The same, but beside an existing file. Returns the path, unless it is the one asked for.
  std::string publish_partial();
  void discard();

  /// Lets a write that is blocked on a full pipe run to the end of its last sample.
  void widen_pipe() const;
  /// Waits briefly for a write in progress, and lets no other start. For a process about to exit.
  void freeze();

 private:
  void open_temporary(const std::string& path, const FileStatus* existing);
  void finish_temporary();
  [[noreturn]] void fail() const;

  std::atomic<int> descriptor_ = STDOUT_FILENO;
  std::string name_ = "standard output";
  std::string target_;
  std::string temporary_;  // empty unless a file awaits its name
  int existing_ = -1;      // the file to be replaced, open for writing
  bool may_rename_ = false;
  std::mutex naming_;
  std::timed_mutex writing_;
};

}  // namespace cli
