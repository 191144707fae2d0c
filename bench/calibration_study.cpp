// calibration_study [SEEDS]
// How often a count's interval holds the truth, on unlike formulas whose counts are known exactly.
// Fails if a formula misses more often than delta allows, at a false-alarm rate of 1 in 10,000.

#include <cmath>
#include <cstdint>
#include <cstdio>
#include <lllsat/lllsat.hpp>
#include <set>
#include <stdexcept>
#include <string>
#include <vector>

#include "lllsat/detail/support/significance.hpp"

#include "support/families.hpp"

namespace {

double searched_log_count(const lllsat::Cnf& formula) {
  const auto result = lllsat::count(formula, {.method = lllsat::Method::compile});
  if (!result.answered()) throw std::runtime_error("no reference count: " + result.reason);
  return result.value.log();
}

struct Subject {
  const char* name;
  lllsat::Cnf formula;
  lllsat::Method method;
  double log_count = searched_log_count(formula);
};

std::vector<Subject> subjects() {
  using lllsat::Method;
  lllsat::Cnf weighted = families::band(300, 500, 4, 12, 3);
  for (int variable = 1; variable <= 300; variable += 3)
    weighted.set_weight(variable, 0.25 + 0.5 * (variable % 5));
  lllsat::Cnf derangements = families::permutations(16);
  for (int cell = 1; cell <= 16 * 16; cell += 17) derangements.add_clause({-cell});
  return {{"random 45 3 7", lllsat::random_formula(45, 3, 7), Method::fast},
          {"grid 14", families::grid(14), Method::fast, families::grid_log_count(14)},
          {"4-colourings of a 101-cycle", families::cycle_colouring(101, 4), Method::fast,
           families::cycle_colouring_log_count(101, 4)},
          {"weighted band, 300 variables", weighted, Method::fast},
          {"band, 4000 variables", families::band(4000, 6000, 5, 9, 1), Method::fast},
          {"band, 150 variables", families::band(150, 100, 3, 10, 1), Method::perfect},
          {"random 30 5 4", lllsat::random_formula(30, 5, 4), Method::marked},
          {"derangements of 16", derangements, Method::importance, std::lgamma(17) - 1},
          {"two phases, 24 hubs", families::hub_clique(24, 3), Method::importance,
           families::hub_clique_log_count(24, 3)},
          {"two phases, 28 variables", families::two_phases(28, 20, 24), Method::importance}};
}

}  // namespace

int main(int argc, char** argv) {
  const std::uint64_t seeds = argc > 1 ? std::stoull(argv[1]) : 200;
  const lllsat::Options defaults;
  bool calibrated = true;
  std::printf(
      "| formula | route | guarantee | answered | held the truth | mean error | RMS error "
      "|\n|---|---|---|---|---|---|---|\n");
  for (const Subject& subject : subjects()) {
    lllsat::detail::Moments errors;
    double held = 0;
    std::string guarantee = "none";
    std::set<std::string> routes;
    for (std::uint64_t seed = 1; seed <= seeds; ++seed) {
      const auto result =
          lllsat::count(subject.formula, {.seed = seed, .threads = 1, .method = subject.method});
      if (!result.answered()) continue;
      guarantee = to_string(result.guarantee);
      routes.insert(result.statistics.methods.begin(), result.statistics.methods.end());
      errors.add(result.value.log() - subject.log_count);
      held += result.lower.log() <= subject.log_count && subject.log_count <= result.upper.log()
                  ? 1
                  : 0;
    }
    std::string names;
    for (const std::string& route : routes) names += (names.empty() ? "" : ", ") + route;
    std::printf("| %s | %s | %s | %.0f | %.0f | %+.4f | %.4f |\n", subject.name, names.c_str(),
                guarantee.c_str(), errors.count(), held, errors.mean(),
                std::sqrt(errors.variance() + errors.mean() * errors.mean()));
    static_cast<void>(std::fflush(stdout));
    calibrated = calibrated && errors.count() > 0 &&
                 lllsat::detail::chernoff_limit(held / errors.count(), errors.count(), 1e-4, 1) >=
                     1 - defaults.delta;
  }
  return calibrated ? 0 : 1;
}
