#include "lllsat/detail/support/processors.hpp"

#include <filesystem>
#include <fstream>
#include <random>
#include <string>

#include "lllsat/core/parallel.hpp"
#include "support/catch.hpp"

TEST_CASE("The least quota of a control group and those above it caps the threads") {
  using lllsat::detail::within_quotas;
  const std::filesystem::path root =
      std::filesystem::temp_directory_path() / ("lllsat-" + std::to_string(std::random_device{}()));
  const auto put = [&](const char* path, const char* text) {
    create_directories((root / path).parent_path());
    std::ofstream{root / path} << text;
  };
  put("batch/cpu.max", "250000 100000\n");
  put("batch/job/cpu.max", "max 100000\n");
  put("cpu/cpu.cfs_quota_us", "50000\n");
  put("cpu/cpu.cfs_period_us", "100000\n");
  put("cpu/job/cpu.cfs_quota_us", "-1\n");
  put("cpu/job/cpu.cfs_period_us", "100000\n");
  CHECK(within_quotas(64, "0::/batch/job\n", root) == 3);
  CHECK(within_quotas(2, "0::/batch/job\n", root) == 2);
  CHECK(within_quotas(64, "0::/\n", root) == 64);
  CHECK(within_quotas(64, "5:cpuset:/job\n4:cpu,cpuacct:/job\n", root) == 1);
  CHECK(within_quotas(64, "5:cpuset:/job\nnonsense\n", root) == 64);
  remove_all(root);
}

#if defined(__linux__)
TEST_CASE("The default number of threads follows the affinity mask") {
  cpu_set_t all{};
  REQUIRE(sched_getaffinity(0, sizeof all, &all) == 0);
  cpu_set_t one{};
  CPU_SET(static_cast<std::size_t>(sched_getcpu()), &one);
  REQUIRE(sched_setaffinity(0, sizeof one, &one) == 0);
  CHECK(lllsat::detail::resolve_threads(0) == 1);
  REQUIRE(sched_setaffinity(0, sizeof all, &all) == 0);
}
#endif
