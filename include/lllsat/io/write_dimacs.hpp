#pragma once

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdlib>
#include <initializer_list>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/support/text.hpp"
#include "lllsat/detail/text/decimal.hpp"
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

}  // namespace detail

/// Writes a formula in the Model Counting Competition's dialect, which `read_dimacs` reads back.
/// One with cardinality constraints is written as KNF.
inline void write_dimacs(const Cnf& formula, const ByteSink& sink) {
  std::string pending;
  const auto end_line = [&] {
    pending += '\n';
    if (pending.size() < 65536) return;
    sink(pending);
    pending.clear();
  };
  const auto line = [&](std::initializer_list<detail::Piece> pieces) {
    pending += detail::text(pieces);
    end_line();
  };
  const auto list = [&](std::string_view start, std::span<const int> literals) {
    pending += start;
    for (const int literal : literals) (pending += std::to_string(literal)) += ' ';
    pending += '0';
    end_line();
  };

  for (int variable = 1; variable <= formula.variable_count(); ++variable) {
    std::string name{formula.name(variable)};
    for (char& c : name) c = c == '\n' || c == '\r' ? ' ' : c;
    if (!name.empty()) line({"c ", variable, " ", name});
  }
  line({formula.cardinality_count() == 0 ? "p cnf " : "p knf ", formula.variable_count(), " ",
        formula.clause_count() + formula.xor_count() + formula.cardinality_count()});
  if (formula.projection()) list("c p show ", *formula.projection());
  if (formula.projection() && !formula.determined().empty())
    list("c p optshow ", formula.determined());
  const LiteralWeights& weights = formula.weights();
  for (const auto& [literal, weight] : weights.entries()) {
    if (detail::is_implied_complement(formula, literal)) continue;
    line({"c p weight ", literal, " ", detail::weight_text(formula, literal, weight), " 0"});
    // Left out, the other literal would be read as 1 - W.
    if (!weights.entries().contains(-literal)) line({"c p weight ", -literal, " 1 0"});
  }
  for (const std::string& number : detail::multiplier_texts(formula)) {
    if (number != "1") line({"c MUST MULTIPLY BY ", number, " 0"});
  }
  for (std::size_t i = 0; i < formula.clause_count(); ++i) list("", formula.clause(i));
  for (std::size_t i = 0; i < formula.xor_count(); ++i) list("x ", formula.xor_clause(i));
  for (std::size_t i = 0; i < formula.cardinality_count(); ++i)
    list(detail::text({"k ", formula.cardinality(i).at_least, " "}),
         formula.cardinality(i).literals);
  if (!pending.empty()) sink(pending);
}

}  // namespace lllsat
