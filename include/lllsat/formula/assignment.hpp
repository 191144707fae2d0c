#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <vector>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/text.hpp"

namespace lllsat {
namespace detail {

inline Literal checked_literal(int literal, std::size_t variables) {
  const auto limit = static_cast<std::int64_t>(variables);
  if (literal == 0 || literal > limit || literal < -limit)
    fail<std::out_of_range>({literal, " is not a literal of ", limit, " variables"});
  return Literal::from_dimacs(literal);
}

}  // namespace detail

/// Values for some or all variables. Methods that take DIMACS numbers throw std::out_of_range for
/// a variable that it does not have.
class Assignment {
 public:
  /// Nothing is set.
  explicit Assignment(std::size_t variables = 0) : values_(variables, none) {}

  [[nodiscard]] std::size_t size() const { return values_.size(); }  ///< the number of variables

  /// Makes a literal true.
  void set(int literal) { set(checked(literal)); }
  void unset(int variable) { unset(checked(variable)); }  ///< takes its value away
  /// Whether it has a value.
  [[nodiscard]] bool is_set(int variable) const { return is_set(checked(variable)); }
  /// Whether a literal is set and true.
  [[nodiscard]] bool value(int literal) const { return value(checked(literal)); }

  ///@{
  /// The same, unchecked, for the library's own literals.
  void set(detail::Literal literal) { values_[literal.variable()] = literal.code & 1U; }
  void unset(detail::Literal literal) { values_[literal.variable()] = none; }
  [[nodiscard]] bool is_set(detail::Literal literal) const {
    return values_[literal.variable()] != none;
  }
  [[nodiscard]] bool value(detail::Literal literal) const {
    return values_[literal.variable()] == (literal.code & 1U);
  }
  ///@}

  friend bool operator==(const Assignment&, const Assignment&) = default;  ///< compares the values

 private:
  static constexpr std::uint8_t none = 2;

  [[nodiscard]] detail::Literal checked(int literal) const {
    return detail::checked_literal(literal, values_.size());
  }

  std::vector<std::uint8_t> values_;  // the sign bit of the true literal, or none
};

}  // namespace lllsat
