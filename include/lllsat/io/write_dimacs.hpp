#pragma once

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/problem/lower.hpp"
#include "lllsat/detail/problem/shown.hpp"
#include "lllsat/detail/support/text.hpp"
#include "lllsat/detail/text/decimal.hpp"
#include "lllsat/detail/text/line_sink.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/byte_sink.hpp"

namespace lllsat {
namespace detail {

/// The digits that were read, if the float lost some.
inline std::string weight_text(const Cnf& formula, int literal, const WideFloat& weight) {
  const Numeral* const written = formula.written_weight(literal);
  return written != nullptr && !written->complement ? to_text(*written) : weight.to_string(17);
}

/// Whether the weight of `literal` is 1 - W, for the W that is written for its negation.
inline bool is_implied_complement(const Cnf& formula, int literal) {
  const Numeral* const own = formula.written_weight(literal);
  const Numeral* const other = formula.written_weight(-literal);
  return own != nullptr && other != nullptr && own->complement && own->has_fraction_of(*other);
}

/// With no needless zero, and no exponent inside a fraction, which other readers refuse.
LLLSAT_COLD inline std::optional<std::string> plain_text(Numeral number) {
  for (Decimal* part : {&number.top, &number.bottom}) {
    std::string& digits = part->digits;
    digits.erase(0, std::min(digits.find_first_not_of('0'), digits.size() - 1));
    for (; digits.size() > 1 && digits.back() == '0'; ++part->exponent) digits.pop_back();
  }
  if (number.rounded.is_zero()) return "0";
  number.top.exponent -= std::exchange(number.bottom.exponent, 0);
  const auto tens = static_cast<std::size_t>(std::abs(number.top.exponent));
  if (tens > (number.bottom == Decimal{} ? max_decimal_exponent : max_word / 4)) return {};
  if (number.bottom != Decimal{})
    (std::exchange(number.top.exponent, 0) > 0 ? number.top : number.bottom)
        .digits.append(tens, '0');
  return to_text(number);
}

/// The numbers of the lines `c MUST MULTIPLY BY`. Ganak heeds only the last line, and no power, so
/// it is one plain number unless that would be too long to read back.
LLLSAT_COLD inline std::vector<std::string> multiplier_texts(const Cnf& formula) {
  const Multiplier& multiplier = formula.multiplier();
  const std::string factor = weight_text(formula, factor_key, formula.factor());
  const std::size_t most_digits = multiplier.digits.size() + multiplier.power_of_two / 3 + 1;
  if (most_digits >= max_word)
    return {factor, multiplier.digits, text({"2**", multiplier.power_of_two})};

  std::string whole = "1";
  for (auto bit = static_cast<unsigned>(std::bit_width(multiplier.power_of_two)); bit-- > 0;)
    whole = product(product(whole, whole), (multiplier.power_of_two >> bit) % 2 == 1 ? "2" : "1");
  whole = product(whole, multiplier.digits);
  if (formula.factor() == 1 && formula.written_weight(factor_key) == nullptr) return {whole};

  std::optional<Numeral> all = parse_weight(factor);
  if (all) all = product(*all, *parse_weight(whole));
  // A plain one is read back as a float, so it is written as that would be.
  if (all && all->is_plain()) all = parse_weight(all->rounded.value().to_string(17));
  if (const auto joined = all ? plain_text(*all) : std::nullopt) return {*joined};
  return {factor, whole};
}

/// With a blank after it. A whole number is written as one, which is all that MaxSAT solvers read.
inline std::string clause_weight_text(double weight) {
  const bool is_whole = weight == std::floor(weight) && weight < 0x1p63;
  return (is_whole ? std::to_string(static_cast<std::int64_t>(weight))
                   : WideFloat{weight}.to_string(17)) +
         ' ';
}

/// Clauses for the formula's linear constraints and circuit, with helpers after its own variables.
LLLSAT_COLD inline Problem clauses_for_sums(const Cnf& formula) {
  Cnf sums{formula.variable_count()};
  for (const LinearConstraint& constraint : formula.linear_constraints())
    sums.add_linear(constraint);
  sums.hold_circuit(formula.held_circuit());
  return lower(sums, {});
}

/// What follows the real part of a weight, or of the factor. It is empty for a real formula.
inline std::string imaginary_text(const Cnf& formula, int literal) {
  const auto found = formula.imaginary_parts().find(literal);
  if (found == formula.imaginary_parts().end()) return {};
  const Numeral& part = found->second;
  const std::string digits =
      part.top.digits.empty() ? part.rounded.value().to_string(17) : to_text(part);
  return (digits.starts_with('-') ? digits : '+' + digits) + 'i';
}

/// The lines of the projection, the weights and the multiplier. With helpers there may be more
/// `variables` than the formula has.
LLLSAT_COLD inline void write_directives(const Cnf& formula, std::size_t variables, LineSink& out) {
  const std::vector<int> shown = shown_variables(formula);
  if (formula.is_complex()) out.line({"c t amc-complex"});
  if (formula.projection() || shown.size() < variables) out.list("c p show ", shown);
  if (formula.projection() && !formula.determined().empty())
    out.list("c p optshow ", formula.determined());
  const LiteralWeights& weights = formula.weights();
  for (const auto& [literal, weight] : weights.entries()) {
    if (is_implied_complement(formula, literal)) continue;
    out.line({"c p weight ", literal, " ", weight_text(formula, literal, weight),
              imaginary_text(formula, literal), " 0"});
    // Left out, the other literal would be read as 1 - W.
    if (!weights.entries().contains(-literal)) out.line({"c p weight ", -literal, " 1 0"});
  }
  std::vector<std::string> numbers = multiplier_texts(formula);
  const auto imaginary = formula.imaginary_parts().find(factor_key);
  if (imaginary != formula.imaginary_parts().end() && !imaginary->second.rounded.is_zero()) {
    numbers = {
        formula.multiplier().digits, text({"2**", formula.multiplier().power_of_two}),
        weight_text(formula, factor_key, formula.factor()) + imaginary_text(formula, factor_key)};
  }
  for (const std::string& number : numbers) {
    if (number != "1" && number != "2**0") out.line({"c MUST MULTIPLY BY ", number, " 0"});
  }
}

}  // namespace detail

/// Writes a formula in the Model Counting Competition's dialect, which `read_dimacs` reads back.
/// One with cardinality constraints is written as KNF, and one with soft clauses as MaxSAT's WCNF.
/// A linear constraint becomes clauses, with helper variables that are projected away. Throws
/// std::invalid_argument for a table.
inline void write_dimacs(const Cnf& formula, const ByteSink& sink) {
  if (!formula.tables().empty()) throw std::invalid_argument("DIMACS has no tables");
  const detail::Problem sums = detail::clauses_for_sums(formula);
  double top = 1;
  for (std::size_t i = 0; i < formula.soft_clause_count(); ++i)
    top = std::max(top, 2 * std::ceil(formula.soft_clause(i).weight));
  const std::string hard = formula.soft_clause_count() != 0 ||
                                   (formula.are_clauses_hard() && !formula.held_circuit().circuit)
                               ? detail::clause_weight_text(top)
                               : "";

  detail::LineSink out{sink};
  out.names("c ", formula);
  out.line({!hard.empty()                      ? "p wcnf "
            : formula.cardinality_count() == 0 ? "p cnf "
                                               : "p knf ",
            sums.variables, " ",
            formula.clause_count() + sums.clauses.size() + formula.soft_clause_count() +
                formula.xor_count() + formula.cardinality_count(),
            hard.empty() ? "" : " ", hard.substr(0, hard.size() - 1)});
  detail::write_directives(formula, sums.variables, out);
  for (std::size_t i = 0; i < formula.clause_count(); ++i) out.list(hard, formula.clause(i));
  for (std::size_t i = 0; i < sums.clauses.size(); ++i) {
    out << hard;
    for (const detail::Literal literal : sums.clauses[i])
      out << std::to_string(literal.to_dimacs()) << " ";
    out.line({"0"});
  }
  for (std::size_t i = 0; i < formula.soft_clause_count(); ++i)
    out.list(detail::clause_weight_text(formula.soft_clause(i).weight),
             formula.soft_clause(i).literals);
  for (std::size_t i = 0; i < formula.xor_count(); ++i) out.list("x ", formula.xor_clause(i));
  for (std::size_t i = 0; i < formula.cardinality_count(); ++i)
    out.list(detail::text({"k ", formula.cardinality(i).at_least, " "}),
             formula.cardinality(i).literals);
  out.flush();
}

}  // namespace lllsat
