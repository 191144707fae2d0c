#pragma once

// Tells the formats that lllsat reads apart, by their first lines.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "lllsat/detail/text/words.hpp"

namespace lllsat::detail {

enum class Format : std::uint8_t { dimacs, opb, uai, nnf };

/// Takes the next word off `text`.
inline std::string_view take_word(std::string_view& text) {
  while (!text.empty() && is_blank(text[0])) text.remove_prefix(1);
  const auto size =
      static_cast<std::size_t>(std::find_if(text.begin(), text.end(), is_blank) - text.begin());
  const std::string_view word = text.substr(0, size);
  text.remove_prefix(size);
  return word;
}

/// DIMACS may have any title above its header, so a line of its own decides for it.
LLLSAT_COLD inline Format recognise(std::string_view start) {
  std::string_view first_line;  // that is no comment
  bool has_comment = false;     // as DIMACS and circuits write them
  for (std::string_view rest = start; !rest.empty();) {
    const std::string_view line = rest.substr(0, rest.find('\n'));
    rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    std::string_view words = line;
    const std::string_view word = take_word(words);
    if (matches(word, "p")) return Format::dimacs;
    has_comment = has_comment || matches(word, "c");
    if (first_line.empty() && !word.empty() && word[0] != '#' && !matches(word, "c"))
      first_line = line;
  }
  const std::string_view first = take_word(first_line);
  const bool is_node = first.size() == 1 && first.find_first_of("oatf") == 0;
  if ((is_node || matches(first, "nnf")) &&
      first_line.find_first_of("0123456789") != std::string_view::npos &&
      std::all_of(first_line.begin(), first_line.end(),
                  [](char c) { return is_digit(c) || is_blank(c); }))
    return Format::nnf;
  if (has_comment) return Format::dimacs;
  if (matches(first, "markov") || matches(first, "bayes")) return Format::uai;
  if (first.starts_with('*') || first.starts_with("min:") || first.starts_with("max:"))
    return Format::opb;
  // A term is a number and then a variable, with or without a blank between.
  std::string_view variable =
      first.substr(std::min(first.find_first_not_of("+-0123456789*"), first.size()));
  if (variable.size() == first.size() && first != "w") return Format::dimacs;
  if (variable.empty() || first == "w") variable = take_word(first_line);
  const bool is_term = variable.starts_with('x') || variable.starts_with("~x");
  return is_term && variable.size() > 1 ? Format::opb : Format::dimacs;
}

}  // namespace lllsat::detail
