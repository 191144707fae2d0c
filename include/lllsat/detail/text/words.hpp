#pragma once

// The words of DIMACS text, judged without the locale.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

// Marks code that runs once a file or once a directive, so that the compiler spends little on it.
#define LLLSAT_COLD [[gnu::cold, gnu::noinline]]

namespace lllsat::detail {

/// The most bytes in a word that is no comment.
inline constexpr std::size_t max_word = 32768;

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Control-Z is among these because DOS editors end a file with it.
constexpr bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r') || c == '\x1A'; }

constexpr bool all_digits(std::string_view word) {
  for (const char c : word) {
    if (!is_digit(c)) return false;
  }
  return !word.empty();
}

constexpr bool is_integer(std::string_view word) {
  return all_digits(word.starts_with('-') || word.starts_with('+') ? word.substr(1) : word);
}

/// The value of a string of digits, or 10^18 if it is larger.
constexpr std::uint64_t saturated(std::string_view digits) {
  constexpr std::uint64_t most = 1'000'000'000'000'000'000;
  std::uint64_t value = 0;
  for (const char c : digits) value = std::min(most, value * 10 + static_cast<unsigned>(c - '0'));
  return value;
}

/// Whether `word` is the lower-case `keyword`, in any case.
constexpr bool matches(std::string_view word, std::string_view keyword) {
  if (word.size() != keyword.size()) return false;
  for (std::size_t i = 0; i < word.size(); ++i) {
    if (word[i] != keyword[i] && word[i] != keyword[i] - ('a' - 'A')) return false;
  }
  return true;
}

/// A word as a message shows it: short, and with no byte that a terminal would act on.
LLLSAT_COLD inline std::string quote(std::string_view word) {
  constexpr std::size_t longest = 40;
  constexpr std::string_view hex = "0123456789ABCDEF";
  if (word.empty()) return "the end of the line";
  std::string shown = "'";
  for (const char c : word.substr(0, longest)) {
    const std::size_t byte = static_cast<std::uint8_t>(c);
    if (byte >= ' ' && byte <= '~') {
      shown += c;
    } else {
      shown += {'\\', 'x', hex[byte / 16], hex[byte % 16]};
    }
  }
  return shown += word.size() > longest ? "...'" : "'";
}

}  // namespace lllsat::detail
