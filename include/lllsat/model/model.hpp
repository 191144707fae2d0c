#pragma once

#include <algorithm>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/expression/statement.hpp"
#include "lllsat/detail/problem/weights.hpp"
#include "lllsat/model/choice.hpp"

namespace lllsat {

/// A range of values, and the weight that they share.
struct WeightedRange {
  std::int64_t low = 0;   ///< the first value
  std::int64_t high = 0;  ///< and the last
  double weight = 1;      ///< at least 0
};

/// A problem in terms of integers and conditions. A solution is a value for each of its variables;
/// helper variables never change a count or a law. Misuse throws std::invalid_argument and changes
/// nothing. A copy shares the variables that it had so far.
class Model {
 public:
  /// Names are for display.
  BoolExpr boolean(const std::string& name) {
    return BoolExpr{statement_.add_variable(name, 0, 1)};
  }

  /// From `low` to `high`, both included. There may be up to 2^64 values.
  template <class Low, class High>
  IntExpr integer(const std::string& name, Low low, High high) {
    constexpr bool are_whole = std::integral<Low> && std::integral<High>;
    static_assert(are_whole, "lllsat: the bounds of an integer must be whole constants");
    if constexpr (are_whole) return IntExpr{statement_.add_variable(name, low, high)};
    return {};
  }

  /// One of a list of distinct values. Of integers it gives an IntExpr, and otherwise a ChoiceExpr.
  template <class Value>
  auto choice(const std::string& name, std::vector<Value> values) {
    if (values.empty())
      detail::fail<std::invalid_argument>({name, " has no values: its list is empty"});
    const ChoiceExpr<Value> list{0, values};
    std::vector<std::string> words;
    for (auto each = values.begin(); each != values.end(); ++each) {
      if constexpr (std::integral<Value>) {
        words.push_back(IntExpr{Value{*each}}.text());
      } else {
        words.push_back(list.word(*each));
      }
      if (std::find(values.begin(), each, *each) != each)
        detail::fail<std::invalid_argument>({name, " lists ", words.back(), " twice"});
    }
    const IntExpr index{statement_.add_variable(name, 0, values.size() - 1, words)};
    if constexpr (std::integral<Value>) {
      return IntExpr{detail::worded(lookup(values, index).internals().node, name)};
    } else {
      return ChoiceExpr<Value>{index, std::move(values)};
    }
  }
  /// The same, from a list in braces. String literals become std::string.
  template <class Value>
  auto choice(const std::string& name, std::initializer_list<Value> values) {
    using Kept = std::conditional_t<std::same_as<Value, const char*>, std::string, Value>;
    return choice(name, std::vector<Kept>(values.begin(), values.end()));
  }

  /// A new variable that always equals an expression. It adds no solutions, and it can be assumed,
  /// be a stage, or have its marginals read.
  template <detail::AnyExpr Value>
  Value define(const std::string& name, const Value& value) {
    return Value{statement_.define(name, value.internals())};
  }

  /// Every solution meets `condition`. A conflict calls it by `label`, or else by its text.
  void require(const BoolExpr& condition, const std::string& label = {}) {
    statement_.require({condition.internals().node, label.empty() ? condition.text() : label});
  }

  /// A solution that meets `condition` weighs `factor` times as much. A factor of 0 forbids it.
  void weigh(const BoolExpr& condition, double factor) {
    statement_.weigh(condition.internals(), checked(factor));
  }

  /// A soft requirement: a solution that breaks it weighs e^-`weight` times as much.
  void prefer(const BoolExpr& condition, double weight = 1) {
    statement_.weigh((!condition).internals(), detail::violation_of(checked(weight)));
  }

  /// Holds `x` to some disjoint ranges, and spreads each one's weight evenly over its values, as
  /// SystemVerilog's `dist` does with `:/`.
  void distribute(const IntExpr& x, std::vector<WeightedRange> ranges) {
    std::sort(ranges.begin(), ranges.end(),
              [](const auto& one, const auto& other) { return one.low < other.low; });
    std::vector<BoolExpr> cases;
    for (std::size_t i = 0; i < ranges.size(); ++i) {
      const auto [low, high, weight] = ranges[i];
      if (low > high || (i > 0 && low <= ranges[i - 1].high)) {
        detail::fail<std::invalid_argument>({"the range from ", std::to_string(low), " to ",
                                             std::to_string(high),
                                             low > high ? " is empty" : " overlaps another"});
      }
      checked(weight);
      cases.push_back(in_range(x, low, high));
    }
    require(any_holds(cases), detail::text({"the distribution of ", x.text()}));
    for (std::size_t i = 0; i < ranges.size(); ++i) {
      const std::uint64_t span =
          static_cast<std::uint64_t>(ranges[i].high) - static_cast<std::uint64_t>(ranges[i].low);
      statement_.weigh(cases[i].internals(),
                       WideFloat{ranges[i].weight} / (static_cast<double>(span) + 1));
    }
  }

  /// For Options::stages: lists of variables to draw first, as in `stages({{flag}, {a, b}})`. A
  /// weight counts in the first stage that settles its condition.
  [[nodiscard]] std::vector<std::vector<int>> stages(
      const std::vector<std::vector<Expr>>& lists) const {
    std::vector<std::vector<detail::Worded>> all;
    all.reserve(lists.size());
    for (const std::vector<Expr>& list : lists) all.push_back(detail::items_of<Expr>(list));
    return statement_.stages(all);
  }

  /// Its Boolean variables are named as `fast`, `size=64`, or `(a+7)[3]` for a bit of a + 7.
  [[nodiscard]] const Cnf& formula() const { return statement_.formula(); }
  /// So that whatever takes a formula takes a model.
  operator const Cnf&() const { return formula(); }  // NOLINT(google-explicit-constructor)

  [[nodiscard]] const detail::Statement& internals() const {
    return statement_;
  }  ///< for the library

 private:
  static double checked(double weight) {
    if (!(weight >= 0) || !std::isfinite(weight))
      detail::fail<std::invalid_argument>({"a weight must be finite and at least 0, not ", weight});
    return weight;
  }

  detail::Statement statement_;
};

}  // namespace lllsat
