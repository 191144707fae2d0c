#pragma once

#include <cstddef>
#include <functional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/detail/text/text_decoder.hpp"
#include "lllsat/io/byte_source.hpp"
#include "lllsat/io/read_options.hpp"

namespace lllsat {

/// Hands over each line of a text that may be saved in any way that `read_dimacs` takes, as UTF-8
/// and without its line end. It does not wait for the next line, so it can hold a dialogue. Bad
/// input throws ReadError, under `name`.
inline void read_text_lines(const ByteSource& source, const std::string& name,
                            const std::function<void(const std::string&)>& take) {
  constexpr std::size_t longest = std::size_t{1} << 30U;  // ends a stream that has no line ends
  detail::TextDecoder decoder{source, name, true};
  std::vector<char> block(65536);
  std::string line;
  char last = 0;
  for (std::size_t got = 0; (got = decoder.read(block)) != 0;) {
    for (const char c : std::span{block}.first(got)) {
      const bool completes_pair = std::exchange(last, c) == '\r' && c == '\n';
      if (completes_pair) continue;
      c == '\n' || c == '\r' ? take(std::exchange(line, {})) : line.push_back(c);
    }
    if (line.size() > longest) throw ReadError(name, 0, "a line is over 1 GiB long");
  }
  // DOS editors end a file with Control-Z.
  if (line.ends_with('\x1A')) line.pop_back();
  if (!line.empty()) take(line);
}

}  // namespace lllsat
