#pragma once

#include <concepts>

namespace lllsat {

/// What a Dnnf is evaluated in. Both operations must be associative and commutative, `multiply`
/// must distribute over `add`, and `zero` and `one` must be their identities.
template <class S>
concept Semiring = requires(const S& semiring) {
  { semiring.zero() } -> std::copyable;
  { semiring.one() } -> std::convertible_to<decltype(semiring.zero())>;
  {
    semiring.add(semiring.zero(), semiring.zero())
  } -> std::convertible_to<decltype(semiring.zero())>;
  {
    semiring.multiply(semiring.zero(), semiring.zero())
  } -> std::convertible_to<decltype(semiring.zero())>;
};

/// The semiring of a number type's own `+` and `*`.
template <class Number>
struct SumProduct {
  static Number zero() { return Number(0); }                                  ///< 0
  static Number one() { return Number(1); }                                   ///< 1
  static Number add(const Number& a, const Number& b) { return a + b; }       ///< their sum
  static Number multiply(const Number& a, const Number& b) { return a * b; }  ///< their product
};

}  // namespace lllsat
