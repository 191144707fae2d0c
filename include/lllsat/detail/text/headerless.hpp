#pragma once

// Without a header, nothing says that a file of numbers is CNF. It is read as CNF only if it looks
// like nothing else: MaxSAT's form of 2022 has no header either, nor has a table or a list of
// edges.

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <span>
#include <string_view>
#include <vector>

#include "lllsat/detail/text/words.hpp"
#include "lllsat/formula/cnf.hpp"

namespace lllsat::detail {

/// Whether each clause starts with a number that could be its weight.
inline bool could_be_maxsat(const Cnf& formula) {
  for (std::size_t index = 0; index < formula.clause_count(); ++index) {
    if (formula.clause(index).empty() || formula.clause(index)[0] < 0) return false;
  }
  return formula.clause_count() != 0;
}

/// Whether a file has the ending of MaxSAT, perhaps before that of an archive.
inline bool is_named_wcnf(std::string_view name) {
  for (const std::string_view archive : {".gz", ".xz", ".bz2"}) {
    if (name.ends_with(archive)) name.remove_suffix(archive.size());
  }
  return name.size() >= 5 && matches(name.substr(name.size() - 5), ".wcnf");
}

/// Why the first numbers of clauses that `could_be_maxsat` look more like weights than literals.
/// Empty if they do not.
LLLSAT_COLD inline std::string_view sign_of_weights(const Cnf& formula) {
  // With signs in no special order, so many clauses all start positive once in sixteen files.
  constexpr std::size_t many = 4;
  std::vector<bool> is_used(static_cast<std::size_t>(formula.variable_count()) + 1);
  std::size_t with_negations = 0;
  int largest_first = 0;
  int largest_later = 0;
  for (std::size_t index = 0; index < formula.clause_count(); ++index) {
    const std::span<const int> clause = formula.clause(index);
    if (clause.size() == 1) return {};  // a weight with no clause
    bool has_negation = false;
    for (const int literal : clause.subspan(1)) {
      if (std::abs(literal) == clause[0]) return "a clause has its first number twice";
      is_used[static_cast<std::size_t>(std::abs(literal))] = true;
      largest_later = std::max(largest_later, std::abs(literal));
      has_negation = has_negation || literal < 0;
    }
    is_used[static_cast<std::size_t>(clause[0])] = true;
    largest_first = std::max(largest_first, clause[0]);
    with_negations += has_negation ? 1 : 0;
  }
  if (with_negations >= many) return "no clause starts with a negative number";
  for (int number = largest_later + 1; number < largest_first; ++number) {
    if (!is_used[static_cast<std::size_t>(number)])
      return "some first numbers lie far above all the others";
  }
  return {};
}

inline bool has_empty_clause(const Cnf& formula) {
  for (std::size_t index = 0; index < formula.clause_count(); ++index) {
    if (formula.clause(index).empty()) return true;
  }
  return false;
}

}  // namespace lllsat::detail
