#pragma once

// The tokens of OPB, between which blanks are optional.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "lllsat/detail/text/scanner.hpp"

namespace lllsat::detail {

struct OpbToken {
  enum class Kind : std::uint8_t { number, literal, relation, end, other };

  Kind kind = Kind::other;
  bool is_negative = false;  ///< of a number or a literal
  std::string text{};        ///< the digits of those, or else the token
};

/// The scanner stands at a word.
[[gnu::noinline]] inline OpbToken take_opb_token(Scanner& scanner) {
  using Kind = OpbToken::Kind;
  const std::string_view word = scanner.peek();
  const auto take = [&](std::size_t first, std::size_t last, Kind kind, bool is_negative) {
    OpbToken token{kind, is_negative, std::string{word.substr(first, last - first)}};
    scanner.skip(last);
    return token;
  };
  if (word[0] == ';') return take(0, 1, Kind::end, false);
  // The competition allows these two signs in Unicode.
  for (const auto& [sign, plain] : {std::pair{"\xE2\x89\xA5", ">="}, {"\xE2\x89\xA4", "<="}}) {
    if (!word.starts_with(sign)) continue;
    scanner.skip(3);
    return {Kind::relation, false, plain};
  }
  if (const std::size_t size = std::min(word.find_first_not_of("<>=!"), word.size()); size > 0)
    return take(0, size, Kind::relation, false);

  // The format of 2005 has a star between a coefficient and its variable. PBCounter writes x-2.
  std::size_t at = word.starts_with('*') ? 1 : 0;
  const auto accept = [&](char c) {
    const bool is_next = word.substr(at).starts_with(c);
    if (is_next) ++at;
    return is_next;
  };
  const bool has_tilde = accept('~');
  const bool is_literal = accept('x');
  const bool has_minus = accept('-');
  if (!is_literal && !has_minus) accept('+');
  const std::size_t first = at;
  while (at < word.size() && is_digit(word[at])) ++at;
  const bool ends_well =
      at == word.size() ||
      std::string_view{"+-*~;<>=!\xE2"}.find(word[at]) != std::string_view::npos ||
      (!is_literal && word[at] == 'x');
  if (at == first || !ends_well || (has_tilde && !is_literal))
    return take(0, word.size(), Kind::other, false);
  return take(first, at, is_literal ? Kind::literal : Kind::number, has_tilde != has_minus);
}

}  // namespace lllsat::detail
