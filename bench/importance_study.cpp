// importance_study SECONDS FILE...
// Forces weighted draws on each DIMACS file, and compares their count and marginals with the exact
// ones. Each call has SECONDS. Fails if intervals miss more often than delta allows, at a
// false-alarm rate of 1 in 10,000.

#include <cstddef>
#include <cstdio>
#include <lllsat/lllsat.hpp>
#include <span>
#include <string>

namespace {

struct Score {
  double files = 0;
  double missed = 0;  // for marginals, each file adds the share of its variables

  [[nodiscard]] bool is_within(double delta) const {
    return files > 0 && lllsat::detail::chernoff_limit(missed / files, files, 1e-4, 0) <= delta;
  }
};

// The share of the variables whose interval misses, or -1 if there is nothing to compare.
double missed_marginals(const lllsat::Cnf& formula, const lllsat::Options& exact,
                        lllsat::Options forced) {
  forced.epsilon = 0.4;  // within 0.04, which takes about 1,300 samples
  const auto seen = lllsat::marginals(formula, forced);
  if (!seen.answered() || seen.marginals.empty()) return -1;
  const auto truth = lllsat::marginals(formula, exact);
  if (!truth.answered()) return -1;
  double missed = 0;
  for (std::size_t i = 0; i < truth.marginals.size(); ++i) {
    const double chance = truth.marginals[i].probability;
    constexpr double rounding = 1e-9;
    if (chance < seen.marginals[i].lower - rounding || chance > seen.marginals[i].upper + rounding)
      missed += 1;
  }
  return missed / static_cast<double>(truth.marginals.size());
}

struct Study {
  double simplified = 0;
  double answered = 0;
  double by_draws = 0;  // with no mark, the marked hubs are exact search
  Score counts;
  Score marginals;

  void add(const std::string& file, const lllsat::Options& forced) {
    const lllsat::Cnf formula = lllsat::read_dimacs(file);
    const auto result = lllsat::count(formula, forced);
    if (result.guarantee == lllsat::Guarantee::exact) {
      simplified += 1;
      return;
    }
    std::string route = result.answered() ? "" : "unknown";
    for (const std::string& method : result.statistics.methods)
      route += (route.empty() ? "" : ", ") + method;
    std::printf("| %s | %s | %zu | %.1f |", file.substr(file.rfind('/') + 1).c_str(), route.c_str(),
                static_cast<std::size_t>(result.statistics.marked), result.statistics.seconds);
    if (result.answered()) {
      answered += 1;
      by_draws += result.statistics.marked > 0 || route != "marked hubs" ? 1 : 0;
      compare(formula, result, forced);
    }
    std::puts(result.answered() ? " |" : " | |");
    static_cast<void>(std::fflush(stdout));
  }

  void compare(const lllsat::Cnf& formula, const lllsat::CountResult& result,
               const lllsat::Options& forced) {
    lllsat::Options exact = forced;
    exact.method = lllsat::Method::compile;
    if (const auto truth = lllsat::count(formula, exact); truth.answered()) {
      counts.files += 1;
      counts.missed += truth.value < result.lower || result.upper < truth.value ? 1 : 0;
      std::printf(" %+.3f", result.value.log() - truth.value.log());
    }
    std::printf(" |");
    if (const double share = missed_marginals(formula, exact, forced); share >= 0) {
      marginals.files += 1;
      marginals.missed += share;
      std::printf(" %.1f%%", 100 * share);
    }
  }
};

}  // namespace

int main(int argc, char** argv) {
  const std::span<char*> arguments{argv, static_cast<std::size_t>(argc)};
  if (arguments.size() < 3) return std::puts("importance_study SECONDS FILE..."), 2;
  lllsat::Options forced{.threads = 1, .method = lllsat::Method::importance};
  forced.time_limit = std::stod(arguments[1]);
  std::puts("| file | route | marks | seconds | error in ln Z | marginals missed |");
  std::puts("|---|---|---|---|---|---|");
  Study study;
  for (const char* file : arguments.subspan(2)) study.add(file, forced);
  std::printf("\nOf %zu files, simplification finishes %.0f.\n", arguments.size() - 2,
              study.simplified);
  std::printf("Weighted draws answer %.0f of the others, %.0f not by search alone.\n",
              study.answered, study.by_draws);
  std::printf("Counts: %.0f of %.0f intervals miss.\n", study.counts.missed, study.counts.files);
  std::printf("Marginals: %.2f%% miss, over %.0f files.\n",
              100 * study.marginals.missed / study.marginals.files, study.marginals.files);
  return study.counts.is_within(forced.delta) && study.marginals.is_within(forced.delta) ? 0 : 1;
}
