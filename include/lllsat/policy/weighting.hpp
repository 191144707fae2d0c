#pragma once

#include <cmath>
#include <concepts>
#include <cstddef>
#include <limits>
#include <map>
#include <stdexcept>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/support/text.hpp"

namespace lllsat {

/// The weighting policy. An assignment weighs the product of `literal_weight(l)` over its true
/// literals (DIMACS numbers) and of `violation_weight(c)` over the clauses that it violates
/// (numbered from 0). A violation weight lies in [0, 1], and 0 keeps the clause hard. Both must
/// always give the same value for the same argument. Weights stored in the formula multiply these.
template <class W>
concept WeightingPolicy = requires(const W& weighting, int literal, std::size_t clause) {
  { weighting.literal_weight(literal) } -> std::convertible_to<WideFloat>;
  { weighting.violation_weight(clause) } -> std::convertible_to<double>;
};

/// Every solution counts once.
struct Uniform {
  static double literal_weight(int /*literal*/) { return 1; }           ///< always 1
  static double violation_weight(std::size_t /*clause*/) { return 0; }  ///< always 0
};

/// Every assignment counts e^(-theta * violated clauses): the paper's Gibbs law, section 7.1. In a
/// formula that has soft clauses, it counts e^(-theta * the weights of those that it violates).
class Gibbs {
 public:
  /// `theta` is at least 0. Infinity makes every clause hard.
  explicit Gibbs(double theta) : theta_(theta), violation_(std::exp(-theta)) {
    if (!(theta >= 0))
      detail::fail<std::invalid_argument>({"theta must be at least 0, not ", theta});
    if (std::isfinite(theta) && theta > 708) violation_ = std::numeric_limits<double>::min();
  }
  [[nodiscard]] double theta() const { return theta_; }        ///< as it was given
  static double literal_weight(int /*literal*/) { return 1; }  ///< always 1
  /// e^-theta, or the least normal double if that is more. The calls use theta itself.
  [[nodiscard]] double violation_weight(std::size_t /*clause*/) const { return violation_; }

 private:
  double theta_;
  double violation_;
};

/// Every solution counts the product of its literals' weights. A literal not set weighs 1.
class LiteralWeights {
 public:
  /// Returns this, so that calls can be chained.
  LiteralWeights& set(int literal, WideFloat weight) {
    if (literal == 0) throw std::invalid_argument("0 is not a literal, so it has no weight");
    weights_[literal] = weight;
    return *this;
  }
  [[nodiscard]] bool empty() const { return weights_.empty(); }  ///< whether none was set
  /// The literals that were set, with their weights.
  [[nodiscard]] const std::map<int, WideFloat>& entries() const { return weights_; }

  /// As set, or else 1.
  [[nodiscard]] WideFloat literal_weight(int literal) const {
    const auto found = weights_.find(literal);
    return found == weights_.end() ? WideFloat{1} : found->second;
  }
  static double violation_weight(std::size_t /*clause*/) { return 0; }  ///< always 0

 private:
  std::map<int, WideFloat> weights_;
};

}  // namespace lllsat
