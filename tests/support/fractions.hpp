#pragma once

// An independent reference in GMP's fractions, for weights that a double cannot follow.

#include <gmpxx.h>

#include <cstdint>
#include <map>
#include <span>
#include <string>

#include "support/reference.hpp"

namespace fractions {

inline mpq_class power(unsigned base, std::int64_t exponent) {
  mpz_class whole;
  mpz_ui_pow_ui(whole.get_mpz_t(), base, static_cast<unsigned long>(std::abs(exponent)));
  return exponent < 0 ? mpq_class(1 / mpq_class(whole)) : mpq_class(whole);
}

inline mpq_class of(const lllsat::WideFloat& value) {
  return mpq_class(value.mantissa()) * power(2, value.exponent());
}

/// By literal. One that is missing weighs 1.
using Weights = std::map<int, mpq_class>;

/// The weighted count of an unweighted `formula`.
inline mpq_class count(const lllsat::Cnf& formula, const Weights& weights,
                       std::span<const int> assumptions = {}) {
  mpq_class total = 0;
  for (const auto& solution : reference::enumerate(formula, lllsat::Uniform{}, assumptions)) {
    mpq_class product = 1;
    for (const int variable : reference::shown_variables(formula)) {
      const auto found =
          weights.find(reference::is_true(solution.first, variable) ? variable : -variable);
      if (found != weights.end()) product *= found->second;
    }
    total += product;
  }
  return total;
}

}  // namespace fractions
