#include <cmath>
#include <lllsat/lllsat.hpp>

int main() {
  const lllsat::Cnf formula = lllsat::parse_dimacs("p cnf 3 2\n1 2 0\n1 3 0\n");
  const auto drawn = lllsat::sample(formula, {.samples = 100, .seed = 7});
  bool right = drawn.samples.size() == 100;
  for (const lllsat::SampleView sample : drawn.samples) {
    right = right && (sample.value(1) || (sample.value(2) && sample.value(3)));
  }
  return right && std::abs(lllsat::count(formula).value.to_double() - 5) < 1e-9 ? 0 : 1;
}
