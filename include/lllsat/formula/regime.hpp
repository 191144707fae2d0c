#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <numbers>
#include <string>
#include <vector>

#include "lllsat/detail/problem/lower.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/formula/cnf.hpp"

namespace lllsat {

/// An inequality about the formula, with its margin in bits: log2 of left side over right side.
struct Condition {
  std::string name;        ///< such as "mixing"
  std::string inequality;  ///< in the paper's symbols
  double slack = 0;        ///< the margin

  [[nodiscard]] bool holds() const { return slack >= 0; }  ///< whether the inequality is true
};

/// Where a formula stands against the paper's conditions. Tautologies and repeated literals are
/// left out. With mixed widths, k is the smallest where width helps and the largest where it hurts.
struct Regime {
  std::size_t variables = 0;       ///< n
  std::size_t clauses = 0;         ///< m
  std::size_t min_width = 0;       ///< k
  std::size_t max_width = 0;       ///< of any clause
  std::size_t max_degree = 0;      ///< d
  std::size_t min_marked = 0;      ///< k_alpha, as the paper sets it
  std::size_t min_unmarked = 0;    ///< k_beta
  std::vector<Condition> paper{};  ///< the theorem's condition, then those its proof rests on
  Condition local_lemma{};         ///< the symmetric Lovász local lemma

  /// The first of the paper's conditions that fails, or null inside its regime.
  [[nodiscard]] const Condition* failed() const {
    for (const Condition& condition : paper) {
      if (!condition.holds()) return &condition;
    }
    return nullptr;
  }
};

namespace detail {

/// The paper's eta: the exponent in the number of rejection trials (section 6, with xi = 0).
inline double paper_eta(const Regime& regime) {
  const auto dk = static_cast<double>(regime.max_degree * regime.max_width);
  return std::exp2(-20) * std::pow(std::max(dk, 1.0), -9);
}

[[gnu::noinline, gnu::cold]] inline void add_conditions(Regime& regime) {
  const auto k = static_cast<double>(std::max<std::size_t>(regime.min_width, 1));
  const auto widest = static_cast<double>(std::max<std::size_t>(regime.max_width, 1));
  const auto d = static_cast<double>(regime.max_degree);
  const double log_dk = std::log2(std::max(d, 1.0) * widest);
  const double log_e = std::numbers::log2e;
  const double marked = std::floor(0.1133 * k);
  const double unmarked = std::floor(0.5097 * k);
  regime.min_marked = static_cast<std::size_t>(marked);
  regime.min_unmarked = static_cast<std::size_t>(unmarked);
  const double gap = 1 - (marked + unmarked) / k;
  const double power = 6 * std::numbers::ln2 * (1 + (marked - unmarked) / k) / (gap * gap);
  const auto add = [&](const char* name, const char* inequality, double slack) {
    regime.paper.push_back({name, inequality, slack});
  };
  add("theorem", "k >= 20 log k + 20 log d + 60", k - 20 * log_dk - 60);
  add("uniform width", "every clause has k variables", k - widest);
  add("marking", "2^k >= (2edk)^(6 ln 2 (1+a-b)/(1-a-b)^2)", k - power * (1 + log_e + log_dk));
  add("small components", "2^k_alpha >= 4 e^2 d^2 k^2", marked - 2 * (1 + log_e + log_dk));
  add("rejection", "2^k_beta >= 20 e d k / eta",
      unmarked - std::log2(20 / paper_eta(regime)) - log_e - log_dk);
  add("mixing", "2^k_beta >= 2^16 d^9 k^9", unmarked - 16 - 9 * log_dk);
  regime.local_lemma = {
      "local lemma", "2^k >= e (k (d - 1) + 1)",
      static_cast<double>(regime.min_width) - log_e - std::log2(widest * std::max(d - 1, 0.0) + 1)};
}

[[gnu::noinline, gnu::cold]] inline Regime regime_of(const Problem& problem) {
  Regime regime;
  regime.variables = problem.variables;
  regime.clauses = problem.clauses.size();
  for (std::size_t clause = 0; clause < regime.clauses; ++clause) {
    const std::size_t width = problem.clauses[clause].size();
    regime.min_width = clause == 0 ? width : std::min(regime.min_width, width);
    regime.max_width = std::max(regime.max_width, width);
  }
  std::vector<std::uint32_t> degrees(problem.variables);
  for (const Literal literal : problem.clauses.items()) {
    regime.max_degree = std::max<std::size_t>(regime.max_degree, ++degrees[literal.variable()]);
  }
  add_conditions(regime);
  return regime;
}

}  // namespace detail

/// Checks the paper's conditions, in time linear in the formula.
inline Regime regime(const Cnf& formula) { return detail::regime_of(detail::lower(formula, {})); }

}  // namespace lllsat
