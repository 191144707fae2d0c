#pragma once

#include <cstddef>
#include <cstdlib>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>

#include "lllsat/core/text.hpp"
#include "lllsat/core/wide_float.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/byte_sink.hpp"
#include "lllsat/io/decimal.hpp"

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

}  // namespace detail

/// Writes a formula in the Model Counting Competition's dialect, which `read_dimacs` reads back.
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
  line({"p cnf ", formula.variable_count(), " ",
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
  if (formula.factor() != 1 || formula.written_weight(detail::factor_key) != nullptr) {
    line({"c MUST MULTIPLY BY ",
          detail::weight_text(formula, detail::factor_key, formula.factor())});
  }
  const Multiplier& multiplier = formula.multiplier();
  if (multiplier.digits != "1") line({"c MUST MULTIPLY BY ", multiplier.digits});
  if (multiplier.power_of_two != 0) line({"c MUST MULTIPLY BY 2**", multiplier.power_of_two});
  for (std::size_t i = 0; i < formula.clause_count(); ++i) list("", formula.clause(i));
  for (std::size_t i = 0; i < formula.xor_count(); ++i) list("x ", formula.xor_clause(i));
  for (std::size_t i = 0; i < formula.cardinality_count(); ++i)
    list(detail::text({"k ", formula.cardinality(i).at_least, " "}),
         formula.cardinality(i).literals);
  if (!pending.empty()) sink(pending);
}

}  // namespace lllsat
