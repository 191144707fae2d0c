#pragma once

// The ways in which files write a complex weight.

#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "lllsat/detail/text/decimal.hpp"

namespace lllsat::detail {

/// Each part is a word that `parse_weight` takes. A real weight has no imaginary one.
struct WeightText {
  std::string real;
  std::string imaginary{};
};

/// Reads `a+bi`, `bi` or `(a,b)`, perhaps with `j` for `i`, and with blanks beside a sign or a
/// comma.
LLLSAT_COLD inline std::optional<WeightText> parse_complex(std::span<const std::string> words) {
  std::string all;
  for (const std::string& word : words) {
    const auto is_mark = [](char c) {
      return std::string_view{"+-,()"}.find(c) != std::string_view::npos;
    };
    if (!all.empty() && !is_mark(all.back()) && !is_mark(word[0]) && word != "i") return {};
    all += word;
  }
  WeightText parts;
  if (const std::size_t comma = all.find(',');
      all.starts_with('(') && all.ends_with(')') && comma != std::string::npos) {
    parts = {all.substr(1, comma - 1), all.substr(comma + 1, all.size() - comma - 2)};
  } else if (all.find_last_of("iIjJ") + 1 == all.size() && !all.empty()) {
    all.resize(all.size() -
               (std::string_view{all}.substr(0, all.size() - 1).ends_with('*') ? 2 : 1));
    // The parts meet at the first sign that follows a digit or a point.
    std::size_t cut = all.find_first_of("+-", 1);
    while (cut != std::string::npos && !is_digit(all[cut - 1]) && all[cut - 1] != '.')
      cut = all.find_first_of("+-", cut + 1);
    parts = cut == std::string::npos ? WeightText{"0", all}
                                     : WeightText{all.substr(0, cut), all.substr(cut)};
    if (parts.imaginary.starts_with('+')) parts.imaginary.erase(0, 1);
    if (parts.imaginary.empty() || parts.imaginary == "-") parts.imaginary += '1';
  }
  if (!parse_weight(parts.real) || !parse_weight(parts.imaginary)) return {};
  return parts;
}

}  // namespace lllsat::detail
