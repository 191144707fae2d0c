// The paper's components as the only route of a Sampler and a Counter. Beside components.cpp, that
// adds threads, assumptions, time limits and the full convergence checks, and takes longer to
// compile.

#include <cstdio>
#include <lllsat/compose.hpp>
#include <lllsat/formula/generate.hpp>
#include <lllsat/route/marked_chains.hpp>
#include <random>

namespace {

/// Each variable weighs a little more when it is true.
struct Leaning {
  static double literal_weight(int literal) { return literal > 0 ? 1.25 : 1; }
  static double violation_weight(std::size_t /*clause*/) { return 0; }
};

using Paper = lllsat::routes::List<
    lllsat::routes::MarkedChains<lllsat::routes::FittedMarker, lllsat::routes::SampleByRejection>>;

}  // namespace

int main() {
  const lllsat::Cnf formula = lllsat::random_formula(40, 6, 3);
  const auto drawn = lllsat::Sampler<std::mt19937_64, Leaning, Paper>{formula}.draw(100);
  const auto total = lllsat::Counter<std::mt19937_64, Leaning, Paper>{formula}.count();
  if (!drawn.answered() || !total.answered()) return 1;
  std::printf("%zu %s samples, and a weighted count of about %s\n", drawn.samples.size(),
              std::string{to_string(drawn.guarantee)}.c_str(), total.value.to_string(3).c_str());
}
