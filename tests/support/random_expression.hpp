#pragma once

// Seeded random expressions of a Model, each beside a function that works it out with GMP.

#include <gmpxx.h>

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <random>
#include <set>
#include <string>
#include <vector>

#include "lllsat/model/model.hpp"

class RandomExpressions {  // NOLINTBEGIN(misc-no-recursion): to a given depth
 public:
  using Point = std::vector<mpz_class>;  ///< a value for each variable
  template <class Expression>
  struct Both {
    Expression expression;
    std::function<mpz_class(const Point&)> value;
  };
  using Number = Both<lllsat::IntExpr>;
  using Condition = Both<lllsat::BoolExpr>;

  /// The variables have at most a few thousand points. One in three models has a variable of more
  /// than 64 values, and one in five a range or constants that need most of 64 bits.
  explicit RandomExpressions(unsigned seed) : random_(seed), is_huge_(seed % 5 == 4) {
    const bool has_wide = seed % 3 == 0;
    for (int i = has_wide ? 2 : 4; i > 0; --i) add_variable(between(1, 6));
    if (has_wide) add_variable(between(65, 140));
  }

  lllsat::Model model;
  std::vector<lllsat::IntExpr> variables;
  std::vector<Point> points{{}};

  std::int64_t between(std::int64_t low, std::int64_t high) {
    return low + static_cast<std::int64_t>(random_() % static_cast<std::uint64_t>(high - low + 1));
  }

  Number number(int depth) {
    if (depth == 0) return leaf();
    const Number x = number(depth - 1);
    const Number y = number(static_cast<int>(between(0, depth - 1)));
    const auto pair = [&](const lllsat::IntExpr& made, auto operation) -> Number {
      return {made,
              [=](const Point& at) -> mpz_class { return operation(x.value(at), y.value(at)); }};
    };
    using Big = const mpz_class&;
    const lllsat::IntExpr& a = x.expression;
    const lllsat::IntExpr& b = y.expression;
    switch (between(0, 11)) {
      case 0:
        return pair(a + b, std::plus<mpz_class>{});
      case 1:
        return pair(a - b, std::minus<mpz_class>{});
      case 2:
        return pair(a * b, std::multiplies<mpz_class>{});
      case 3:
        return pair(a & b, std::bit_and<mpz_class>{});
      case 4:
        return pair(a | b, std::bit_or<mpz_class>{});
      case 5:
        return pair(a ^ b, std::bit_xor<mpz_class>{});
      case 6:
        return pair(lllsat::min_of({a, b}), [](Big p, Big q) { return std::min(p, q); });
      case 7:
        return pair(lllsat::max_of({a, b}), [](Big p, Big q) { return std::max(p, q); });
      case 8:
        return chosen(x, y, depth);
      default:
        return by_constant(x);
    }
  }

  Condition condition(int depth) {
    const std::int64_t kind = between(0, depth < 2 ? 6 : 11);
    if (kind < 7) return comparison(kind, depth);
    const Condition x = condition(depth - 1);
    const Condition y = condition(depth - 1);
    const auto pair = [&](const lllsat::BoolExpr& made, auto operation) -> Condition {
      return {made, [=](const Point& at) -> mpz_class {
                return operation(x.value(at) != 0, y.value(at) != 0) ? 1 : 0;
              }};
    };
    const lllsat::BoolExpr& a = x.expression;
    const lllsat::BoolExpr& b = y.expression;
    if (kind == 7) return pair(a && b, std::logical_and{});
    if (kind == 8) return pair(a || b, std::logical_or{});
    if (kind == 9) return pair(implies(a, b), std::less_equal{});
    if (kind == 10) return pair(a == b, std::equal_to{});
    return pair(!lllsat::any_holds({a, b}), [](bool p, bool q) { return !p && !q; });
  }

 private:
  static mpz_class big(std::int64_t value) { return mpz_class{std::to_string(value)}; }

  std::int64_t constant() {
    return between(-9, 9) * (is_huge_ && between(0, 2) == 0 ? 999'999'999'999'999'989 : 1);
  }

  void add_variable(std::int64_t size) {
    const std::string name = "x" + std::to_string(variables.size());
    const std::int64_t low = constant();
    const std::int64_t step = size < 7 ? between(1, 3) : 1;
    std::vector<std::int64_t> values{low};
    while (std::ssize(values) < size) values.push_back(values.back() + step);
    variables.push_back(step == 1 ? model.integer(name, low, values.back())
                                  : model.choice(name, values));
    std::vector<Point> longer;
    for (const Point& point : points) {
      for (const std::int64_t value : values) longer.emplace_back(point).push_back(big(value));
    }
    points = longer;
  }

  Number leaf() {
    const auto index = static_cast<std::size_t>(between(0, std::ssize(variables)));
    if (index < variables.size())
      return {variables[index], [=](const Point& at) { return at[index]; }};
    const std::int64_t value = constant();
    return {value, [=](const Point&) { return big(value); }};
  }

  Number chosen(const Number& x, const Number& y, int depth) {
    const Condition first = condition(depth - 1);
    if (between(0, 1) == 0) {
      return {if_then_else(first.expression, x.expression, y.expression),
              [=](const Point& at) { return (first.value(at) != 0 ? x : y).value(at); }};
    }
    const Condition second = condition(depth - 1);
    return {lllsat::lookup({x.expression, 7, y.expression},
                           lllsat::count_of({first.expression, second.expression})),
            [=](const Point& at) {
              const mpz_class index = first.value(at) + second.value(at);
              return index == 1 ? mpz_class{7} : (index == 0 ? x : y).value(at);
            }};
  }

  Number by_constant(const Number& x) {
    const auto one = [&](const lllsat::IntExpr& made, auto operation) -> Number {
      return {made, [=](const Point& at) -> mpz_class { return operation(x.value(at)); }};
    };
    using Big = const mpz_class&;
    const lllsat::IntExpr& a = x.expression;
    const std::int64_t size = between(1, 8);
    const std::int64_t by = between(0, 3) == 0 ? -size : size;
    const auto places = static_cast<unsigned>(size % 4);
    const auto floor = [=](Big p) {
      mpz_class quotient;
      mpz_fdiv_q(quotient.get_mpz_t(), p.get_mpz_t(), big(by).get_mpz_t());
      return quotient;
    };
    switch (between(0, 7)) {
      case 0:
        return one(a / by, [=](Big p) -> mpz_class { return p / big(by); });
      case 1:
        return one(a % by, [=](Big p) -> mpz_class { return p % big(by); });
      case 2:
        return one(floor_div(a, by), floor);
      case 3:
        return one(floor_mod(a, by), [=](Big p) -> mpz_class { return p - floor(p) * big(by); });
      case 4:
        return one(a << places, [=](Big p) -> mpz_class { return p << places; });
      case 5:
        return one(a >> places, [=](Big p) -> mpz_class { return p >> places; });
      case 6:
        return one(~a, [](Big p) -> mpz_class { return ~p; });
      default:
        return one(abs_of(a), [](Big p) -> mpz_class { return abs(p); });
    }
  }

  Condition comparison(std::int64_t kind, int depth) {
    const Number x = number(depth);
    const Number y = number(static_cast<int>(between(0, depth)));
    const auto pair = [&](const lllsat::BoolExpr& made, auto operation) -> Condition {
      return {made, [=](const Point& at) -> mpz_class {
                return operation(x.value(at), y.value(at)) ? 1 : 0;
              }};
    };
    const lllsat::IntExpr& a = x.expression;
    const lllsat::IntExpr& b = y.expression;
    if (kind == 0) return pair(a < b, std::less{});
    if (kind == 1) return pair(a <= b, std::less_equal{});
    if (kind == 2) return pair(a > b, std::greater{});
    if (kind == 3) return pair(a >= b, std::greater_equal{});
    if (kind == 4) return pair(a == b, std::equal_to{});
    if (kind == 5) return pair(a != b, std::not_equal_to{});
    const Number z = leaf();
    return {lllsat::all_different({a, b, z.expression}), [=](const Point& at) -> mpz_class {
              return std::set{x.value(at), y.value(at), z.value(at)}.size() == 3 ? 1 : 0;
            }};
  }

  std::mt19937_64 random_;
  bool is_huge_;
};
// NOLINTEND(misc-no-recursion)
