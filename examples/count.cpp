// Counts a large formula within 10%, and a small one exactly under changing assumptions.

#include <iostream>
#include <lllsat/lllsat.hpp>

int main() {
  const auto total =
      lllsat::count(lllsat::random_formula(1000, 5, 10), {.epsilon = 0.1, .delta = 0.05});
  if (!total.answered()) {
    std::cout << "no count: " << total.reason << '\n';
    return 1;
  }
  std::cout << to_string(total.guarantee) << ": from " << total.lower.to_string(3) << " to "
            << total.upper.to_string(3) << " with confidence " << total.confidence << '\n';

  lllsat::Counter counter{lllsat::Cnf{3, {{1, 2, 3}}}};
  std::cout << counter.count().value.to_double() << " solutions, of which "
            << counter.count({-1}).value.to_double() << " have variable 1 false\n";
}
