#pragma once

// A name comes from a comment and may hold any bytes. These make it safe where it is shown.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "lllsat/formula/cnf.hpp"

namespace lllsat {
namespace detail {

/// Bytes above ASCII count, since they are letters in most encodings.
constexpr bool starts_name(char c) {
  return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || c == '_' ||
         static_cast<std::uint8_t>(c) >= 0x80;
}

constexpr bool is_control(char c) { return static_cast<std::uint8_t>(c) < ' ' || c == '\x7F'; }

/// In double quotes, with a backslash or a second quote before each quote inside.
inline std::string in_quotes(std::string_view name, char escape) {
  std::string shown{'"'};
  for (const char c : name) {
    if (c == '"' || c == escape) shown += escape;
    shown += is_control(c) ? ' ' : c;
  }
  return shown += '"';
}

/// Whether a spreadsheet would take `name` for a formula, a number, a truth value or a date.
inline bool is_converted(std::string_view name) {
  std::string word{' '};
  for (std::size_t i = 0; i < name.size() && starts_name(name[i]); ++i) {
    word += static_cast<char>(static_cast<std::uint8_t>(name[i]) | 0x20U);
  }
  constexpr std::string_view special =
      "  true false jan january feb february mar march apr april may jun june jul july aug august "
      "sep sept september oct october nov november dec december ";
  return special.find(word += ' ') != std::string_view::npos;
}

/// A cell of the CSV header. A leading apostrophe tells a spreadsheet that the cell is text. One
/// that splits on semicolons ignores our quotes, so what follows each is a cell too.
inline std::string csv_label(const Cnf& formula, int variable) {
  std::string name{formula.name(variable)};
  if (name.empty()) return std::to_string(variable);
  for (std::size_t cell = 0; cell < name.size(); ++cell) {
    if ((cell == 0 || name[cell - 1] == ';') && is_converted(std::string_view{name}.substr(cell)))
      name.insert(cell, 1, '\'');
  }
  return in_quotes(name, '"');
}

}  // namespace detail

/// A variable as one word of a line: its name, in double quotes if it could be taken for a number,
/// a sign or several names, or else its number.
inline std::string label(const Cnf& formula, int variable) {
  const std::string_view name = formula.name(variable);
  if (name.empty()) return std::to_string(variable);
  bool plain = detail::starts_name(name[0]);
  for (const char c : name) plain = plain && !detail::is_control(c);
  plain = plain && name.find_first_of(" \",;") == std::string_view::npos;
  return plain ? std::string{name} : detail::in_quotes(name, '\\');
}

}  // namespace lllsat
