// Any bytes are read or refused with a ReadError. The block scanner and the word-by-word path
// agree, and a formula survives being written and read again.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "lllsat/io/dimacs.hpp"
#include "lllsat/io/packed.hpp"
#include "lllsat/io/write_dimacs.hpp"

namespace {

/// Serves the `last` bytes of `text` in pieces of `size`.
lllsat::ByteSource pieces_of(std::string_view text, std::size_t last, std::size_t size) {
  return [text, last, size](std::span<char> into) mutable {
    const std::size_t got =
        text.copy(into.data(), text.size() > last ? std::min(text.size() - last, into.size())
                                                  : std::min(size, into.size()));
    text.remove_prefix(got);
    return got;
  };
}

std::string written(const lllsat::Cnf& formula) {
  std::string text;
  lllsat::write_dimacs(formula, [&](std::string_view bytes) { text += bytes; });
  return text;
}

/// The formula or the error, after any warnings.
std::string transcript(const lllsat::ByteSource& source) {
  std::string text;
  try {
    const auto note = [&](const lllsat::ReadNote& each) { text += each.message; };
    const lllsat::Cnf formula = lllsat::read_dimacs(source, {.max_variables = 2000, .note = note});
    text += written(formula);
  } catch (const lllsat::ReadError& error) {
    text += error.what();
  }
  return text;
}

std::optional<lllsat::Cnf> unweighted(std::string_view text) {
  try {
    lllsat::Cnf formula = lllsat::parse_dimacs(text, {.max_variables = 2000});
    if (!formula.tables().empty()) return std::nullopt;  // DIMACS has none
    formula.clear_weights();
    return formula;
  } catch (const lllsat::ReadError&) {
    return std::nullopt;
  }
}

std::size_t packed_samples(std::string_view text) {
  try {
    return lllsat::read_packed(pieces_of(text, text.size(), 7)).size();
  } catch (const lllsat::ReadError&) {
    return 0;
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string text{data, data + size};
  if (const auto formula = unweighted(text)) {
    if (written(lllsat::parse_dimacs(written(*formula))) != written(*formula)) std::abort();
  }
  if (packed_samples(text) > size / 8) std::abort();

  // The first block is always read whole. Past it, single bytes never reach the block scanner.
  const std::string padded = "cc" + std::string(8189, ' ') + '\n' + text;
  if (transcript(pieces_of(padded, size, 1)) != transcript(pieces_of(padded, size, 4096)))
    std::abort();
  return 0;
}
