#pragma once

#include <cstddef>
#include <numeric>
#include <vector>

#include "lllsat/formula/cnf.hpp"

namespace lllsat::detail {

/// The variables of a sample: the projection, or if there is none or the sample is `extended`, all
/// that are not auxiliary.
inline std::vector<int> shown_variables(const Cnf& formula, bool extended = false) {
  if (formula.projection() && !extended) return *formula.projection();
  std::vector<int> all(static_cast<std::size_t>(formula.variable_count()));
  std::iota(all.begin(), all.end(), 1);
  for (const int variable : formula.auxiliary()) all[static_cast<std::size_t>(variable - 1)] = 0;
  std::erase(all, 0);
  return all;
}

}  // namespace lllsat::detail
