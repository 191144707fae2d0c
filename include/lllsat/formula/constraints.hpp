#pragma once

// What a formula holds besides clauses and xors.

#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <vector>

namespace lllsat {
namespace detail {
struct Problem;
struct StatedCircuit;
/// It brings its own encoding, so that only those who make a circuit compile that.
struct HeldCircuit {
  std::shared_ptr<const StatedCircuit> circuit{};
  void (*encode)(const StatedCircuit&, Problem&) = nullptr;
};
}  // namespace detail

/// A constraint that at least so many of some literals are true.
struct Cardinality {
  int at_least = 0;                 ///< the bound
  std::span<const int> literals{};  ///< valid while the formula is unchanged
};

/// A summand: the coefficient if the literal is true, and otherwise 0.
struct LinearTerm {
  std::int64_t coefficient = 1;  ///< of either sign
  int literal = 0;               ///< a DIMACS number
};

/// A constraint that a sum lies from `at_least` to `at_most`.
struct LinearConstraint {
  /// The sizes of the coefficients must add up to less than this.
  static constexpr std::int64_t max_total = std::int64_t{1} << 61U;

  std::vector<LinearTerm> terms{};  ///< a variable may occur in several
  std::int64_t at_least = std::numeric_limits<std::int64_t>::min();  ///< the lower bound
  std::int64_t at_most = std::numeric_limits<std::int64_t>::max();   ///< and the upper
  int only_if = 0;  ///< if not 0, the constraint binds only where this literal is true
};

/// A clause that may be broken, for a factor e^(-theta * weight).
struct SoftClause {
  double weight = 1;                ///< at least 0
  std::span<const int> literals{};  ///< valid while the formula is unchanged
};

/// A factor on each assignment's weight, looked up by the values of a few variables.
struct WeightTable {
  std::vector<std::vector<int>> axes{};  ///< for each variable, the literal of each of its values
  std::vector<double> weights{};         ///< the last variable changes fastest
};

}  // namespace lllsat
