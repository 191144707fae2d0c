#pragma once

// Reads DIMACS and its dialects, MaxSAT's WCNF, OPB, UAI and circuits, each known by its content:
// docs/read-and-write-files.md. Bad input throws ReadError, and a triggered stop token throws
// ReadCancelled.

#include <concepts>
#include <iosfwd>
#include <string>
#include <string_view>
#include <vector>

#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/byte_source.hpp"
#include "lllsat/io/read_options.hpp"

#if defined(LLLSAT_HAS_BODIES)
#include "lllsat/detail/text/dimacs_parser.hpp"
#include "lllsat/detail/text/nnf_parser.hpp"
#include "lllsat/detail/text/opb_parser.hpp"
#include "lllsat/detail/text/recognise.hpp"
#include "lllsat/detail/text/uai_parser.hpp"
#endif

namespace lllsat {
namespace detail {

inline std::string input_name(const ReadOptions& options, const std::string& otherwise = "input") {
  return options.name.empty() ? otherwise : options.name;
}

LLLSAT_ENTRY Cnf read_named(const ByteSource& source, const ReadOptions& options,
                            const std::string& name) LLLSAT_BODY({
  Scanner scanner(source, options, name);
  const Format format = recognise(scanner.ahead());
  if (format == Format::opb) return OpbParser(scanner, options).parse();
  if (format == Format::uai) return UaiParser(scanner, options).parse();
  if (format == Format::nnf) return NnfParser(scanner, options).parse();
  return DimacsParser(scanner, options).parse();
});

LLLSAT_ENTRY void add_named_evidence(Cnf& formula, const ByteSource& source,
                                     const ReadOptions& options, const std::string& name)
    LLLSAT_BODY({
      Scanner scanner(source, options, name);
      const std::vector<int> observed = UaiParser(scanner, options).parse_evidence(formula);
      for (const int literal : observed) formula.add_at_least(1, {literal});
      if (!observed.empty())
        scanner.note(ReadNote::Kind::weights, 0,
                     {"evidence on ", observed.size(), " of the variables"});
    });

}  // namespace detail

/// Reads from any source of bytes, such as a decompressor.
inline Cnf read_dimacs(const ByteSource& source, const ReadOptions& options = {}) {
  return detail::read_named(source, options, detail::input_name(options));
}

/// Reads UAI's evidence, and holds the formula's categorical variables to it. It changes nothing if
/// it throws.
inline void add_uai_evidence(Cnf& formula, const ByteSource& source,
                             const ReadOptions& options = {}) {
  detail::add_named_evidence(formula, source, options, detail::input_name(options, "evidence"));
}

/// Reads the file at `path`. A UAI model takes the evidence in `path`.evid, if that exists.
LLLSAT_ENTRY Cnf read_dimacs(std::string_view path, const ReadOptions& options = {}) LLLSAT_BODY({
  const std::string file{path};
  Cnf formula =
      detail::read_named(detail::file_source(file), options, detail::input_name(options, file));
  const std::string evidence = file + ".evid";
  if (formula.categorical_count() != 0 && detail::file_exists(evidence))
    detail::add_named_evidence(formula, detail::file_source(evidence), options, evidence);
  return formula;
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

/// Reads text held in memory.
inline Cnf parse_dimacs(std::string_view text, const ReadOptions& options = {}) {
  return read_dimacs(detail::text_source(text), options);
}

}  // namespace lllsat
