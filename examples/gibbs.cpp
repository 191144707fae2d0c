// Samples the Gibbs law, in which each violated clause costs a factor e^-theta.

#include <algorithm>
#include <cstddef>
#include <iostream>
#include <lllsat/lllsat.hpp>
#include <random>

int main() {
  const lllsat::Cnf formula = lllsat::random_formula(300, 4, 8);
  for (const double theta : {0.0, 1.5, 5.0}) {
    lllsat::Sampler<std::mt19937_64, lllsat::Gibbs> sampler{formula, lllsat::Gibbs{theta}};
    double violated = 0;
    const auto result = sampler.stream(1000, [&](lllsat::SampleView sample) {
      for (std::size_t index = 0; index < formula.clause_count(); ++index) {
        const auto clause = formula.clause(index);
        if (std::none_of(clause.begin(), clause.end(),
                         [&](int literal) { return sample.value(literal); }))
          ++violated;
      }
    });
    if (!result.answered()) return 1;
    std::cout << "theta " << theta << ": " << violated / 1000 << " violated clauses a sample ("
              << to_string(result.guarantee) << ")\n";
  }
}
