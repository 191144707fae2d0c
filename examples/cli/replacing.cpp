#include "replacing.hpp"

#include <fcntl.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/xattr.h>
#endif

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <string_view>
#include <vector>

#include "descriptor.hpp"

namespace cli {
namespace {

/// Claims the room first where that is possible, so that a full disk spoils nothing.
bool copy_bytes(int from, int to) {
  const off_t size = lseek(from, 0, SEEK_END);
  if (size < 0 || lseek(from, 0, SEEK_SET) != 0) return false;
#ifdef __linux__
  if (size > 0 && fallocate(to, FALLOC_FL_KEEP_SIZE, 0, size) != 0 &&
      (errno == ENOSPC || errno == EDQUOT))
    return false;
#endif
  std::vector<char> block(std::size_t{1} << 20U);
  while (true) {
    const ssize_t got = read(from, block.data(), block.size());
    if (got == 0) return ftruncate(to, size) == 0;
    if (got < 0 ? errno != EINTR : !write_all(to, {block.data(), static_cast<std::size_t>(got)}))
      return false;
  }
}

}  // namespace

bool sync_and_close(int descriptor) {
  return (fsync(descriptor) == 0 || errno == EINVAL) && close(descriptor) == 0;
}

bool has_attributes([[maybe_unused]] int descriptor) {
#ifdef __linux__
  // SELinux labels every file, and a new one gets its label from the folder.
  const ssize_t size = flistxattr(descriptor, nullptr, 0);
  const bool is_labelled = fgetxattr(descriptor, "security.selinux", nullptr, 0) >= 0;
  return size > (is_labelled ? static_cast<ssize_t>(sizeof "security.selinux") : 0);
#else
  return false;
#endif
}

bool rename_durably(const std::string& from, const std::string& to) {
  if (std::rename(from.c_str(), to.c_str()) != 0) return false;
  // A folder that cannot be read cannot be synced, and that is no error.
  const int folder = open((std::filesystem::path{to}.parent_path() / ".").c_str(), O_RDONLY);
  if (folder >= 0) sync_and_close(folder);
  return true;
}

bool copy_into(const std::string& from, int to) {
  // The file has the mode of the one that it replaces, which may not let its owner read.
  std::error_code ignored;
  std::filesystem::permissions(from, std::filesystem::perms::owner_read,
                               std::filesystem::perm_options::add, ignored);
  const int source = open(from.c_str(), O_RDONLY);
  if (source < 0 || !copy_bytes(source, to)) return false;
  close(source);
  return sync_and_close(to);
}

}  // namespace cli
