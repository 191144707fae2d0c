#pragma once

// Short ways to write a DIMACS file and to see what the reader made of it.

#include <cstddef>
#include <string>
#include <string_view>

#include "lllsat/io/dimacs.hpp"
#include "lllsat/io/write_dimacs.hpp"
#include "support/reference.hpp"

namespace reading {

/// " / " separates lines.
inline std::string lines(std::string text) {
  for (std::size_t at = 0; (at = text.find(" / ", at)) != std::string::npos;) {
    text.replace(at, 3, 1, '\n');
  }
  return text;
}

/// By enumeration, without the whole-number multiplier.
inline double count_of(const std::string& text, const lllsat::ReadOptions& options = {}) {
  return reference::total(reference::enumerate(lllsat::parse_dimacs(lines(text), options)));
}

inline std::string notes_of(const std::string& text) {
  std::string notes;
  lllsat::parse_dimacs(lines(text),
                       {.note = [&](const lllsat::ReadNote& note) { notes += note.message; }});
  return notes;
}

inline std::string written(const lllsat::Cnf& formula) {
  std::string text;
  lllsat::write_dimacs(formula, [&](std::string_view bytes) { text += bytes; });
  return text;
}

}  // namespace reading
