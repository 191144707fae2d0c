#pragma once

// Makes conditions hold. What is required outright needs no literal that stands for it, so a
// comparison becomes one linear constraint, and a relation of two listed variables a few clauses.

#include <algorithm>
#include <cstddef>
#include <map>
#include <optional>
#include <set>
#include <tuple>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/expression/translator.hpp"

namespace lllsat::detail {

// NOLINTBEGIN(misc-no-recursion): an expression is nested at most 1,000 deep
class Enforcer : public Translator {
 public:
  using Translator::Translator;

  /// Keeps a variable within its range.
  void confine(const Unknown& variable) {
    if (!variable.is_listed)
      return bound(Form::of_bits(variable.literals), variable.high - variable.low);
    if (variable.literals.size() > 2) formula().add_exactly(1, variable.literals);
  }

  /// Makes `node` equal to `wanted` wherever the literal `only_if` is true.
  [[gnu::noinline]] void enforce(const NodeRef& node, bool wanted = true, int only_if = certain) {
    const std::vector<NodeRef>& operands = node->operands;
    if (node->kind == Kind::negation) return enforce(operands[0], !wanted, only_if);
    if (!done_.emplace(node, wanted, only_if).second) return;
    if (node->kind == Kind::conjunction && wanted) {
      for (const NodeRef& operand : operands) enforce(operand, true, only_if);
    } else if (!node->listed.empty()) {
      enforce_table(*node, wanted, only_if);
    } else if (node->kind == Kind::conjunction) {
      refute_one(operands, only_if);
    } else if (const NodeRef cases = ExtremeSplitter::split(*node)) {
      enforce(cases, wanted, only_if);
    } else if (node->kind == Kind::at_least_zero) {
      bound(wanted ? form(operands[0]) : form(operands[0]).opposite(), {}, only_if);
    } else if (node->kind == Kind::zero) {
      enforce_zero(form(operands[0]), wanted, only_if);
    } else if (node->kind == Kind::all_different && wanted) {
      enforce_different(operands, only_if);
    } else {
      add_clause({-only_if, wanted ? literal(node) : -literal(node)});
    }
  }

 private:
  using Kind = ExprNode::Kind;
  // All-different takes a literal for each operand and value, up to so many.
  static constexpr std::size_t most_indicators = 100'000;

  // For each value of one variable: the other's values that it forbids, or those that it allows.
  [[gnu::noinline]] void enforce_table(const ExprNode& node, bool wanted, int only_if) {
    Evaluator evaluate{node};
    const Unknown& first = *node.listed[0];
    const std::vector<int> others =
        node.listed.size() == 2 ? node.listed[1]->literals : std::vector{certain};
    for (std::size_t i = 0; i < first.literals.size(); ++i) {
      std::vector<int> allowed{-only_if, -first.literals[i]};
      std::vector<int> forbidden;
      for (std::size_t j = 0; j < others.size(); ++j) {
        const BigInt& value =
            evaluate([&](const Unknown& each) { return each.low + (&each == &first ? i : j); });
        ((value == 1) == wanted ? allowed : forbidden).push_back(others[j]);
      }
      if (2 * forbidden.size() > allowed.size() || allowed.size() == 2) {
        add_clause(std::move(allowed));
        continue;
      }
      for (const int other : forbidden) add_clause({-only_if, -first.literals[i], -other});
    }
  }

  // One comparison, or else one table of two variables, is enforced where all the other operands
  // are true.
  [[gnu::noinline]] void refute_one(const std::vector<NodeRef>& operands, int only_if) {
    const auto compares = [](const NodeRef& operand) {
      const Kind kind = (operand->kind == Kind::negation ? operand->operands[0] : operand)->kind;
      return operand->listed.empty() && kind >= Kind::at_least_zero;
    };
    const auto is_table = [](const NodeRef& operand) { return operand->listed.size() == 2; };
    auto last = std::find_if(operands.rbegin(), operands.rend(), compares);
    if (last == operands.rend()) last = std::find_if(operands.rbegin(), last, is_table);
    std::vector<int> rest{only_if};
    for (auto each = operands.rbegin(); each != operands.rend(); ++each) {
      if (each != last) rest.push_back(literal(*each));
    }
    last != operands.rend() ? enforce(*last, false, conjunction(std::move(rest)))
                            : forbid(std::move(rest));
  }

  void forbid(std::vector<int> literals) {
    for (int& each : literals) each = -each;
    add_clause(std::move(literals));
  }

  [[gnu::noinline]] void enforce_zero(const Form& gap, bool wanted, int only_if) {
    std::optional<std::vector<int>> bits = spelling(gap);
    if (!bits && wanted) return bound(gap, 0, only_if);
    if (!bits) return bound(gap.plus(-1), {}, conjunction({only_if, is_at_least_zero(gap)}));
    for (std::size_t i = 0; wanted && i < bits->size(); ++i) add_clause({-only_if, (*bits)[i]});
    bits->push_back(only_if);
    if (!wanted) forbid(std::move(*bits));
  }

  // Each value is taken at most once. Where collisions are rare, pairs are compared instead.
  [[gnu::noinline]] void enforce_different(const std::vector<NodeRef>& operands, int only_if) {
    const std::size_t count = operands.size();
    const bool by_value = std::all_of(operands.begin(), operands.end(), [&](const NodeRef& x) {
      return x->listed.size() == 1 ||
             x->high - x->low < std::min(count * count, most_indicators / count);
    });
    std::map<BigInt, Form> takers;
    for (std::size_t i = 0; i < count; ++i) {
      for (std::size_t j = 0; !by_value && j < i; ++j)
        enforce(nodes::equal(operands[i], operands[j]), false, only_if);
      if (!by_value) continue;
      for (const auto& [value, indicator] : indicators(operands[i]))
        takers[value].add(1, indicator);
    }
    if (by_value && takers.size() < count) return add_clause({-only_if});
    const int least = takers.size() == count ? 1 : 0;
    for (const auto& entry : takers) bound(entry.second.plus(-least), 1 - least, only_if);
  }

  std::set<std::tuple<NodeRef, bool, int>> done_;
};
// NOLINTEND(misc-no-recursion)

}  // namespace lllsat::detail
