#pragma once

// The UAI competitions' forms of results.

#include <array>
#include <charconv>
#include <cstddef>
#include <stdexcept>
#include <string>
#include <vector>

#include "lllsat/detail/text/line_sink.hpp"
#include "lllsat/result/categorical.hpp"

namespace lllsat {
namespace detail {

/// The digits that rounding mostly leaves of an exact result.
inline std::string uai_number(double value) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), value,
                                       std::chars_format::general, 12)
                             .ptr};
}

}  // namespace detail

/// Writes `PR`, and log10 of the count. Throws std::invalid_argument unless that is known, and is
/// at least 0.
inline void write_uai_pr(const CountResult& result, const ByteSink& sink) {
  if (result.guarantee == Guarantee::none || result.value.is_negative())
    throw std::invalid_argument("the form PR needs a count that is known, and is at least 0");
  sink("PR\n" + detail::uai_number(result.value.log10()) + '\n');
}

/// Writes `MAR`, the number of categorical variables, and for each its number of values and their
/// chances. A formula that has none gets its Boolean variables instead. Throws
/// std::invalid_argument unless the result is an answer.
inline void write_uai_mar(const Cnf& formula, const MarginalsResult& result, const ByteSink& sink) {
  if (!result.answered())
    throw std::invalid_argument("the form MAR needs marginals that are known");
  const bool is_boolean = formula.categorical_count() == 0;
  const std::vector<std::size_t> shown = shown_categoricals(formula);
  detail::LineSink out{sink};
  out << "MAR\n" << std::to_string(is_boolean ? result.chances.size() : shown.size());
  for (const std::size_t variable : shown) {
    out << " " << std::to_string(formula.categorical(variable).size());
    for (const Marginal& each : categorical_marginals(formula, variable, result))
      out << " " << detail::uai_number(each.probability);
  }
  for (std::size_t i = 0; is_boolean && i < result.chances.size(); ++i)
    out << " 2 " << detail::uai_number(result.chances[i].when_false.to_double()) << " "
        << detail::uai_number(result.chances[i].when_true.to_double());
  out.line({});
  out.flush();
}

}  // namespace lllsat
