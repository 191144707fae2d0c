#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/detail/support/text.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/policy/default_rng.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat {
namespace detail {

inline Cnf deal_formula(int variables, int width, int degree, std::uint64_t seed) {
  if (width < 1 || width > variables || degree < 0) {
    fail<std::invalid_argument>(
        {"a random formula needs 1 <= width <= variables and degree >= 0, not ", variables,
         " variables, width ", width, " and degree ", degree});
  }
  Cnf formula{variables};
  const auto k = static_cast<std::size_t>(width);
  const auto n = static_cast<std::size_t>(variables);
  const std::size_t total = n * static_cast<std::size_t>(degree);
  if (total > std::numeric_limits<std::uint32_t>::max()) {
    fail<std::invalid_argument>({"a formula cannot hold ", total, " literals"});
  }
  std::vector<int> deck(total);
  for (std::size_t i = 0; i < total; ++i) deck[i] = static_cast<int>(i % n) + 1;
  DefaultRng generator{seed};
  RandomBits bits{generator};
  formula.reserve(total / k, total);
  std::vector<bool> taken(n + 1);
  for (std::size_t first = 0; first + k <= total; first += k) {
    bool distinct = true;
    for (std::size_t i = first; i < first + k; ++i) {
      int redraws = 100;
      do {  // NOLINT(cppcoreguidelines-avoid-do-while)
        std::swap(deck[i], deck[i + bits.below(total - i)]);
      } while (taken[static_cast<std::size_t>(deck[i])] && --redraws > 0);
      distinct = distinct && redraws > 0;
      taken[static_cast<std::size_t>(deck[i])] = true;
    }
    const std::span<int> clause = std::span{deck}.subspan(first, k);
    for (int& literal : clause) {
      taken[static_cast<std::size_t>(literal)] = false;
      if ((bits.bits() & 1U) != 0) literal = -literal;
    }
    if (distinct) formula.add_clause(clause);
  }
  return formula;
}

}  // namespace detail

/// A formula with clauses of `width` distinct variables and random signs, each variable in `degree`
/// of them. The last few occurrences are dropped when they do not make a whole clause.
LLLSAT_ENTRY Cnf random_formula(int variables, int width, int degree, std::uint64_t seed = 1)
    LLLSAT_BODY({ return detail::deal_formula(variables, width, degree, seed); });

}  // namespace lllsat
