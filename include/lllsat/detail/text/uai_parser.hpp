#pragma once

// Reads the UAI competitions' models, and their evidence. A Bayesian network is the product of its
// tables, just as a Markov network is.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "lllsat/detail/text/decimal.hpp"
#include "lllsat/detail/text/projection_lines.hpp"
#include "lllsat/detail/text/scanner.hpp"
#include "lllsat/formula/cnf.hpp"

namespace lllsat::detail {

class UaiParser {
 public:
  UaiParser(Scanner& scanner, const ReadOptions& options) : scanner_(scanner), options_(options) {}

  LLLSAT_COLD Cnf parse() && {
    word("MARKOV or BAYES");
    Cnf formula;
    const std::uint64_t most = std::min<std::uint64_t>(options_.max_variables, Cnf::max_variables);
    for (std::uint64_t left = whole("the number of variables"); left > 0; --left) {
      const std::uint64_t values = whole("a variable's number of values");
      if (values == 0) scanner_.fail({"variable ", formula.categorical_count(), " has no values"});
      if (values > most - static_cast<std::uint64_t>(formula.variable_count()))
        scanner_.fail({"the limit is ", most, " values in all (max_variables, --max-variables)"});
      scanner_.charge(2 * values);
      formula.add_categorical(static_cast<int>(values));
    }
    std::vector<std::vector<std::size_t>> scopes;
    for (std::uint64_t left = whole("the number of tables"); left > 0; --left)
      scopes.push_back(read_scope(formula));
    for (std::size_t index = 0; index < scopes.size(); ++index)
      read_table(formula, index, scopes[index]);
    if (seek())
      scanner_.fail({"expected the end after the last table, found ", quote(scanner_.peek())});
    ProjectionLines{scanner_}.apply(formula, options_);
    return formula;
  }

  /// The observed values, as literals. An older form puts the number of cases first.
  LLLSAT_COLD std::vector<int> parse_evidence(const Cnf& formula) && {
    std::vector<std::pair<std::uint64_t, std::uint64_t>> numbers;  // each with its line
    while (seek()) numbers.emplace_back(whole("a whole number"), 0).second = scanner_.line();
    if (numbers.empty()) return {};
    const std::size_t first = numbers.size() % 2 == 0 ? 1 : 0;
    if ((first == 1 && numbers[0].first != 1) || numbers[first].first != (numbers.size() - 1) / 2) {
      scanner_.fail_at(numbers[0].second,
                       {"evidence is one case: the number of observed variables, and then so many "
                        "pairs of a variable and its value"});
    }
    std::vector<int> literals;
    for (std::size_t at = first + 1; at < numbers.size(); at += 2) {
      const auto [variable, line] = numbers[at];
      const std::uint64_t value = numbers[at + 1].first;
      if (variable >= formula.categorical_count())
        scanner_.fail_at(line,
                         {"the model has no variable ", variable, "; they are numbered from 0"});
      if (value >= formula.categorical(variable).size())
        scanner_.fail_at(
            line, {"variable ", variable, " has no value ", value, "; they are numbered from 0"});
      literals.push_back(formula.categorical(variable)[value]);
    }
    return literals;
  }

 private:
  bool seek() {
    while (scanner_.seek()) {
      if (!scanner_.peek().starts_with('#')) return true;
      scanner_.rest_of_line();
    }
    return false;
  }

  std::string_view word(const char* expected) {
    if (!seek()) scanner_.fail({"expected ", expected, ", but the input ends: it is cut short"});
    scanner_.charge(1);
    return scanner_.take();
  }

  std::uint64_t whole(const char* expected) {
    const std::string_view digits = word(expected);
    if (!all_digits(digits)) scanner_.fail({"expected ", expected, ", found ", quote(digits)});
    return saturated(digits);
  }

  std::vector<std::size_t> read_scope(const Cnf& formula) {
    constexpr std::uint64_t widest = 1024;  // all but a few would have one value
    std::vector<std::size_t> scope;
    scanner_.charge(Scanner::directive_cost);
    const std::uint64_t size = whole("the number of a table's variables");
    if (size > widest) scanner_.fail({"a table cannot have ", size, " variables"});
    while (scope.size() < size) {
      const std::uint64_t variable = whole("a variable of a table");
      if (variable >= formula.categorical_count())
        scanner_.fail({"the model has no variable ", variable, "; they are numbered from 0"});
      if (std::find(scope.begin(), scope.end(), variable) != scope.end())
        scanner_.fail({"a table lists variable ", variable, " twice"});
      scope.push_back(variable);
      scanner_.charge(formula.categorical(variable).size());
    }
    return scope;
  }

  void read_table(Cnf& formula, std::size_t index, const std::vector<std::size_t>& scope) {
    double needed = 1;
    for (const std::size_t variable : scope)
      needed *= static_cast<double>(formula.categorical(variable).size());
    const std::uint64_t size = whole("the number of a table's entries");
    if (static_cast<double>(size) != needed)
      scanner_.fail({"table ", index, " needs ", needed, " entries, not ", size});
    std::vector<double> weights;
    while (weights.size() < size) {
      const std::string_view text = word("an entry of a table");
      const std::optional<Decimal> number = parse_decimal(text);
      const WideFloat weight = number ? rounded(*number).value() : -1;
      if (weight.is_negative())
        scanner_.fail(
            {"expected an entry of table ", index, ", which is at least 0, found ", quote(text)});
      weights.push_back(weight.to_double());
      if (!weight.is_zero() && (weights.back() == 0 || !std::isfinite(weights.back())))
        scanner_.fail({"the entry ", quote(text), " is beyond the range of a double"});
      scanner_.charge(scope.size());
    }
    formula.add_categorical_table(scope, std::move(weights));
  }

  Scanner& scanner_;
  const ReadOptions& options_;
};

}  // namespace lllsat::detail
