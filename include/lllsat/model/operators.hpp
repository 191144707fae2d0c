#pragma once

// The operators of C++ on expressions, with constants on either side.

#include <concepts>
#include <cstddef>
#include <stdexcept>
#include <string_view>
#include <type_traits>

#include "lllsat/model/expression.hpp"

namespace lllsat {
namespace detail {

template <class T>
concept AnyExpr = std::same_as<T, IntExpr> || std::same_as<T, BoolExpr>;
template <class T>
concept Operand = AnyExpr<T> || std::is_arithmetic_v<T>;
template <class X, class Y>
concept Operands = Operand<X> && Operand<Y> && (AnyExpr<X> || AnyExpr<Y>);
template <class T>
concept Logical = std::same_as<T, BoolExpr> || std::same_as<T, bool>;
template <class X, class Y>
using CommonExpr = std::conditional_t<Logical<X> && Logical<Y>, BoolExpr, IntExpr>;

using Operation = NodeRef (*)(const NodeRef&, const NodeRef&);

[[gnu::noinline]] inline Worded combine(Operation operation, const IntExpr& x,
                                        std::string_view symbol, const IntExpr& y,
                                        Binding binding) {
  return infix(operation(x.internals().node, y.internals().node), x.internals(), symbol,
               y.internals(), binding);
}

template <class X, class Y>
BoolExpr compare(Operation operation, const X& x, std::string_view symbol, const Y& y) {
  static_assert(!std::same_as<X, BoolExpr>,
                "lllsat: comparisons do not chain; write a < b && b < c");
  return BoolExpr{combine(operation, x, symbol, y, Binding::comparison)};
}

template <ExprNode::Kind Kind, class X, class Y>
CommonExpr<X, Y> on_bits(const X& x, std::string_view symbol, const Y& y) {
  constexpr Operation operation = [](const NodeRef& one, const NodeRef& other) {
    if (!Logical<X> || !Logical<Y> || Kind == ExprNode::Kind::bit_xor)
      return nodes::bitwise(Kind, one, other);
    return Kind == ExprNode::Kind::bit_and ? nodes::both(one, other) : nodes::either(one, other);
  };
  return CommonExpr<X, Y>{combine(operation, x, symbol, y, Binding::bits)};
}

template <class Constant>
BigInt constant_of(const Constant& constant) {
  static_assert(std::integral<Constant>, "lllsat: a divisor or a shift must be a whole constant");
  if constexpr (std::integral<Constant>) return constant;
  return 1;
}

inline NodeRef shift_factor(const BigInt& places) {
  constexpr int most = 4000;
  if (places < 0 || places > most)
    fail<std::invalid_argument>({"a shift must be from 0 to ", most, ", not ", places.to_string()});
  return constant_node(BigInt::power_of_two(places.to_size()));
}

}  // namespace detail

///@{
/// Arithmetic. A condition counts as 0 or 1.
template <class X, class Y>
  requires detail::Operands<X, Y>
IntExpr operator+(const X& x, const Y& y) {
  return IntExpr{detail::combine(detail::nodes::add, x, "+", y, detail::Binding::sum)};
}
template <class X, class Y>
  requires detail::Operands<X, Y>
IntExpr operator-(const X& x, const Y& y) {
  return IntExpr{detail::combine(detail::nodes::subtract, x, "-", y, detail::Binding::sum)};
}
template <class X, class Y>
  requires detail::Operands<X, Y>
IntExpr operator*(const X& x, const Y& y) {
  return IntExpr{detail::combine(detail::nodes::multiply, x, "*", y, detail::Binding::product)};
}
template <detail::AnyExpr X>
IntExpr operator-(const X& x) {
  return IntExpr{detail::prefix(detail::nodes::minus(x.internals().node), "-", x.internals())};
}
template <detail::Operand Y>
IntExpr& operator+=(IntExpr& x, const Y& y) {
  return x = x + y;
}
template <detail::Operand Y>
IntExpr& operator-=(IntExpr& x, const Y& y) {
  return x = x - y;
}
template <detail::Operand Y>
IntExpr& operator*=(IntExpr& x, const Y& y) {
  return x = x * y;
}
///@}

///@{
/// By a constant. As in C++, the quotient rounds towards 0, and the remainder has the sign of `x`.
template <class X, class Y>
  requires detail::Operands<X, Y>
IntExpr operator/(const X& x, const Y& divisor) {
  constexpr detail::Operation divide = [](const auto& top, const auto& bottom) {
    return detail::nodes::quotient(top, bottom->low);
  };
  return IntExpr{detail::combine(divide, x, "/",
                                 IntExpr{detail::number(detail::constant_of(divisor))},
                                 detail::Binding::product)};
}
template <class X, class Y>
  requires detail::Operands<X, Y>
IntExpr operator%(const X& x, const Y& divisor) {
  constexpr detail::Operation reduce = [](const auto& top, const auto& bottom) {
    return detail::nodes::remainder(top, bottom->low);
  };
  return IntExpr{detail::combine(reduce, x, "%",
                                 IntExpr{detail::number(detail::constant_of(divisor))},
                                 detail::Binding::product)};
}
///@}

///@{
/// Bit operations, as on numbers in two's complement of any length. A shift is by a constant. On
/// two conditions, `&`, `|` and `^` give a condition.
template <class X, class Y>
  requires detail::Operands<X, Y>
auto operator&(const X& x, const Y& y) {
  return detail::on_bits<detail::ExprNode::Kind::bit_and>(x, "&", y);
}
template <class X, class Y>
  requires detail::Operands<X, Y>
auto operator|(const X& x, const Y& y) {
  return detail::on_bits<detail::ExprNode::Kind::bit_or>(x, "|", y);
}
template <class X, class Y>
  requires detail::Operands<X, Y>
auto operator^(const X& x, const Y& y) {
  return detail::on_bits<detail::ExprNode::Kind::bit_xor>(x, "^", y);
}
template <std::same_as<IntExpr> X>
IntExpr operator~(const X& x) {
  return IntExpr{detail::prefix((-1 - x).internals().node, "~", x.internals())};
}
template <class X, class Y>
  requires detail::Operands<X, Y>
IntExpr operator<<(const X& x, const Y& places) {
  constexpr detail::Operation shift = [](const auto& bits, const auto& by) {
    return detail::nodes::multiply(bits, detail::shift_factor(by->low));
  };
  return IntExpr{detail::combine(
      shift, x, "<<", IntExpr{detail::number(detail::constant_of(places))}, detail::Binding::bits)};
}
template <class X, class Y>
  requires detail::Operands<X, Y>
IntExpr operator>>(const X& x, const Y& places) {
  constexpr detail::Operation shift = [](const auto& bits, const auto& by) {
    return detail::nodes::floor_quotient(bits, detail::shift_factor(by->low)->low);
  };
  return IntExpr{detail::combine(
      shift, x, ">>", IntExpr{detail::number(detail::constant_of(places))}, detail::Binding::bits)};
}
///@}

///@{
/// Logic. Both sides are always built.
template <detail::AnyExpr X>
BoolExpr operator!(const X& x) {
  return BoolExpr{
      detail::prefix(detail::nodes::negate(BoolExpr{x}.internals().node), "!", x.internals())};
}
template <class X, class Y>
  requires detail::Operands<X, Y>
BoolExpr operator&&(const X& x, const Y& y) {
  return BoolExpr{
      detail::combine(detail::nodes::both, BoolExpr{x}, "&&", BoolExpr{y}, detail::Binding::both)};
}
template <class X, class Y>
  requires detail::Operands<X, Y>
BoolExpr operator||(const X& x, const Y& y) {
  return BoolExpr{detail::combine(detail::nodes::either, BoolExpr{x}, "||", BoolExpr{y},
                                  detail::Binding::either)};
}
///@}

///@{
/// Comparisons. Two conditions are equal where both hold or neither does.
template <class X, class Y>
  requires detail::Operands<X, Y>
BoolExpr operator==(const X& x, const Y& y) {
  if constexpr (detail::Logical<X> && detail::Logical<Y>) {
    return BoolExpr{detail::infix((!(x ^ y)).internals().node, BoolExpr{x}.internals(),
                                  "==", BoolExpr{y}.internals(), detail::Binding::comparison)};
  } else {
    return detail::compare(detail::nodes::equal, x, "==", y);
  }
}
template <class X, class Y>
  requires detail::Operands<X, Y>
BoolExpr operator!=(const X& x, const Y& y) {
  return BoolExpr{detail::infix(detail::nodes::negate((x == y).internals().node),
                                IntExpr{x}.internals(), "!=", IntExpr{y}.internals(),
                                detail::Binding::comparison)};
}
template <class X, class Y>
  requires detail::Operands<X, Y>
BoolExpr operator<(const X& x, const Y& y) {
  return detail::compare(detail::nodes::below, x, "<", y);
}
template <class X, class Y>
  requires detail::Operands<X, Y>
BoolExpr operator<=(const X& x, const Y& y) {
  return detail::compare(detail::nodes::at_most, x, "<=", y);
}
template <class X, class Y>
  requires detail::Operands<X, Y>
BoolExpr operator>(const X& x, const Y& y) {
  return detail::compare(
      [](const auto& one, const auto& other) { return detail::nodes::below(other, one); }, x, ">",
      y);
}
template <class X, class Y>
  requires detail::Operands<X, Y>
BoolExpr operator>=(const X& x, const Y& y) {
  return detail::compare(
      [](const auto& one, const auto& other) { return detail::nodes::at_most(other, one); }, x,
      ">=", y);
}
///@}

}  // namespace lllsat
