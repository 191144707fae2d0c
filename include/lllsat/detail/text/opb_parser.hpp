#pragma once

// Reads the Pseudo-Boolean Competition's OPB, with the weight, projection and xor lines of PBCount,
// PBCounter and ApproxMCPB. A product of literals becomes an auxiliary variable.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lllsat/detail/text/opb_lexer.hpp"
#include "lllsat/detail/text/projection_lines.hpp"
#include "lllsat/detail/text/weight_lines.hpp"
#include "lllsat/formula/cnf.hpp"

namespace lllsat::detail {

class OpbParser {
 public:
  OpbParser(Scanner& scanner, const ReadOptions& options)
      : scanner_(scanner), options_(options), projection_(scanner), weights_(scanner) {}

  LLLSAT_COLD Cnf parse() && {
    while (seek()) {
      const std::string_view word = scanner_.peek();
      if (word == "w") {
        read_weight(WeightLines::Form::w_line);
      } else if (word.starts_with("min:") || word.starts_with("max:")) {
        skip_objective();
      } else if (word.starts_with("soft:") || word.starts_with('[')) {
        scanner_.fail({"this is WBO, with soft constraints, which lllsat does not read"});
      } else {
        read_constraint();
      }
    }
    finish();
    return std::move(formula_);
  }

 private:
  using Kind = OpbToken::Kind;
  // Stands for a number of that size or more.
  static constexpr std::int64_t huge = LinearConstraint::max_total;

  // Moves to the next word that is no comment.
  bool seek() {
    while (scanner_.seek()) {
      if (!scanner_.peek().starts_with('*') || !(scanner_.at_line_start() || is_between_))
        return true;
      scanner_.skip(1);
      read_comment();
      scanner_.rest_of_line();
    }
    return false;
  }

  OpbToken next() {
    if (!seek()) scanner_.fail({"the input ends inside a constraint: it is cut short"});
    is_between_ = false;
    scanner_.charge(1);
    return take_opb_token(scanner_);
  }

  [[noreturn]] LLLSAT_COLD void reject(const char* expected, const OpbToken& token) const {
    scanner_.fail({"expected ", expected, ", found ",
                   quote(token.kind == Kind::literal ? "x" + token.text : token.text)});
  }

  static std::int64_t number_of(const OpbToken& token) {
    std::int64_t size = 0;
    for (const char digit : token.text)
      size = size > huge / 10 ? huge : std::min(huge, 10 * size + (digit - '0'));
    return token.is_negative ? -size : size;
  }

  int literal_of(const OpbToken& token) {
    const std::int64_t literal = number_of(token);
    if (literal == 0) scanner_.fail({"variables are numbered from 1"});
    declare(static_cast<std::uint64_t>(std::abs(literal)));
    return static_cast<int>(literal);
  }

  void declare(std::uint64_t variables) {
    const std::uint64_t most = std::min<std::uint64_t>(options_.max_variables, Cnf::max_variables);
    if (variables > most)
      scanner_.fail({"the limit is ", most, " variables (max_variables, --max-variables)"});
    formula_.declare_variables(static_cast<int>(variables));
  }

  // In a directive a literal may be a bare number. Nothing at a word that is neither.
  std::optional<OpbToken> take_from_line() {
    if (scanner_.peek().empty()) return {};
    scanner_.charge(1);
    OpbToken token = take_opb_token(scanner_);
    return token.kind == Kind::literal || token.kind == Kind::number
               ? std::optional{std::move(token)}
               : std::nullopt;
  }

  LLLSAT_COLD void read_comment() {
    if (scanner_.peek() == "w") return read_weight(WeightLines::Form::competition);
    if (scanner_.accept("ind") || (scanner_.accept("p") && scanner_.accept("show")))
      return read_projection();
    if (scanner_.accept("xor")) return read_xor();
    if (scanner_.accept("name") && all_digits(scanner_.peek())) return read_name();
    if (scanner_.accept("#variable=") && all_digits(scanner_.peek())) {
      declare(declared_variables_ = saturated(scanner_.take()));
      if (scanner_.accept("#constraint=") && all_digits(scanner_.peek()))
        declared_constraints_ = saturated(scanner_.take());
    }
  }

  LLLSAT_COLD void read_name() {
    constexpr std::size_t longest = 1024;
    const std::uint64_t variable = saturated(scanner_.take());
    scanner_.peek();
    std::string name = scanner_.rest_of_line(longest);
    while (!name.empty() && is_blank(name.back())) name.pop_back();
    if (options_.keep_names && variable != 0 && variable <= declared_variables_)
      formula_.set_name(static_cast<int>(variable), std::move(name));
  }

  LLLSAT_COLD void read_weight(WeightLines::Form form) {
    scanner_.skip(1);
    const std::optional<OpbToken> token = take_from_line();
    if (!token && form == WeightLines::Form::competition) return;  // the comment is prose
    if (!token) scanner_.fail({"expected a literal after 'w'"});
    const int literal = literal_of(*token);
    std::string weight{scanner_.take()};
    if (weight.ends_with(';')) weight.pop_back();
    if (!parse_weight(weight))
      scanner_.fail({"expected a weight such as 0.3, 3e-1 or 3/10, found ", quote(weight)});
    weights_.add(form, literal, weight);
    scanner_.accept(";");
  }

  LLLSAT_COLD void read_projection() {
    std::optional<OpbToken> token = take_from_line();
    if (!token) return;  // the comment is prose
    std::vector<int>& shown = projection_.list(ProjectionLines::Kind::shown);
    for (; token && number_of(*token) != 0; token = take_from_line()) {
      if (token->is_negative) scanner_.fail({"a projection lists variables, not their negations"});
      shown.push_back(literal_of(*token));
    }
    if (!token) scanner_.warn({"the projection has no closing 0, so it ends here"});
  }

  LLLSAT_COLD void read_xor() {
    std::optional<OpbToken> token = take_from_line();
    if (!token) return;  // the comment is prose
    std::vector<int> literals;
    for (; token && token->kind == Kind::literal; token = take_from_line())
      literals.push_back(literal_of(*token));
    if (literals.empty() || !token || (token->text != "0" && token->text != "1"))
      scanner_.fail({"an xor lists literals such as x1, and then their parity, 0 or 1"});
    if (token->text == "0") literals[0] = -literals[0];
    formula_.add_xor(literals);
  }

  LLLSAT_COLD void skip_objective() {
    scanner_.warn({"the objective is skipped"});
    scanner_.skip(4);
    for (OpbToken token = next(); token.kind != Kind::end; token = next()) {
      if (token.kind == Kind::literal) literal_of(token);
      if (token.kind != Kind::literal && token.kind != Kind::number)
        reject("a term of the objective, or ';'", token);
    }
    is_between_ = true;
  }

  // Until `finish`, a term's literal is 0 if it is a product.
  void read_constraint() {
    LinearConstraint& constraint = constraints_.emplace_back();
    OpbToken token = next();
    std::vector<int> factors;
    while (token.kind == Kind::number) {
      const std::int64_t coefficient = number_of(token);
      factors.clear();
      for (token = next(); token.kind == Kind::literal; token = next())
        factors.push_back(literal_of(token));
      if (factors.empty()) reject("a variable such as x1 or ~x1", token);
      constraint.terms.push_back({coefficient, factors.size() == 1 ? factors[0] : 0});
      if (factors.size() == 1) continue;
      std::sort(factors.begin(), factors.end());
      scanner_.charge(Scanner::directive_cost);
      uses_.push_back(
          products_.try_emplace(factors, static_cast<int>(products_.size())).first->second);
    }
    const std::string relation = token.text;
    if (token.kind != Kind::relation || (relation != ">=" && relation != "<=" && relation != "=" &&
                                         relation != ">" && relation != "<"))
      reject("a coefficient, or one of >=, <= and =", token);
    token = next();
    if (token.kind != Kind::number) reject("a whole number for the bound", token);
    const std::int64_t bound =
        number_of(token) + (relation == ">" ? 1 : 0) - (relation == "<" ? 1 : 0);
    if (relation[0] != '<') constraint.at_least = bound;
    if (relation[0] != '>') constraint.at_most = bound;
    shrink(constraint.terms, std::abs(bound));
    if (token = next(); token.kind != Kind::end) reject("';'", token);
    is_between_ = true;
    scanner_.charge(Scanner::directive_cost);
  }

  // A coefficient that outweighs the bound and all those of the other sign decides the constraint
  // by itself, and so does any other that large. That is how one that is too long can be kept.
  void shrink(std::vector<LinearTerm>& terms, std::int64_t bound) const {
    const auto total = [&](std::int64_t sign) {
      std::int64_t sum = 0;
      for (const LinearTerm& term : terms)
        sum = std::min(huge, sum + std::max<std::int64_t>(sign * term.coefficient, 0));
      return sum;
    };
    for (const std::int64_t sign : {1, -1}) {
      if (total(1) + total(-1) < huge) return;
      const std::int64_t enough = total(-sign) + bound + 1;
      for (LinearTerm& term : terms)
        term.coefficient = sign * std::min(sign * term.coefficient, enough);
    }
    if (total(1) + total(-1) >= huge)
      scanner_.fail({"the coefficients add up to 2^61 or more in size, which lllsat cannot hold"});
  }

  LLLSAT_COLD void finish() {
    const int own = formula_.variable_count();
    if (own == 0 && constraints_.empty() && !declared_constraints_)
      scanner_.fail_at(0, {"the input has no header and no constraint"});
    if (declared_constraints_ && *declared_constraints_ != constraints_.size() &&
        *declared_constraints_ != constraints_.size() + formula_.xor_count()) {
      scanner_.warn_at(
          0, {"the header declares ", *declared_constraints_, " constraints, but ",
              constraints_.size(), " were read",
              constraints_.size() < *declared_constraints_ ? ": is the file cut short?" : ""});
    }
    if (declared_variables_ != 0 && declared_variables_ < static_cast<std::uint64_t>(own))
      scanner_.warn_at(0, {"the header declares ", declared_variables_, " variables, but variable ",
                           own, " is used; all up to it count"});
    projection_.apply(formula_, options_);
    if (weights_.has(WeightLines::Form::competition))
      scanner_.note(ReadNote::Kind::weights, 0,
                    {"weights read as '* w LIT W' (PBCount): the other literal weighs 1 - W, an "
                     "unlisted variable 1 and 1"});
    if (weights_.has(WeightLines::Form::w_line))
      scanner_.note(ReadNote::Kind::weights, 0,
                    {"weights read as 'w LIT W' (PBCounter): an unlisted literal weighs 1"});
    weights_.apply(formula_, true, WLines::plain);
    add_products(own);
    std::size_t used = 0;
    for (LinearConstraint& constraint : constraints_) {
      scanner_.poll();
      for (LinearTerm& term : constraint.terms)
        term.literal = term.literal != 0 ? term.literal : own + 1 + uses_[used++];
      formula_.add_linear(std::move(constraint));
    }
  }

  // As linear constraints, so that no weighting softens a definition.
  LLLSAT_COLD void add_products(int own) {
    declare(static_cast<std::uint64_t>(own) + products_.size());
    std::vector<int> auxiliary;
    for (const auto& [factors, number] : products_) {
      scanner_.poll();
      auxiliary.push_back(own + 1 + number);
      LinearConstraint all{.terms = {{1, auxiliary.back()}}, .at_least = 1};
      for (const int factor : factors) {
        formula_.add_linear({.terms = {{1, factor}, {1, -auxiliary.back()}}, .at_least = 1});
        all.terms.push_back({1, -factor});
      }
      formula_.add_linear(std::move(all));
    }
    formula_.set_auxiliary(std::move(auxiliary));
  }

  Scanner& scanner_;
  const ReadOptions& options_;
  ProjectionLines projection_;
  WeightLines weights_;
  Cnf formula_;
  std::vector<LinearConstraint> constraints_;
  std::map<std::vector<int>, int> products_;  // their numbers, from 0
  std::vector<int> uses_;                     // of those, in the order of the terms
  std::uint64_t declared_variables_ = 0;
  std::optional<std::uint64_t> declared_constraints_;
  bool is_between_ = true;  // two constraints, where a star can only start a comment
};

}  // namespace lllsat::detail
