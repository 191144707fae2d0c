#pragma once

// A directive with a slip in it reads as a comment, and the count then changes in silence.

#include <algorithm>
#include <array>
#include <cstddef>
#include <numeric>
#include <string>
#include <string_view>
#include <vector>

#include "lllsat/detail/text/words.hpp"

namespace lllsat::detail {

/// The fewest letters to add, drop or change, to turn one word into the other.
LLLSAT_COLD inline std::size_t edit_distance(std::string_view from, std::string_view to) {
  std::vector<std::size_t> row(to.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : from) {
    std::size_t diagonal = row[0]++;
    for (std::size_t i = 1; i < row.size(); ++i) {
      const std::size_t changed = diagonal + (letter == to[i - 1] ? 0 : 1);
      diagonal = row[i];
      row[i] = std::min({changed, row[i] + 1, row[i - 1] + 1});
    }
  }
  return row.back();
}

/// The directive that `comment`, less its `c`, nearly is: much the same letters, and then numbers
/// alone. Empty if there is none.
LLLSAT_COLD inline std::string_view nearest_directive(std::string_view comment) {
  struct Spelling {
    std::string_view letters;
    std::string_view directive;
  };
  static constexpr auto spellings =
      std::to_array<Spelling>({{"ind", "c ind"},
                               {"inds", "c ind"},
                               {"indep", "c ind"},
                               {"independent", "c ind"},
                               {"pshow", "c p show"},
                               {"vp", "c p show"},
                               {"projection", "c p show"},
                               {"poptshow", "c p optshow"},
                               {"pexist", "c p exist"},
                               {"pweight", "c p weight"},
                               {"w", "c p weight"},
                               {"weights", "c weights"},
                               {"mustmultiplyby", "c MUST MULTIPLY BY"},
                               {"multiplyby", "c MUST MULTIPLY BY"}});
  constexpr std::size_t letters_per_slip = 5;  // shorter words are too like others
  const std::size_t numbers = comment.find_first_of("0123456789");
  if (numbers == std::string_view::npos ||
      comment.find_first_not_of("0123456789 \t\r+-*^/.,eE]", numbers) != std::string_view::npos)
    return {};
  std::string letters;
  for (const char c : comment.substr(0, numbers)) {
    const auto lower = static_cast<char>(c | ' ');
    if (lower >= 'a' && lower <= 'z') letters += lower;
  }
  for (const auto& [spelling, directive] : spellings) {
    const std::size_t slips = spelling.size() / letters_per_slip;
    if (letters.size() <= spelling.size() + slips && letters.size() + slips >= spelling.size() &&
        edit_distance(letters, spelling) <= slips)
      return directive;
  }
  return {};
}

}  // namespace lllsat::detail
