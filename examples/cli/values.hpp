#pragma once

// The values of flags. CLI11's own conversions would read 010 as 8 and -1 as 2^64 - 1.
// Each throws std::invalid_argument, saying what it expected.

#include <cstdint>
#include <limits>
#include <string>
#include <vector>

namespace cli {

/// Digits, or a form such as 1e6.
std::uint64_t parse_whole(const std::string& text,
                          std::uint64_t most = std::numeric_limits<std::uint64_t>::max());
double parse_real(const std::string& text);
/// A number of bytes, with K, M, G or T for the powers of 1024.
std::uint64_t parse_bytes(const std::string& text);
/// Literals between commas or spaces, and an optional closing 0.
std::vector<int> parse_literals(const std::string& text);
/// The same for variables, where 5-9 is a range.
std::vector<int> parse_variables(const std::string& text, std::uint64_t most);

}  // namespace cli
