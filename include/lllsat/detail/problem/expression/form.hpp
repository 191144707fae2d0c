#pragma once

// A constant plus a weighted sum of literals. Every integer expression is lowered to one.

#include <compare>
#include <cstddef>
#include <limits>
#include <map>
#include <optional>
#include <utility>
#include <vector>

#include "lllsat/detail/support/big_int.hpp"

namespace lllsat::detail {

/// Stands for a literal that is always true, and its negation for one that never is.
inline constexpr int certain = std::numeric_limits<int>::max();

class Form {
 public:
  Form() = default;
  explicit Form(BigInt constant) : constant_(std::move(constant)) {}

  static Form of_bits(const std::vector<int>& bits) {
    Form form;
    for (std::size_t place = 0; place < bits.size(); ++place)
      form.add(BigInt::power_of_two(place), bits[place]);
    return form;
  }

  [[gnu::noinline]] Form& add(const BigInt& coefficient, int literal = certain) {
    if (literal == certain || (literal < 0 && literal != -certain))
      constant_ = constant_ + coefficient;
    if (literal == certain || literal == -certain) return *this;
    const int variable = literal < 0 ? -literal : literal;
    BigInt& own = coefficients_[variable];
    own = literal < 0 ? own - coefficient : own + coefficient;
    if (own == 0) coefficients_.erase(variable);
    return *this;
  }
  [[gnu::noinline]] Form& add(const BigInt& factor, const Form& other) {
    for (const auto& [variable, coefficient] : other.coefficients_)
      add(factor * coefficient, variable);
    return add(factor * other.constant_);
  }
  [[nodiscard]] Form plus(const BigInt& constant) const { return Form{constant}.add(1, *this); }
  /// It is at least 0 just where this is not.
  [[nodiscard]] Form opposite() const { return Form{-1}.add(-1, *this); }

  [[nodiscard]] std::size_t size() const { return coefficients_.size(); }
  [[nodiscard]] const BigInt& constant() const { return constant_; }
  [[nodiscard]] const std::map<int, BigInt>& coefficients() const { return coefficients_; }

  /// The form is `least` plus these, whose coefficients are above 0.
  [[nodiscard, gnu::noinline]] std::vector<std::pair<BigInt, int>> terms() const {
    std::vector<std::pair<BigInt, int>> terms;
    terms.reserve(size());
    for (const auto& [variable, coefficient] : coefficients_)
      terms.emplace_back(coefficient < 0 ? -coefficient : coefficient,
                         coefficient < 0 ? -variable : variable);
    return terms;
  }
  [[nodiscard]] BigInt least() const { return end(true); }
  [[nodiscard]] BigInt most() const { return end(false); }

  /// The bits of its excess over `least`, if each term is one of them.
  [[nodiscard, gnu::noinline]] std::optional<std::vector<int>> as_bits() const {
    std::vector<int> bits;
    for (const auto& [coefficient, literal] : terms()) {
      const std::size_t place = coefficient.width() - 1;
      if (place >= bits.size()) bits.resize(place + 1, -certain);
      if (coefficient != BigInt::power_of_two(place) || bits[place] != -certain) return {};
      bits[place] = literal;
    }
    return bits;
  }

  friend std::strong_ordering operator<=>(const Form&, const Form&) = default;

 private:
  [[nodiscard, gnu::noinline]] BigInt end(bool is_least) const {
    BigInt sum = constant_;
    for (const auto& entry : coefficients_) {
      if (entry.second.is_negative() == is_least) sum = sum + entry.second;
    }
    return sum;
  }

  BigInt constant_;
  std::map<int, BigInt> coefficients_;  // by variable; none is 0
};

}  // namespace lllsat::detail
