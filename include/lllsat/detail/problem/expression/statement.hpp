#pragma once

// All that a Model holds: its variables and requirements, and the formula that they make.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <set>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/expression/enforcer.hpp"
#include "lllsat/detail/problem/expression/wording.hpp"

namespace lllsat::detail {

class Statement {
 public:
  [[nodiscard]] const Cnf& formula() const { return enforcer_.formula(); }
  [[nodiscard]] const std::vector<Worded>& requirements() const { return requirements_; }

  /// With `words`, one for each value, it is listed however many those are.
  [[gnu::noinline]] Worded add_variable(const std::string& name, const BigInt& low,
                                        const BigInt& high,
                                        const std::vector<std::string>& words = {}) {
    const BigInt span = high - low;
    if (span < 0)
      fail<std::invalid_argument>(
          {name, " has no values: its range is from ", low.to_string(), " to ", high.to_string()});
    if (span.width() > 64) fail<std::invalid_argument>({name, " has more than 2^64 values"});
    Unknown variable{
        name, variables_.size(), low, high, {}, span > 0 && (span < most_listed || !words.empty())};
    const auto word = [&](std::size_t i) {
      return words.empty() ? (low + i).to_string() : words[i];
    };
    if (span == 1) {
      const int literal = add_named(low == 0 && words.empty() ? name : text({name, "=", word(1)}));
      variable.literals = {-literal, literal};
    } else if (variable.is_listed) {
      for (std::size_t i = 0; i <= span; ++i)
        variable.literals.push_back(add_named(text({name, "=", word(i)})));
    } else {
      const std::string excess =
          low == 0 ? name : text({"(", name, low < 0 ? "+" : "", (-low).to_string(), ")"});
      for (std::size_t i = 0; i < span.width(); ++i)
        variable.literals.push_back(add_named(text({excess, "[", i, "]"})));
    }
    enforcer_.confine(variable);
    variables_.push_back(std::make_shared<const Unknown>(std::move(variable)));
    return worded(variable_node(variables_.back()), name);
  }

  [[gnu::noinline]] void require(const Worded& condition) {
    own_variables(condition);
    enforcer_.enforce(condition.node);
    requirements_.push_back(condition);
  }

  [[gnu::noinline]] Worded define(const std::string& name, const Worded& value) {
    own_variables(value);
    const bool is_condition = value.node->low >= 0 && value.node->high <= 1;
    Worded variable =
        add_variable(name, is_condition ? 0 : value.node->low, is_condition ? 1 : value.node->high);
    definitions_.push_back(nodes::equal(variable.node, value.node));
    enforcer_.enforce(definitions_.back());
    return variable;
  }

  /// `factor` is at least 0.
  [[gnu::noinline]] void weigh(const Worded& condition, const WideFloat& factor) {
    const ExprNode& node = *condition.node;
    if (factor.is_zero()) return require(prefix(nodes::negate(condition.node), "!", condition));
    std::vector<std::size_t> own = own_variables(condition);
    Cnf& cnf = enforcer_.formula();
    const auto scale = [&](int literal) {
      cnf.set_weight(literal, cnf.weights().literal_weight(literal) * factor);
    };
    if (node.listed.size() == 1) {
      const std::vector<BigInt> holds = Evaluator{node}.table();
      for (std::size_t i = 0; i < holds.size(); ++i) {
        if (holds[i] == 1) scale(node.listed[0]->literals[i]);
      }
      return;
    }
    // Only a variable that samples hold can have a weight.
    const int meaning = enforcer_.literal(condition.node);
    const int flag = add_named(condition.text);
    enforcer_.add_clause({-flag, meaning});
    enforcer_.add_clause({flag, -meaning});
    scale(flag);
    flags_.emplace_back(flag, std::move(own));
  }

  /// A stage also holds the weighted conditions that are settled by its end.
  [[nodiscard, gnu::noinline]] std::vector<std::vector<int>> stages(
      const std::vector<std::vector<Worded>>& lists) const {
    std::vector<std::vector<int>> stages;
    std::set<std::size_t> drawn;
    for (const std::vector<Worded>& list : lists) {
      std::vector<int>& stage = stages.emplace_back();
      for (const Worded& each : list) {
        const std::vector<std::size_t> own = own_variables(each);
        if (own.size() > 1 || (own.size() == 1 && each.text != variables_[own[0]]->name))
          fail<std::invalid_argument>(
              {"a stage lists variables, so name ", each.text, " with Model::define first"});
        for (const std::size_t number : own) {
          drawn.insert(number);
          for (const int literal : variables_[number]->literals) stage.push_back(std::abs(literal));
        }
      }
      for (const auto& [flag, own] : flags_) {
        if (std::all_of(own.begin(), own.end(),
                        [&](std::size_t number) { return drawn.contains(number); }))
          stage.push_back(flag);
      }
    }
    return stages;
  }

  /// A formula that has a solution just if these requirements can all be met.
  [[nodiscard, gnu::noinline]] Cnf formula_of(std::span<const std::size_t> numbers) const {
    Enforcer some{formula().variable_count()};
    for (const auto& variable : variables_) some.confine(*variable);
    for (const NodeRef& definition : definitions_) some.enforce(definition);
    for (const std::size_t number : numbers) some.enforce(requirements_[number].node);
    return std::move(some.formula());
  }

 private:
  // Up to so many values get a literal each, which makes tables and all-different cheap.
  static constexpr int most_listed = 64;

  int add_named(const std::string& name) {
    Cnf& cnf = enforcer_.formula();
    cnf.declare_variables(cnf.variable_count() + 1);
    cnf.set_name(cnf.variable_count(), name);
    return cnf.variable_count();
  }

  // Their numbers. Throws if one is another model's.
  // NOLINTNEXTLINE(modernize-use-nodiscard): some callers want only the check
  std::vector<std::size_t> own_variables(const Worded& expression) const {
    std::vector<std::size_t> numbers;
    const Evaluator all{*expression.node};
    for (const Unknown* variable : all.variables()) {
      if (variable->number >= variables_.size() || variables_[variable->number].get() != variable)
        fail<std::invalid_argument>({variable->name, " is a variable of another model"});
      numbers.push_back(variable->number);
    }
    return numbers;
  }

  Enforcer enforcer_{0};
  std::vector<std::shared_ptr<const Unknown>> variables_;
  std::vector<NodeRef> definitions_;
  std::vector<Worded> requirements_;
  std::vector<std::pair<int, std::vector<std::size_t>>> flags_;  // each with the variables it reads
};

}  // namespace lllsat::detail
