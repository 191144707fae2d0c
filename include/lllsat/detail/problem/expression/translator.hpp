#pragma once

// Turns expressions into forms and literals. One of a single listed variable is tabulated, so it
// needs no helper, whatever it computes.

#include <algorithm>
#include <cstddef>
#include <map>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/expression/definitions.hpp"
#include "lllsat/detail/problem/expression/evaluator.hpp"
#include "lllsat/detail/problem/expression/extremes.hpp"

namespace lllsat::detail {

// NOLINTBEGIN(misc-no-recursion): an expression is nested at most 1,000 deep
class Translator : public Definitions {
 public:
  using Definitions::Definitions;

  [[gnu::noinline]] const Form& form(const NodeRef& node) {
    if (const auto found = forms_.find(node); found != forms_.end()) return found->second;
    Form made = translate(*node);
    return forms_[node] = std::move(made);
  }

  /// For a condition.
  int literal(const NodeRef& node) { return is_at_least_zero(form(node).plus(-1)); }

  /// For each value that `node` may have, a form that is 1 where it has it, and otherwise 0.
  [[gnu::noinline]] std::map<BigInt, Form> indicators(const NodeRef& node) {
    std::map<BigInt, Form> all;
    if (node->listed.size() == 1) {
      const std::vector<BigInt> values = Evaluator{*node}.table();
      for (std::size_t i = 0; i < values.size(); ++i)
        all[values[i]].add(1, node->listed[0]->literals[i]);
      return all;
    }
    const Form own = in_bits(node);
    for (BigInt value = node->low; value <= node->high; value = value + 1)
      all[value].add(1, is_zero(own.plus(-value)));
    return all;
  }

 private:
  using Kind = ExprNode::Kind;

  [[gnu::noinline]] Form translate(const ExprNode& node) {
    const std::vector<NodeRef>& operands = node.operands;
    if (node.is_constant()) return Form{node.low};
    if (node.listed.size() == 1) return tabulated(node);
    switch (node.kind) {
      case Kind::variable:
        return Form::of_bits(node.variable->literals).add(node.low);
      case Kind::sum: {
        Form sum;
        for (const NodeRef& operand : operands) sum.add(1, form(operand));
        return sum;
      }
      case Kind::product:
        return multiplied(operands[0], operands[1]);
      case Kind::quotient:
        return quotient(form(operands[0]), operands[1]->low);
      case Kind::bit_and:
      case Kind::bit_or:
      case Kind::bit_xor:
        return bitwise(node);
      case Kind::select:
      case Kind::larger:
      case Kind::smaller:
        return selected(node);
      default:
        return Form{}.add(1, condition(node));
    }
  }

  [[gnu::noinline]] int condition(const ExprNode& node) {
    const std::vector<NodeRef>& operands = node.operands;
    if (const NodeRef cases = ExtremeSplitter::split(node)) return literal(cases);
    if (node.kind == Kind::at_least_zero) return is_at_least_zero(form(operands[0]));
    if (node.kind == Kind::zero) return is_zero(form(operands[0]));
    if (node.kind == Kind::negation) return -literal(operands[0]);
    std::vector<int> all;
    for (std::size_t i = 0; i < operands.size(); ++i) {
      if (node.kind == Kind::conjunction) all.push_back(literal(operands[i]));
      for (std::size_t j = 0; node.kind == Kind::all_different && j < i; ++j)
        all.push_back(-literal(nodes::equal(operands[i], operands[j])));
    }
    return conjunction(std::move(all));
  }

  // Exactly one literal is true, so any value can be taken out as the constant. That is the one
  // that most have, or else the least.
  [[gnu::noinline]] static Form tabulated(const ExprNode& node) {
    const std::vector<BigInt> values = Evaluator{node}.table();
    std::vector<BigInt> sorted = values;
    std::sort(sorted.begin(), sorted.end());
    const BigInt& middle = sorted[sorted.size() / 2];
    const BigInt& base = 2 * std::count(sorted.begin(), sorted.end(), middle) > std::ssize(sorted)
                             ? middle
                             : sorted[0];
    Form form{base};
    for (std::size_t i = 0; i < values.size(); ++i)
      form.add(values[i] - base, node.listed[0]->literals[i]);
    return form;
  }

  Form in_bits(const NodeRef& node) {
    return Form::of_bits(bits(form(node).plus(-node->low), (node->high - node->low).width()))
        .add(node->low);
  }

  // A product takes a gate for each pair of terms, so a factor should have few.
  [[gnu::noinline]] Form multiplied(const NodeRef& x, const NodeRef& y) {
    if (form(x).size() < 2 || form(y).size() < 2) return product(form(x), form(y));
    const auto brief = [&](const NodeRef& node) {
      return form(node).size() > 2 * (node->high - node->low).width() ? in_bits(node) : form(node);
    };
    const Form first = brief(x);
    return product(first, brief(y));
  }

  // In two's complement, with the last standing for all higher places.
  std::vector<int> signed_bits(const NodeRef& node, std::size_t count) {
    const std::size_t width = std::max(node->low.width(), node->high.width());
    std::vector<int> all = bits(form(node).plus(node->low < 0 ? BigInt::power_of_two(width) : 0),
                                width + (node->low < 0 ? 1 : 0));
    const int sign = node->low < 0 ? -all.back() : -certain;
    all.resize(width);
    all.resize(std::max(count, width), sign);
    return all;
  }

  [[gnu::noinline]] Form bitwise(const ExprNode& node) {
    std::size_t count = 0;
    for (const NodeRef& x : node.operands)
      count = std::max({count, x->low.width() + 1, x->high.width() + 1});
    const std::vector<int> x = signed_bits(node.operands[0], count);
    const std::vector<int> y = signed_bits(node.operands[1], count);
    Form result;
    for (std::size_t place = 0; place < count; ++place) {
      const int bit = node.kind == Kind::bit_and  ? conjunction({x[place], y[place]})
                      : node.kind == Kind::bit_or ? -conjunction({-x[place], -y[place]})
                                                  : parity(x[place], y[place]);
      result.add(BigInt::power_of_two(place) * (place + 1 == count ? -1 : 1), bit);
    }
    return result;
  }

  // Each entry times its indicator. Of two, what they have in common needs no gates.
  [[gnu::noinline]] Form selected(const ExprNode& node) {
    const std::map<BigInt, Form> places = indicators(node.operands[0]);
    const auto entry = [&](const BigInt& place) {
      return form(node.operands[1 + place.to_size()]);
    };
    const Form first = entry(places.begin()->first);
    const Form base = places.size() == 2 ? first : Form{};
    Form result = base;
    for (const auto& [place, indicator] : places) {
      const Form step = entry(place).add(-1, base);
      result.add(
          1, product(step, step.size() == 0 ? indicator
                                            : Form{}.add(1, is_at_least_zero(indicator.plus(-1)))));
    }
    return result;
  }

  std::map<NodeRef, Form> forms_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace lllsat::detail
