#pragma once

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <functional>
#include <iosfwd>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <system_error>

#include "lllsat/detail/support/text.hpp"
#include "lllsat/io/read_options.hpp"

namespace lllsat {

/// Writes the next bytes of the input to the front of the span and returns how many: 0 only at the
/// end. What it throws reaches the caller.
using ByteSource = std::function<std::size_t(std::span<char>)>;

namespace detail {

/// Reads until `into` is full or the input ends.
inline std::size_t read_fully(const ByteSource& source, std::span<char> into) {
  std::size_t filled = 0;
  while (filled < into.size()) {
    const std::size_t got = source(into.subspan(filled));
    if (got == 0) break;
    filled += got;
  }
  return filled;
}

inline ByteSource text_source(std::string_view text) {
  return [text](std::span<char> into) mutable {
    const std::size_t got = text.copy(into.data(), into.size());
    text.remove_prefix(got);
    return got;
  };
}

[[noreturn, gnu::noinline]] inline void fail_with_errno(std::string_view path, const char* action) {
  throw ReadError(path, 0, text({action, std::generic_category().message(errno)}));
}

/// One that is there but cannot be opened counts, so that opening it says why.
inline bool file_exists(const std::string& path) {
  std::FILE* const opened = std::fopen(path.c_str(), "rb");
  if (opened == nullptr) return errno != ENOENT;
  static_cast<void>(std::fclose(opened));
  return true;
}

inline ByteSource file_source(const std::string& path) {
  std::FILE* const opened = std::fopen(path.c_str(), "rb");
  if (opened == nullptr) fail_with_errno(path, "cannot open: ");
  const std::shared_ptr<std::FILE> file{
      opened, [](std::FILE* done) { static_cast<void>(std::fclose(done)); }};
  return [file, path](std::span<char> into) {
    const std::size_t got = std::fread(into.data(), 1, into.size(), file.get());
    if (std::ferror(file.get()) != 0) fail_with_errno(path, "cannot read: ");
    return got;
  };
}

/// A template, so that only a caller who has a stream pays for <istream>.
template <class Traits>
ByteSource stream_source(std::basic_istream<char, Traits>& stream, const std::string& name) {
  if (stream.fail()) throw ReadError(name, 0, "the stream is not open for reading");
  // The buffer is read directly: a stream set to throw would take the end for a failure.
  return [&stream](std::span<char> into) {
    return static_cast<std::size_t>(stream.rdbuf()->sgetn(into.data(), std::ssize(into)));
  };
}

}  // namespace detail
}  // namespace lllsat
