// Draws uniform samples of a DIMACS file, or of a random formula if none is named.

#include <cstdio>
#include <lllsat/lllsat.hpp>
#include <string>

int main(int argc, char** argv) {
  const lllsat::Cnf formula =
      argc > 1 ? lllsat::read_dimacs(argv[1]) : lllsat::random_formula(10000, 5, 10);
  const lllsat::SampleResult drawn = lllsat::sample(formula, {.samples = 1000, .seed = 7});
  if (!drawn.answered()) {
    std::printf("no samples: %s\n", drawn.reason.c_str());
    return 1;
  }
  const int variable = drawn.samples.variables().front();
  int trues = 0;
  for (const lllsat::SampleView sample : drawn.samples) trues += sample.value(variable) ? 1 : 0;
  std::printf("variable %d is true in %d of %zu %s samples\n", variable, trues,
              drawn.samples.size(), std::string{to_string(drawn.guarantee)}.c_str());
}
