#pragma once

// Makes the node of each operation. Its bounds come by interval arithmetic, and a node whose bounds
// meet is a constant.

#include <algorithm>
#include <cstddef>
#include <functional>
#include <stdexcept>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/expression/node.hpp"

namespace lllsat::detail::nodes {

using Kind = ExprNode::Kind;

/// The same with bounds that are known to hold.
inline NodeRef bounded(const NodeRef& x, const BigInt& low, const BigInt& high) {
  if (x->operands.empty()) return x;
  return make_node(x->kind, x->operands, std::max(low, x->low), std::min(high, x->high));
}

/// A sum or a conjunction of all the operands.
[[gnu::noinline]] inline NodeRef gather(Kind kind, std::vector<NodeRef> operands) {
  const bool is_sum = kind == Kind::sum;
  std::erase_if(operands,
                [&](const NodeRef& x) { return x->is_constant() && x->low == (is_sum ? 0 : 1); });
  if (operands.size() == 1) return operands[0];
  BigInt low = is_sum ? 0 : 1;
  BigInt high = low;
  for (const NodeRef& x : operands) {
    low = is_sum ? low + x->low : std::min(low, x->low);
    high = is_sum ? high + x->high : std::min(high, x->high);
  }
  return make_node(kind, std::move(operands), std::move(low), std::move(high));
}

/// The same of two. A loop that adds one at a time gets a shallow tree: whenever the last few
/// operands are of about one depth, they become a node of their own.
// NOLINTNEXTLINE(misc-no-recursion): at most once
[[gnu::noinline]] inline NodeRef join(Kind kind, const NodeRef& x, const NodeRef& y) {
  constexpr std::ptrdiff_t few = 16;
  if (x->kind != kind && y->kind == kind) return join(kind, y, x);
  std::vector<NodeRef> operands = x->kind == kind ? x->operands : std::vector{x};
  operands.push_back(y);
  while (std::ssize(operands) > few) {
    const auto first = operands.end() - few;
    if (std::none_of(first + 1, operands.end(),
                     [&](const NodeRef& z) { return z->depth >= (*first)->depth; }))
      break;
    *first = gather(kind, {first, operands.end()});
    operands.erase(first + 1, operands.end());
  }
  return gather(kind, std::move(operands));
}

inline NodeRef add(const NodeRef& x, const NodeRef& y) { return join(Kind::sum, x, y); }

[[gnu::noinline]] inline NodeRef multiply(const NodeRef& x, const NodeRef& y) {
  if (y->is_constant() && y->low == 1) return x;
  auto [low, high] =
      std::minmax({x->low * y->low, x->low * y->high, x->high * y->low, x->high * y->high});
  return make_node(Kind::product, {x, y}, x == y ? std::max<BigInt>(low, 0) : low, high);
}

inline NodeRef minus(const NodeRef& x) { return multiply(x, constant_node(-1)); }
inline NodeRef subtract(const NodeRef& x, const NodeRef& y) { return add(x, minus(y)); }

inline NodeRef negate(const NodeRef& x) {
  return x->kind == Kind::negation ? x->operands[0]
                                   : make_node(Kind::negation, {x}, 1 - x->high, 1 - x->low);
}
inline NodeRef both(const NodeRef& x, const NodeRef& y) { return join(Kind::conjunction, x, y); }
inline NodeRef either(const NodeRef& x, const NodeRef& y) {
  return negate(both(negate(x), negate(y)));
}

[[gnu::noinline]] inline NodeRef at_most(const NodeRef& x, const NodeRef& y) {
  const NodeRef gap = subtract(y, x);
  return make_node(Kind::at_least_zero, {gap}, gap->low >= 0, gap->high >= 0);
}
inline NodeRef below(const NodeRef& x, const NodeRef& y) { return negate(at_most(y, x)); }
[[gnu::noinline]] inline NodeRef equal(const NodeRef& x, const NodeRef& y) {
  const NodeRef gap = subtract(x, y);
  return make_node(Kind::zero, {gap}, gap->low == 0 && gap->high == 0,
                   gap->low <= 0 && gap->high >= 0);
}

// NOLINTNEXTLINE(misc-no-recursion): at most once
[[gnu::noinline]] inline NodeRef floor_quotient(const NodeRef& x, const BigInt& divisor) {
  if (divisor == 0) throw std::invalid_argument("an expression divides by 0");
  if (divisor < 0) return floor_quotient(minus(x), -divisor);
  if (divisor == 1) return x;
  return make_node(Kind::quotient, {x, constant_node(divisor)}, x->low.floor_over(divisor),
                   x->high.floor_over(divisor));
}
/// It has the sign of the divisor.
[[gnu::noinline]] inline NodeRef floor_remainder(const NodeRef& x, const BigInt& divisor) {
  const NodeRef rest = subtract(x, multiply(floor_quotient(x, divisor), constant_node(divisor)));
  return divisor > 0 ? bounded(rest, 0, divisor - 1) : bounded(rest, divisor + 1, 0);
}
/// It rounds towards 0.
// NOLINTNEXTLINE(misc-no-recursion): at most once
[[gnu::noinline]] inline NodeRef quotient(const NodeRef& x, const BigInt& divisor) {
  if (divisor < 0) return minus(quotient(x, -divisor));
  const NodeRef lift = multiply(below(x, constant_node(0)), constant_node(divisor - 1));
  const NodeRef rounded = floor_quotient(add(x, lift), divisor);
  const auto plain = [&](const BigInt& end) {
    return (end < 0 ? end + divisor - 1 : end).floor_over(divisor);
  };
  return bounded(rounded, plain(x->low), plain(x->high));
}
/// It has the sign of `x`.
[[gnu::noinline]] inline NodeRef remainder(const NodeRef& x, const BigInt& divisor) {
  const BigInt most = std::max(divisor, -divisor) - 1;
  return bounded(subtract(x, multiply(quotient(x, divisor), constant_node(divisor))),
                 x->low < 0 ? -most : 0, x->high > 0 ? most : 0);
}

inline BigInt apply_bitwise(Kind kind, const BigInt& x, const BigInt& y) {
  if (kind == Kind::bit_and) return x.bitwise(y, std::bit_and{});
  return kind == Kind::bit_or ? x.bitwise(y, std::bit_or{}) : x.bitwise(y, std::bit_xor{});
}

[[gnu::noinline]] inline NodeRef bitwise(Kind kind, const NodeRef& x, const NodeRef& y) {
  if (x->is_constant() && y->is_constant())
    return constant_node(apply_bitwise(kind, x->low, y->low));
  const BigInt size = BigInt::power_of_two(
      std::max({x->low.width(), x->high.width(), y->low.width(), y->high.width()}));
  NodeRef result = make_node(kind, {x, y}, x->low < 0 || y->low < 0 ? -size : 0, size - 1);
  for (const NodeRef& mask : {x, y}) {
    if (kind == Kind::bit_and && mask->low >= 0) result = bounded(result, 0, mask->high);
  }
  return result;
}

[[gnu::noinline]] inline NodeRef select(const NodeRef& index, std::vector<NodeRef> entries,
                                        Kind kind = Kind::select) {
  if (index->low < 0 || index->high >= entries.size()) {
    fail<std::invalid_argument>({"the index may be from ", index->low.to_string(), " to ",
                                 index->high.to_string(), ", but the table has ", entries.size(),
                                 " entries"});
  }
  NodeRef first = entries[index->low.to_size()];
  if (index->is_constant()) return first;
  BigInt low = first->low;
  BigInt high = first->high;
  for (std::size_t i = index->low.to_size(); i <= index->high.to_size(); ++i) {
    low = std::min(low, entries[i]->low);
    high = std::max(high, entries[i]->high);
  }
  entries.insert(entries.begin(), index);
  return make_node(kind, std::move(entries), std::move(low), std::move(high));
}

[[gnu::noinline]] inline NodeRef larger(const NodeRef& x, const NodeRef& y) {
  return bounded(select(at_most(x, y), {x, y}, Kind::larger), std::max(x->low, y->low),
                 std::max(x->high, y->high));
}
[[gnu::noinline]] inline NodeRef smaller(const NodeRef& x, const NodeRef& y) {
  return bounded(select(at_most(x, y), {y, x}, Kind::smaller), std::min(x->low, y->low),
                 std::min(x->high, y->high));
}

[[gnu::noinline]] inline NodeRef all_different(std::vector<NodeRef> operands) {
  std::vector<BigInt> fixed;
  for (const NodeRef& x : operands) {
    if (x->is_constant()) fixed.push_back(x->low);
  }
  std::sort(fixed.begin(), fixed.end());
  if (std::adjacent_find(fixed.begin(), fixed.end()) != fixed.end()) return constant_node(0);
  if (operands.size() < 2 || fixed.size() == operands.size()) return constant_node(1);
  return make_node(Kind::all_different, std::move(operands));
}

}  // namespace lllsat::detail::nodes
