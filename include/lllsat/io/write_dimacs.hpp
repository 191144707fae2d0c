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

namespace lllsat {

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
  line({"p cnf ", formula.variable_count(), " ", formula.clause_count() + formula.xor_count()});
  if (formula.projection()) list("c p show ", *formula.projection());
  const LiteralWeights& weights = formula.weights();
  for (const auto& [literal, weight] : weights.entries()) {
    line({"c p weight ", literal, " ", weight.to_string(17), " 0"});
    // Left out, the other literal would be read as 1 - W.
    if (!weights.entries().contains(-literal)) line({"c p weight ", -literal, " 1 0"});
  }
  const Multiplier& multiplier = formula.multiplier();
  if (multiplier.digits != "1") line({"c MUST MULTIPLY BY ", multiplier.digits});
  if (multiplier.power_of_two != 0) line({"c MUST MULTIPLY BY 2**", multiplier.power_of_two});
  for (std::size_t i = 0; i < formula.clause_count(); ++i) list("", formula.clause(i));
  for (std::size_t i = 0; i < formula.xor_count(); ++i) list("x ", formula.xor_clause(i));
  if (!pending.empty()) sink(pending);
}

}  // namespace lllsat
