#pragma once

// The values of flags. CLI11's own conversions would read 010 as 8 and -1 as 2^64 - 1.
// Each throws std::invalid_argument, saying what it expected.

#include <charconv>
#include <cstdint>
#include <limits>
#include <memory>
#include <string>
#include <string_view>
#include <system_error>

namespace cli {

[[noreturn]] void reject(const std::string& expected, const std::string& text);

/// Whether all of `text` is one number. This alone does not throw.
template <class Integer>
bool read_integer(std::string_view text, Integer& value) {
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(std::to_address(text.begin()), end, value);
  return error == std::errc{} && stop == end;
}

/// Digits, or a form such as 1e6.
std::uint64_t parse_whole(const std::string& text,
                          std::uint64_t most = std::numeric_limits<std::uint64_t>::max());
double parse_real(const std::string& text);
/// A number of bytes, with K, M, G or T for the powers of 1024.
std::uint64_t parse_bytes(const std::string& text);
}  // namespace cli
