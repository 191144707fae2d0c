#pragma once

// How many threads can really run. A container or a batch system often grants a few of the
// machine's cores, by an affinity mask or by a quota of processor time.

#include <algorithm>
#include <array>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>
#include <thread>

#if defined(__linux__)
#include <sched.h>
#endif

namespace lllsat::detail {

/// The start of a small file, or nothing.
[[gnu::noinline, gnu::cold]] inline std::string read_setting(const std::string& path) {
  std::array<char, 4096> bytes{};
  std::FILE* const file = std::fopen(path.c_str(), "r");
  if (file == nullptr) return {};
  const std::size_t size = std::fread(bytes.data(), 1, bytes.size(), file);
  static_cast<void>(std::fclose(file));
  return {bytes.data(), size};
}

/// The least of `most` and the quotas, in cores rounded up, of a control group and those above it.
/// `membership` is the text of /proc/self/cgroup, and `root` is where the groups are mounted.
[[gnu::noinline, gnu::cold]] inline unsigned within_quotas(unsigned most,
                                                           std::string_view membership,
                                                           const std::string& root) {
  while (!membership.empty()) {
    // A line is "number:controllers:path". The second version of the interface names no controller.
    const std::string_view line = membership.substr(0, membership.find('\n'));
    membership.remove_prefix(std::min(line.size() + 1, membership.size()));
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    if (second == std::string_view::npos) continue;
    const bool unified = first == second;
    if (!unified && line.find("cpu,") > second && line.find("cpu:") > second) continue;

    std::string group{line.substr(second + 1)};
    for (bool more = true; more; more = !group.empty(), group.erase(more ? group.rfind('/') : 0)) {
      const auto read = [&](const char* mount, const char* name) {
        return read_setting(std::string{root}.append(mount).append(group).append(name));
      };
      const std::string setting =
          unified ? read("", "/cpu.max")
                  : read("/cpu", "/cpu.cfs_quota_us").append(read("/cpu", "/cpu.cfs_period_us"));
      char* rest = nullptr;
      const long long quota = std::strtoll(setting.c_str(), &rest, 10);
      const long long period = std::strtoll(rest, nullptr, 10);
      if (quota > 0 && period > 0)
        most = static_cast<unsigned>(std::min<long long>(most, (quota - 1) / period + 1));
      if (!group.starts_with('/')) break;
    }
  }
  return most;
}

[[gnu::noinline, gnu::cold]] inline unsigned usable_processors() {
  unsigned count = std::max(1U, std::thread::hardware_concurrency());
#if defined(__linux__)
  cpu_set_t allowed{};
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
    count = static_cast<unsigned>(std::max(1, CPU_COUNT(&allowed)));
  static const unsigned quota =
      within_quotas(~0U, read_setting("/proc/self/cgroup"), "/sys/fs/cgroup");
  count = std::min(count, quota);
#endif
  return count;
}

}  // namespace lllsat::detail
