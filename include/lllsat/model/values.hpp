#pragma once

// Reads results in terms of a model's expressions.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <limits>
#include <stdexcept>
#include <vector>

#include "lllsat/model/choice.hpp"
#include "lllsat/result/results.hpp"

namespace lllsat {
namespace detail {

template <std::integral Integer>
Integer narrowed(const BigInt& value, const Expr& expression) {
  if (value < std::numeric_limits<Integer>::min() || value > std::numeric_limits<Integer>::max())
    fail<std::out_of_range>(
        {expression.text(), " is ", value.to_string(), ", which the type asked for cannot hold"});
  return static_cast<Integer>(value.to_int64());
}

[[gnu::noinline]] inline BigInt value_in(const Expr& expression, SampleView sample) {
  const ExprNode& node = *expression.internals().node;
  if (node.variable) return node.variable->value_in(sample);
  return Evaluator{node}([&](const Unknown& variable) { return variable.value_in(sample); });
}

}  // namespace detail

/// The value of any expression in a sample of its model. Throws std::out_of_range if it does not
/// fit an `Integer`.
template <std::integral Integer = std::int64_t, std::same_as<IntExpr> Number>
Integer value_of(const Number& expression, SampleView sample) {
  return detail::narrowed<Integer>(detail::value_in(expression, sample), expression);
}

/// Whether a condition holds in a sample of its model.
inline bool value_of(const BoolExpr& condition, SampleView sample) {
  return detail::value_in(condition, sample) == 1;
}

/// The value of a choice in a sample of its model.
template <class Value>
Value value_of(const ChoiceExpr<Value>& choice, SampleView sample) {
  return choice.values()[detail::value_in(choice, sample).to_size()];
}

/// The value of an expression in each sample. It is quicker than `value_of` for each.
template <std::integral Integer = std::int64_t>
std::vector<Integer> values_of(const IntExpr& expression, const SampleSet& samples) {
  detail::Evaluator evaluate{*expression.internals().node};
  std::vector<Integer> values;
  values.reserve(samples.size());
  for (const SampleView sample : samples) {
    values.push_back(detail::narrowed<Integer>(
        evaluate([&](const detail::Unknown& variable) { return variable.value_in(sample); }),
        expression));
  }
  return values;
}

/// The chance of a condition on one Boolean, choice or integer of at most 64 values. Any other
/// needs Model::define first, and throws std::invalid_argument, as does a result that is no answer.
[[gnu::noinline]] inline double probability_of(const BoolExpr& condition,
                                               const MarginalsResult& result) {
  const detail::ExprNode& node = *condition.internals().node;
  if (!result.answered())
    detail::fail<std::invalid_argument>({"there are no marginals: ", result.reason});
  if (node.is_constant()) return node.low == 1 ? 1 : 0;
  if (node.listed.size() != 1)
    detail::fail<std::invalid_argument>({"marginals do not give the chance of ", condition.text(),
                                         "; name it with Model::define first"});
  const std::vector<detail::BigInt> holds = detail::Evaluator{node}.table();
  WideFloat chance;
  for (std::size_t i = 0; i < holds.size(); ++i) {
    const int literal = node.listed[0]->literals[i];
    const auto found =
        std::lower_bound(result.marginals.begin(), result.marginals.end(), std::abs(literal),
                         [](const Marginal& each, int wanted) { return each.variable < wanted; });
    if (found == result.marginals.end() || found->variable != std::abs(literal))
      detail::fail<std::out_of_range>(
          {"the marginals are not of the model that has ", node.listed[0]->name});
    const Chances& both =
        result.chances[static_cast<std::size_t>(found - result.marginals.begin())];
    if (holds[i] == 1) chance = chance + (literal > 0 ? both.when_true : both.when_false);
  }
  return std::min(chance.to_double(), 1.0);
}

}  // namespace lllsat
