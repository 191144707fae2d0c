#pragma once

// The expressions of a Model. They are values that never change, and are cheap to copy.

#include <algorithm>
#include <concepts>
#include <cstddef>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/expression/enforcer.hpp"
#include "lllsat/detail/problem/expression/wording.hpp"

namespace lllsat {
namespace detail {

template <class>
inline constexpr bool is_right_use = false;

/// The literals that are all true just where `condition` is.
[[gnu::noinline]] inline std::vector<int> literals_for(const Worded& condition) {
  int variables = 1;
  const Evaluator all{*condition.node};
  for (const Unknown* variable : all.variables())
    variables = std::max(variables, variable->literals.back());
  Enforcer trial{variables};
  trial.enforce(condition.node);
  const Cnf& formula = trial.formula();
  bool are_units = formula.variable_count() == variables && formula.linear_constraints().empty();
  std::vector<int> literals;
  for (std::size_t i = 0; i < formula.clause_count(); ++i) {
    if (formula.clause(i).empty()) return {1, -1};
    are_units = are_units && formula.clause(i).size() == 1;
    literals.push_back(formula.clause(i)[0]);
  }
  if (!are_units)
    fail<std::invalid_argument>({condition.text,
                                 " does not just fix or exclude values, so it cannot be assumed; "
                                 "name it with Model::define first"});
  return literals;
}

}  // namespace detail

/// What IntExpr, BoolExpr and ChoiceExpr have in common.
class Expr {
 public:
  explicit Expr(detail::Worded internals)
      : internals_(std::move(internals)) {}  ///< for the library

  /// As it was written, but shortened if it is long.
  [[nodiscard]] const std::string& text() const { return internals_.text; }
  [[nodiscard]] const detail::Worded& internals() const { return internals_; }  ///< for the library

  /// Fails to compile.
  template <class Misuse = void>
  explicit operator bool() const {
    static_assert(detail::is_right_use<Misuse>,
                  "lllsat: an expression has no value until it is sampled; use implies, "
                  "if_then_else or value_of");
    return false;
  }

 private:
  detail::Worded internals_;
};

class IntExpr;

/// A condition.
class BoolExpr : public Expr {
 public:
  using Expr::Expr;
  /// A constant.
  template <std::same_as<bool> Bool>
  explicit(false) BoolExpr(Bool value)
      : Expr({detail::constant_node(value), value ? "true" : "false"}) {}
  /// Fails to compile.
  template <std::same_as<IntExpr> Number>
  explicit(false) BoolExpr(const Number& number) : Expr(number) {
    static_assert(detail::is_right_use<Number>,
                  "lllsat: a number is no condition; compare it, as in x != 0");
  }

  /// As assumptions, for Options and for the calls of Sampler and Counter. Throws
  /// std::invalid_argument unless it is a conjunction of: Booleans, conditions on one choice or one
  /// integer of at most 64 values, and equalities of a variable and a constant.
  operator std::vector<int>() const {  // NOLINT(google-explicit-constructor): as said
    return detail::literals_for(internals());
  }
};

/// An integer. Its arithmetic never wraps.
class IntExpr : public Expr {
 public:
  using Expr::Expr;
  /// A constant.
  template <std::integral Integer = int>
  explicit(false) IntExpr(Integer value = 0) : Expr(detail::number(value)) {}
  /// 1 where the condition holds, and otherwise 0.
  template <std::same_as<BoolExpr> Bool>
  explicit(false) IntExpr(const Bool& condition) : Expr(condition) {}
  /// Fails to compile.
  template <std::floating_point Real>
  explicit(false) IntExpr(Real /*value*/) : IntExpr(0) {
    static_assert(detail::is_right_use<Real>,
                  "lllsat: a model has only integers; scale the constants to whole numbers");
  }
};

}  // namespace lllsat
