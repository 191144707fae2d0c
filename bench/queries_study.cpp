// queries_study FILE...
// What small questions cost once a formula is prepared, in processor time on one thread. A query
// assumes one to three literals of a fresh sample, so it has solutions and is never a repeat.

#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <ctime>
#include <filesystem>
#include <lllsat/lllsat.hpp>
#include <random>
#include <span>
#include <stdexcept>
#include <vector>

namespace {

/// The mean seconds of `call`, which is given the number of each repeat and must be answered.
template <class Call>
double seconds(std::size_t repeats, const Call& call) {
  const std::clock_t start = std::clock();
  for (std::size_t repeat = 0; repeat < repeats; ++repeat) {
    if (const auto result = call(repeat); !result.answered())
      throw std::runtime_error("no answer: " + result.reason);
  }
  return static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC / static_cast<double>(repeats);
}

std::vector<std::vector<int>> make_queries(const lllsat::SampleSet& samples) {
  std::mt19937 generator{1};
  std::vector<std::vector<int>> queries;
  for (const lllsat::SampleView sample : samples) {
    std::vector<int>& query = queries.emplace_back();
    while (query.size() <= queries.size() % 3) {
      const int variable = sample.variables()[generator() % sample.variables().size()];
      query.push_back(sample.value(variable) ? variable : -variable);
    }
  }
  return queries;
}

void study(const std::filesystem::path& path) {
  constexpr std::uint64_t batch = 51200;
  const lllsat::Cnf formula = lllsat::read_dimacs(path.string());
  lllsat::Sampler sampler{formula, {.threads = 1}};
  const auto queries = make_queries(sampler.draw(2048).samples);
  const double share = seconds(1, [&](std::size_t) { return sampler.draw(batch); }) / batch;
  const double single = seconds(batch / 10, [&](std::size_t) { return sampler.draw(1); });

  lllsat::Counter counter{formula, {.threads = 1}};
  const double prepare = seconds(1, [&](std::size_t) { return counter.count(); });
  // The first queries may prepare more, so they are timed apart.
  constexpr std::size_t first = 48;
  const double warm =
      first * seconds(first, [&](std::size_t i) { return counter.count(queries[i]); });
  const double query = seconds(queries.size() - first,
                               [&](std::size_t i) { return counter.count(queries[first + i]); });
  std::printf("| `%s` | %.1f | %.1f | %.3f | %.0f | %.1f | %.1f | %.1f |\n",
              path.stem().string().c_str(), 1e3 * prepare, 1e3 * warm, 1e3 * query, prepare / query,
              1e6 * share, 1e6 * single, single / share);
  static_cast<void>(std::fflush(stdout));
}

}  // namespace

int main(int argc, char** argv) {
  std::puts(
      "| formula | prepare, ms | first 48 queries, ms | a later query, ms | prepare over query "
      "| a sample of a batch, µs | `draw(1)`, µs | their ratio |");
  std::puts("|---|---|---|---|---|---|---|---|");
  for (const char* path : std::span{argv, static_cast<std::size_t>(argc)}.subspan(1)) study(path);
}
