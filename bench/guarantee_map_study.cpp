// guarantee_map_study [VARIABLES]
// For each clause width k, the largest degree d of `random N k d` that gets each guarantee. It
// bisects, and so takes the guarantees to weaken as d grows; past 16, it stops within an eighth.
//
// guarantee_map_study proven [VARIABLES [K...]]
// The same for `proven` samples of a large formula, with a minute for each.

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <functional>
#include <lllsat/lllsat.hpp>
#include <string>
#include <string_view>
#include <vector>

namespace {

constexpr int max_degree = 512;

std::string largest_degree(const std::function<bool(int)>& succeeds) {
  int good = 1;
  int bad = 2;
  for (; succeeds(bad); bad *= 2) {
    good = bad;
    if (good == max_degree) return std::to_string(good) + " or more";
  }
  while (bad - good > 1 && 8 * (bad - good) > good) {
    const int middle = (good + bad) / 2;
    (succeeds(middle) ? good : bad) = middle;
  }
  return std::to_string(good);
}

// These calls are slow, so d climbs from 2^k / 3k, by an eighth at a time, or else comes down.
void map_proven_samples(int variables, const std::vector<int>& widths) {
  std::printf("| k | 2^k / 3k | `proven` samples | seconds there |\n|---|---|---|---|\n");
  const lllsat::Options options{
      .threads = 1, .require = lllsat::Guarantee::proven, .time_limit = 60};
  for (const int width : widths) {
    double seconds = 0;
    const auto succeeds = [&](int degree) {
      const lllsat::Cnf formula = lllsat::random_formula(variables, width, degree);
      const std::clock_t start = std::clock();
      const bool answered = lllsat::sample(formula, options).answered();
      if (answered) seconds = static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
      return answered;
    };
    const auto stride = [](int degree) { return std::max(1, degree / 8); };
    const int aim = (1 << width) / (3 * width);
    int degree = std::clamp(aim, 1, max_degree);
    if (succeeds(degree)) {
      while (succeeds(degree + stride(degree))) degree += stride(degree);
    } else {
      for (degree -= stride(degree); degree > 0 && !succeeds(degree);) degree -= stride(degree);
    }
    std::printf("| %d | %d | %d | %.1f |\n", width, aim, degree, seconds);
    static_cast<void>(std::fflush(stdout));
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc > 1 && std::string_view{argv[1]} == "proven") {
    std::vector<int> widths;
    for (int at = 3; at < argc; ++at) widths.push_back(std::stoi(argv[at]));
    if (widths.empty()) widths = {3, 4, 5, 6, 7, 8, 9, 10, 12, 14};
    map_proven_samples(argc > 2 ? std::stoi(argv[2]) : 50000, widths);
    return 0;
  }
  using lllsat::Guarantee;
  using lllsat::Method;
  const int variables = argc > 1 ? std::stoi(argv[1]) : 1000;
  std::printf(
      "| k | `exact` samples | the same at 20 n, by default | `empirical` samples "
      "| `exact` count | `proven` count | `empirical` count |\n|---|---|---|---|---|---|---|\n");
  for (const int width : {3, 4, 5, 6, 7, 8, 10, 12, 16}) {
    // The time limit bounds the study: a guarantee that takes longer counts as not earned.
    const auto column = [&](bool counts, Method method, Guarantee guarantee) {
      const lllsat::Options options{
          .threads = 1, .method = method, .require = guarantee, .time_limit = 10};
      return largest_degree([&](int degree) {
        const lllsat::Cnf formula = lllsat::random_formula(variables, width, degree);
        return counts ? lllsat::count(formula, options).answered()
                      : lllsat::sample(formula, options).answered();
      });
    };
    const lllsat::Options brief{.method = Method::compile, .effort = 0.05};
    const std::string searched = largest_degree([&](int degree) {
      return lllsat::count(lllsat::random_formula(variables, width, degree), brief).answered();
    });
    // With so little effort, the exact samplers try only as hard as they do by default.
    const lllsat::Options cheap{.method = Method::perfect, .effort = 1e-6};
    const std::string large = largest_degree([&](int degree) {
      return lllsat::sample(lllsat::random_formula(20 * variables, width, degree), cheap)
          .answered();
    });
    std::printf("| %d | %s | %s | %s | %s | %s | %s |\n", width,
                column(false, Method::perfect, Guarantee::exact).c_str(), large.c_str(),
                column(false, Method::fast, Guarantee::empirical).c_str(), searched.c_str(),
                column(true, Method::perfect, Guarantee::proven).c_str(),
                column(true, Method::fast, Guarantee::empirical).c_str());
    static_cast<void>(std::fflush(stdout));
  }
}
