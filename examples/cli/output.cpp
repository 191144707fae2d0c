#include "output.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <utility>

#include "descriptor.hpp"

namespace cli {
namespace {

using FileStatus = struct stat;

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
    if (errno != ENOENT) fail_with_errno("cannot write to " + name_);
    return open_temporary(path, false, new_file_mode());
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
    return open_temporary(path, true, file.st_mode & 0777U);
  }
  descriptor_ = ::open(path.c_str(), O_WRONLY | O_APPEND | O_NOCTTY);
  if (descriptor_ < 0) fail_with_errno("cannot write to " + name_);
}

void Output::open_temporary(const std::string& path, bool exists, mode_t mode) {
  if (exists && access(path.c_str(), W_OK) != 0) fail_with_errno("cannot write to " + name_);
  std::filesystem::path target = path;
  while (is_symlink(target)) target = target.parent_path() / read_symlink(target);
  std::string temporary = target.parent_path() / ".lllsat-XXXXXX";
  const std::lock_guard lock{naming_};
  descriptor_ = mkstemp(temporary.data());
  if (descriptor_ < 0) fail_with_errno("cannot write to " + name_);
  fchmod(descriptor_, mode);  // some file systems have no modes
  target_ = target;
  temporary_ = std::move(temporary);
}

void Output::write(std::string_view bytes) {
  const std::lock_guard lock{writing_};
  if (write_all(descriptor_, bytes)) return;
  if (errno == EPIPE) throw PipeClosed{};
  fail_with_errno("cannot write to " + name_);
}

void Output::rename_to(const std::string& path) {
  // Without the sync, a crash could leave the name on a file whose bytes never reached the disk.
  // A network file system may report a failed write only on closing.
  if ((fsync(descriptor_) != 0 && errno != EINVAL) || close(descriptor_.exchange(-1)) != 0 ||
      std::rename(temporary_.c_str(), path.c_str()) != 0) {
    fail_with_errno("cannot write to " + name_);
  }
  temporary_.clear();
  // The same for the new name. A folder that cannot be read cannot be synced, and that is no error.
  const int folder = ::open((std::filesystem::path{path}.parent_path() / ".").c_str(), O_RDONLY);
  if (folder < 0) return;
  fsync(folder);
  close(folder);
}

void Output::publish() {
  const std::lock_guard lock{naming_};
  if (!temporary_.empty()) rename_to(target_);
}

std::string Output::publish_partial() {
  const std::lock_guard lock{naming_};
  if (temporary_.empty()) return {};
  const bool exists = access(target_.c_str(), F_OK) == 0;
  const std::string beside = target_ + ".partial";
  rename_to(exists ? beside : target_);
  return exists ? beside : "";
}

void Output::discard() {
  const std::lock_guard lock{naming_};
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
