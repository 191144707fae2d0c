#pragma once

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "lllsat/model/functions.hpp"

namespace lllsat {

/// A variable that is one of a list of values, such as strings or an enumeration's.
template <class Value>
class ChoiceExpr : public Expr {
 public:
  /// For Model::choice.
  ChoiceExpr(const IntExpr& index, std::vector<Value> values)
      : Expr(index), values_(std::make_shared<const std::vector<Value>>(std::move(values))) {}

  [[nodiscard]] IntExpr index() const { return IntExpr{internals()}; }  ///< in the list, from 0
  [[nodiscard]] const std::vector<Value>& values() const { return *values_; }  ///< the list

  /// Throws std::invalid_argument if `value` is not in the list.
  [[nodiscard]] BoolExpr operator==(const Value& value) const {
    return compared("==", is(value), word(value));
  }
  /// The same.
  [[nodiscard]] BoolExpr operator!=(const Value& value) const {
    return compared("!=", !is(value), word(value));
  }
  /// Compares the values, so the lists may differ.
  [[nodiscard]] BoolExpr operator==(const ChoiceExpr& other) const {
    return compared("==", is(other), other.text());
  }
  /// The same.
  [[nodiscard]] BoolExpr operator!=(const ChoiceExpr& other) const {
    return compared("!=", !is(other), other.text());
  }

  /// A value as text: itself if it is a string, and otherwise its place in the list.
  [[nodiscard]] std::string word(const Value& value) const {
    if constexpr (std::convertible_to<Value, std::string_view>) return std::string{value};
    return detail::text({"#", place_of(value)});
  }

 private:
  [[nodiscard]] std::size_t place_of(const Value& value) const {
    return static_cast<std::size_t>(std::find(values().begin(), values().end(), value) -
                                    values().begin());
  }

  [[nodiscard]] BoolExpr is(const Value& value) const {
    if (place_of(value) == values().size())
      detail::fail<std::invalid_argument>({text(), " has no such value as ", word(value)});
    return index() == place_of(value);
  }

  [[nodiscard]] BoolExpr is(const ChoiceExpr& other) const {
    std::vector<std::size_t> places;
    for (const Value& value : other.values()) places.push_back(place_of(value));
    return index() == lookup(places, other.index());
  }

  [[nodiscard]] BoolExpr compared(std::string_view symbol, const BoolExpr& condition,
                                  const std::string& other) const {
    return BoolExpr{detail::worded(condition.internals().node,
                                   detail::text({text(), " ", symbol, " ", other}),
                                   detail::Binding::comparison)};
  }

  std::shared_ptr<const std::vector<Value>> values_;
};

}  // namespace lllsat
