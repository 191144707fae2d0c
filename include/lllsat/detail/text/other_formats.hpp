#pragma once

// Formats that users bring and that lllsat does not read, so that a refusal can name them.

#include <array>
#include <string_view>

#include "lllsat/detail/text/words.hpp"

namespace lllsat::detail {

/// The format in which a line starts with `word`, or nothing.
LLLSAT_COLD inline std::string_view format_with_first_word(std::string_view word) {
  struct Mark {
    std::string_view start;  // of the word, and a blank stands for its end
    std::string_view format;
  };
  static constexpr auto marks = std::to_array<Mark>({{"(set-", "SMT-LIB"},
                                                     {"(declare-", "SMT-LIB"},
                                                     {"(define-", "SMT-LIB"},
                                                     {"(assert", "SMT-LIB"},
                                                     {"aag ", "AIGER"},
                                                     {"aig ", "AIGER"},
                                                     {"features ", "UVL"},
                                                     {"namespace ", "UVL"},
                                                     {"imports ", "UVL"},
                                                     {"sdd ", "an SDD"},
                                                     {".model ", "BLIF"},
                                                     {"INPUT(", "ISCAS bench"},
                                                     {"module ", "Verilog"},
                                                     {"var ", "MiniZinc"},
                                                     {"<", "XML or HTML"},
                                                     {"{", "JSON"}});
  for (const auto& [start, format] : marks) {
    if (start.ends_with(' ') ? word == start.substr(0, start.size() - 1) : word.starts_with(start))
      return format;
  }
  return {};
}

}  // namespace lllsat::detail
