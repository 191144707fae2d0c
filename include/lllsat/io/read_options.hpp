#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "lllsat/core/stop.hpp"
#include "lllsat/core/watch.hpp"
#include "lllsat/detail/support/text.hpp"
#include "lllsat/formula/cnf.hpp"

namespace lllsat {
namespace detail {

/// "file:line: message", as compilers write it. Line 0 stands for the whole file.
inline std::string located(std::string_view file, std::uint64_t line, std::string_view message) {
  return line == 0 ? text({file, ": ", message}) : text({file, ":", line, ": ", message});
}

}  // namespace detail

/// Input that cannot be read. `what()` is "file:line: cause".
class ReadError : public std::runtime_error {
 public:
  /// `line` is 0 for the whole file.
  ReadError(std::string_view file, std::uint64_t line, std::string_view cause)
      : std::runtime_error(detail::located(file, line, cause)), line_(line) {}

  /// From 1, or 0 when no one line is at fault.
  [[nodiscard]] std::uint64_t line() const { return line_; }

 private:
  std::uint64_t line_;
};

/// Thrown when ReadOptions::stop ends a read.
class ReadCancelled : public std::runtime_error {
 public:
  ReadCancelled() : std::runtime_error("reading was cancelled") {}
};

/// Something that the reader decided, and that the file's author should know.
struct ReadNote {
  /// What a note is about.
  enum class Kind : std::uint8_t {
    warning,  ///< the input is irregular, and was read all the same
    weights,  ///< which reading of the weights was used, or which evidence
  };
  Kind kind = Kind::warning;  ///< see Kind
  std::uint64_t line = 0;     ///< from 1, or 0 for the whole file
  std::string message{};      ///< "file:line: text"
};

/// How to read `w LIT W` lines under `p cnf`.
enum class WLines : std::uint8_t {
  cachet,  ///< the other literal weighs 1 - W, an unlisted variable 1/2 and 1/2; -1 means 1 and 1
  plain,   ///< as in d4: an unlisted literal weighs 1, and -1 is a weight like any other
};

/// The settings of `read_dimacs`. The default limits refuse an endless stream within 2 GB.
struct ReadOptions {
  std::uint64_t max_variables = 50'000'000;  ///< the largest variable allowed
  /// A closing 0 or a projected variable counts as 1; a weight, xor or projection line as 16 more.
  std::uint64_t max_literals = 150'000'000;
  std::uint64_t max_bytes = std::uint64_t{2} << 30U;  ///< of text, after any unpacking
  /// Of comments and blank space: what the text takes beyond 16 bytes for each literal.
  std::uint64_t max_comment_bytes = std::uint64_t{128} << 20U;
  bool keep_names = true;                        ///< false: ignore lines that name variables
  bool keep_projection = true;                   ///< false: ignore the file's projection
  std::optional<std::vector<int>> projection{};  ///< replaces it, before weights are dropped
  std::string name{};  ///< what messages call the input; by default its path, or "input"
  std::function<void(const ReadNote&)> note{};  ///< gets each warning
  StopToken stop{};                             ///< ends the reading
  ProgressCallback progress{};                  ///< told the bytes read so far
  WLines w_lines = WLines::cachet;              ///< see WLines
  /// Like `projection`, for a choice that needs the file's names. It gets the formula with those.
  std::function<std::vector<int>(const Cnf&)> choose_projection{};
  /// The variables of a circuit in D4's format, which does not say; 0 for the largest that it has.
  int circuit_variables = 0;
};

}  // namespace lllsat
