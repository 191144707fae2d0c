#pragma once

// What expressions can say beyond the operators. A list is any range, or a list in braces.

#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <stdexcept>
#include <string_view>
#include <utility>
#include <vector>

#include "lllsat/model/operators.hpp"

namespace lllsat {
namespace detail {

/// The items of a list, each as an `Item`.
template <class Item, class List>
std::vector<Worded> items_of(const List& list) {
  std::vector<Worded> items;
  // NOLINTNEXTLINE(performance-inefficient-vector-operation): a range need not know its size
  for (const auto& item : list) items.push_back(Item{item}.internals());
  return items;
}

inline std::vector<NodeRef> nodes_of(const std::vector<Worded>& items) {
  std::vector<NodeRef> all;
  all.reserve(items.size());
  for (const Worded& item : items) all.push_back(item.node);
  return all;
}

/// Joins the items in pairs, so that the tree is shallow.
[[gnu::noinline]] inline Worded extreme(Operation operation, std::string_view name,
                                        const std::vector<Worded>& items) {
  if (items.empty()) fail<std::invalid_argument>({name, " needs at least one item"});
  std::vector<NodeRef> all = nodes_of(items);
  for (std::size_t next = 0; next + 1 < all.size(); next += 2)
    all.push_back(operation(all[next], all[next + 1]));
  return called(all.back(), name, items);
}

}  // namespace detail

/// False only where `premise` holds and `conclusion` does not.
inline BoolExpr implies(const BoolExpr& premise, const BoolExpr& conclusion) {
  return BoolExpr{detail::called((!premise || conclusion).internals().node, "implies",
                                 {premise.internals(), conclusion.internals()})};
}

/// `then` where the condition holds, and `otherwise` elsewhere. Of two conditions it is a
/// condition.
template <detail::Operand X, detail::Operand Y>
detail::CommonExpr<X, Y> if_then_else(const BoolExpr& condition, const X& then,
                                      const Y& otherwise) {
  using Result = detail::CommonExpr<X, Y>;
  const std::vector items{condition.internals(), Result{then}.internals(),
                          Result{otherwise}.internals()};
  if constexpr (std::same_as<Result, BoolExpr>) {
    return Result{
        detail::called((implies(condition, then) && (condition || otherwise)).internals().node,
                       "if_then_else", items)};
  } else {
    return Result{
        detail::called(detail::nodes::select(items[0].node, {items[2].node, items[1].node}),
                       "if_then_else", items)};
  }
}

/// Whether `x` is from `low` to `high`.
inline BoolExpr in_range(const IntExpr& x, const IntExpr& low, const IntExpr& high) {
  return BoolExpr{detail::called((low <= x && x <= high).internals().node, "in_range",
                                 {x.internals(), low.internals(), high.internals()})};
}

/// The size of `x`.
inline IntExpr abs_of(const IntExpr& x) {
  const detail::NodeRef& node = x.internals().node;
  const detail::NodeRef size = detail::nodes::larger(node, detail::nodes::minus(node));
  return IntExpr{
      detail::called(detail::nodes::bounded(size, 0, size->high), "abs_of", {x.internals()})};
}

/// The quotient by a constant, rounded down as in Python.
template <class Constant>
IntExpr floor_div(const IntExpr& x, const Constant& divisor) {
  const detail::BigInt by = detail::constant_of(divisor);
  return IntExpr{detail::called(detail::nodes::floor_quotient(x.internals().node, by), "floor_div",
                                {x.internals(), detail::number(by)})};
}

/// What that leaves, which has the sign of the divisor.
template <class Constant>
IntExpr floor_mod(const IntExpr& x, const Constant& divisor) {
  const detail::BigInt by = detail::constant_of(divisor);
  return IntExpr{detail::called(detail::nodes::floor_remainder(x.internals().node, by), "floor_mod",
                                {x.internals(), detail::number(by)})};
}

/// The sum of a list.
template <class List = std::initializer_list<IntExpr>>
IntExpr sum_of(const List& list) {
  const auto items = detail::items_of<IntExpr>(list);
  return IntExpr{
      detail::called(detail::nodes::gather(detail::ExprNode::Kind::sum, detail::nodes_of(items)),
                     "sum_of", items)};
}

/// How many conditions of a list hold.
template <class List = std::initializer_list<BoolExpr>>
IntExpr count_of(const List& list) {
  const auto items = detail::items_of<BoolExpr>(list);
  return IntExpr{
      detail::called(detail::nodes::gather(detail::ExprNode::Kind::sum, detail::nodes_of(items)),
                     "count_of", items)};
}

/// Whether every condition of a list holds.
template <class List = std::initializer_list<BoolExpr>>
BoolExpr all_hold(const List& list) {
  const auto items = detail::items_of<BoolExpr>(list);
  return BoolExpr{detail::called(
      detail::nodes::gather(detail::ExprNode::Kind::conjunction, detail::nodes_of(items)),
      "all_hold", items)};
}

/// Whether some condition of a list holds.
template <class List = std::initializer_list<BoolExpr>>
BoolExpr any_holds(const List& list) {
  const auto items = detail::items_of<BoolExpr>(list);
  std::vector<detail::NodeRef> all = detail::nodes_of(items);
  for (detail::NodeRef& each : all) each = detail::nodes::negate(each);
  return BoolExpr{detail::called(detail::nodes::negate(detail::nodes::gather(
                                     detail::ExprNode::Kind::conjunction, std::move(all))),
                                 "any_holds", items)};
}

/// The least of a list, which must not be empty.
template <class List = std::initializer_list<IntExpr>>
IntExpr min_of(const List& list) {
  return IntExpr{
      detail::extreme(detail::nodes::smaller, "min_of", detail::items_of<IntExpr>(list))};
}

/// The greatest of a list, which must not be empty.
template <class List = std::initializer_list<IntExpr>>
IntExpr max_of(const List& list) {
  return IntExpr{detail::extreme(detail::nodes::larger, "max_of", detail::items_of<IntExpr>(list))};
}

/// Whether no two of a list are equal.
template <class List = std::initializer_list<IntExpr>>
BoolExpr all_different(const List& list) {
  const auto items = detail::items_of<IntExpr>(list);
  return BoolExpr{detail::called(detail::nodes::all_different(detail::nodes_of(items)),
                                 "all_different", items)};
}

/// Entry number `index` of a list of constants or expressions, counted from 0. Throws
/// std::invalid_argument if the bounds of `index` reach outside the list.
template <class List = std::initializer_list<IntExpr>>
IntExpr lookup(const List& table, const IntExpr& index) {
  auto items = detail::items_of<IntExpr>(table);
  detail::NodeRef entry = detail::nodes::select(index.internals().node, detail::nodes_of(items));
  items.push_back(index.internals());
  return IntExpr{detail::called(std::move(entry), "lookup", items)};
}

}  // namespace lllsat
