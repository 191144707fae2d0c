#include "output.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include "descriptor.hpp"
#include "replacing.hpp"

namespace cli {
namespace {

bool same_file(const FileStatus& a, const FileStatus& b) {
  return a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

bool is_open_as(int descriptor, const FileStatus& file) {
  FileStatus opened{};
  return fstat(descriptor, &opened) == 0 && same_file(opened, file);
}

bool is_input(const std::string& input, const FileStatus& file) {
  FileStatus named{};
  if (input == "-") return is_open_as(STDIN_FILENO, file);
  return stat(input.c_str(), &named) == 0 && same_file(named, file);
}

mode_t new_file_mode() {
  const mode_t mask = umask(0);
  umask(mask);
  return 0666U & ~mask;
}

}  // namespace

void Output::open(const std::string& path, const std::string& input) {
  if (path == "-") return;
  name_ = path;
  FileStatus file{};
  if (stat(path.c_str(), &file) != 0) {
    if (errno != ENOENT) fail();
    return open_temporary(path, nullptr);
  }
  const bool regular = S_ISREG(file.st_mode);
  if (regular && is_input(input, file)) throw std::runtime_error(path + " is the input as well");
  // A name such as /dev/stdout stands for a descriptor, even when that leads to a regular file.
  for (const int standard : {STDOUT_FILENO, STDERR_FILENO}) {
    if (S_ISCHR(file.st_mode) || !is_open_as(standard, file)) continue;
    descriptor_ = standard;
    return;
  }
  if (regular && !path.starts_with("/dev/fd/") && !path.starts_with("/proc/")) {
    return open_temporary(path, &file);
  }
  descriptor_ = ::open(path.c_str(), O_WRONLY | O_APPEND | O_NOCTTY);
  if (descriptor_ < 0) fail();
}

void Output::open_temporary(const std::string& path, const FileStatus* existing) {
  std::filesystem::path target = path;
  while (is_symlink(target)) target = target.parent_path() / read_symlink(target);
  const std::lock_guard lock{naming_};
  // Opened now, so that a file that may not be written fails the run before any work is done.
  if (existing != nullptr) {
    existing_ = ::open(path.c_str(), O_WRONLY);
    if (existing_ < 0) fail();
  }
  const auto create_in = [&](const std::filesystem::path& folder) {
    std::string temporary = folder / ".lllsat-XXXXXX";
    descriptor_ = mkstemp(temporary.data());
    if (descriptor_ >= 0) temporary_ = std::move(temporary);
    return descriptor_ >= 0;
  };
  target_ = target;
  if (!create_in(target.parent_path())) {
    if (existing == nullptr || !create_in(std::filesystem::temp_directory_path())) fail();
    return;
  }
  may_rename_ =
      existing == nullptr || (existing->st_nlink == 1 && !has_attributes(existing_) &&
                              fchown(descriptor_, existing->st_uid, existing->st_gid) == 0);
  // Some file systems have no modes.
  fchmod(descriptor_, existing == nullptr ? new_file_mode() : existing->st_mode & 0777U);
}

void Output::fail() const { fail_with_errno("cannot write to " + name_); }

void Output::write(std::string_view bytes) {
  const std::lock_guard lock{writing_};
  if (write_all(descriptor_, bytes)) return;
  if (errno == EPIPE) throw PipeClosed{};
  fail();
}

void Output::finish_temporary() {
  // Without the sync, a crash could leave the name on a file whose bytes never reached the disk.
  // A network file system may report a failed write only on closing.
  if (!sync_and_close(descriptor_.exchange(-1))) fail();
}

void Output::publish() {
  const std::lock_guard lock{naming_};
  if (temporary_.empty()) return;
  finish_temporary();
  const std::string temporary = std::exchange(temporary_, {});
  if (may_rename_ && rename_durably(temporary, target_)) return;
  if (existing_ < 0 || !copy_into(temporary, std::exchange(existing_, -1)))
    fail_with_errno("the output is in " + temporary + ", since it cannot be put into " + name_);
  unlink(temporary.c_str());
}

std::string Output::publish_partial() {
  const std::lock_guard lock{naming_};
  if (temporary_.empty()) return {};
  finish_temporary();
  std::string temporary = std::exchange(temporary_, {});
  const bool exists = access(target_.c_str(), F_OK) == 0;
  const std::string beside = target_ + ".partial";
  if (!rename_durably(temporary, exists ? beside : target_)) return temporary;
  return exists ? beside : "";
}

void Output::discard() {
  const std::lock_guard lock{naming_};
  if (existing_ >= 0) close(std::exchange(existing_, -1));
  if (!temporary_.empty()) unlink(temporary_.c_str());
  temporary_.clear();
}

void Output::widen_pipe() const {
#ifdef F_SETPIPE_SZ
  // Without privileges the most is 1 MiB. On anything but a pipe every attempt fails.
  int size = 64 << 20;
  while (size >= 1 << 17 && fcntl(descriptor_, F_SETPIPE_SZ, size) < 0) size /= 2;
#endif
}

void Output::freeze() { static_cast<void>(writing_.try_lock_for(std::chrono::milliseconds{100})); }

}  // namespace cli
