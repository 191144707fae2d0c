#pragma once

// Reads plain clause text. Finding the end of a number and then starting on the next would make one
// long chain of dependent loads. So the blanks of 64 bytes are found first, as a bit mask, and the
// numbers between them are then converted independently, eight digits at a time.

#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string_view>

#include "lllsat/detail/support/dialect.hpp"
#include "lllsat/detail/text/words.hpp"

namespace lllsat::detail {

inline constexpr std::uint64_t each_byte = 0x0101010101010101;

inline std::uint64_t eight_bytes(const char* from) {
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, from, sizeof bytes);
  return bytes;
}

/// Bit i tells whether byte i of 64 is a space or a control character.
inline std::uint64_t blank_mask(const char* from) {
  std::uint64_t mask = 0;
  LLLSAT_UNROLL(8)
  for (unsigned at = 0; at < 64; at += 8) {
    const std::uint64_t bytes = eight_bytes(from + at);
    const std::uint64_t tops = ~(((bytes & 0x7F * each_byte) + 0x5F * each_byte) | bytes);
    mask |= (tops & 0x80 * each_byte) * 0x0002040810204081 >> 56U << at;
  }
  return mask;
}

/// The value of the `digits` bytes at `from`, or above 2^32 unless they are one to eight digits.
inline std::uint64_t short_number(const char* from, std::size_t digits) {
  if (digits - 1 > 7) return ~std::uint64_t{0};
  std::uint64_t value = (eight_bytes(from) ^ 0x30 * each_byte) << (64 - 8 * digits);
  // Digits are now 0 to 9; adding 0x76 sets the top bit of any other byte.
  if ((((value + 0x76 * each_byte) | value) & 0x80 * each_byte) != 0) return ~std::uint64_t{0};
  value = (value * (10 * 0x100 + 1) >> 8U) & 0x00FF00FF00FF00FF;
  value = (value * (100 * 0x10000 + 1) >> 16U) & 0x0000FFFF0000FFFF;
  return value * (10000 * 0x100000000 + 1) >> 32U;
}

struct LiteralRun {
  std::size_t count = 0;
  std::size_t bytes = 0;
  std::size_t lines = 0;              ///< line feeds passed
  std::size_t lines_before_last = 0;  ///< of those, before the last literal
};

/// Reads numbers of up to eight digits and of size at most `largest`. Stops before anything else,
/// and some way short of the ends of `text` and `out`.
[[gnu::noinline]] inline LiteralRun scan_literals(std::string_view text, std::span<int> out,
                                                  std::uint64_t largest) {
  if constexpr (std::endian::native != std::endian::little) return {};
  std::size_t count = 0;
  std::size_t at = 0;
  std::size_t lines = 0;
  std::size_t lines_before_last = 0;
  for (std::size_t base = 0; base + 72 <= text.size() && count + 32 <= out.size(); base += 64) {
    for (std::uint64_t blanks = blank_mask(&text[base]); blanks != 0; blanks &= blanks - 1) {
      const std::size_t end = base + static_cast<unsigned>(std::countr_zero(blanks));
      if (!is_blank(text[end])) return {count, at, lines, lines_before_last};
      if (end != at) {
        const std::size_t sign = text[at] == '-' ? 1 : 0;
        const std::uint64_t value = short_number(&text[at + sign], end - at - sign);
        if (value > largest || value < sign) return {count, at, lines, lines_before_last};
        out[count++] = static_cast<int>((value ^ (0 - sign)) + sign);
        lines_before_last = lines;
      }
      lines += text[end] == '\n' ? 1U : 0U;
      at = end + 1;
    }
  }
  return {count, at, lines, lines_before_last};
}

}  // namespace lllsat::detail
