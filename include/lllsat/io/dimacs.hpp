#pragma once

// Reads DIMACS CNF with its projection, weight, xor, multiplier and name lines:
// docs/read-and-write-files.md. Bad input throws ReadError, and a triggered stop token throws
// ReadCancelled.

#include <concepts>
#include <iosfwd>
#include <string>
#include <string_view>

#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/byte_source.hpp"
#include "lllsat/io/read_options.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/detail/text/dimacs_parser.hpp"
#endif

namespace lllsat {
namespace detail {

inline std::string input_name(const ReadOptions& options, const std::string& otherwise = "input") {
  return options.name.empty() ? otherwise : options.name;
}

LLLSAT_ENTRY Cnf read_named(const ByteSource& source, const ReadOptions& options,
                            const std::string& name)
    LLLSAT_BODY({ return DimacsParser(source, options, name).parse(); });

}  // namespace detail

/// Reads from any source of bytes, such as a decompressor.
inline Cnf read_dimacs(const ByteSource& source, const ReadOptions& options = {}) {
  return detail::read_named(source, options, detail::input_name(options));
}

/// Reads the file at `path`.
LLLSAT_ENTRY Cnf read_dimacs(std::string_view path, const ReadOptions& options = {}) LLLSAT_BODY({
  const std::string file{path};
  return detail::read_named(detail::file_source(file), options, detail::input_name(options, file));
});

/// The same for a std::filesystem::path.
template <class Path>
  requires requires(const Path& path) {
    { path.string() } -> std::convertible_to<std::string>;
  }
Cnf read_dimacs(const Path& path, const ReadOptions& options = {}) {
  return read_dimacs(std::string_view{path.string()}, options);
}

/// Reads a std::istream to its end.
template <class Traits>
Cnf read_dimacs(std::basic_istream<char, Traits>& stream, const ReadOptions& options = {}) {
  return read_dimacs(detail::stream_source(stream, detail::input_name(options)), options);
}

/// The same, from a temporary stream.
template <class Traits>
Cnf read_dimacs(std::basic_istream<char, Traits>&& stream, const ReadOptions& options = {}) {
  return read_dimacs(stream, options);
}

/// Reads DIMACS held in memory.
inline Cnf parse_dimacs(std::string_view text, const ReadOptions& options = {}) {
  return read_dimacs(detail::text_source(text), options);
}

}  // namespace lllsat
