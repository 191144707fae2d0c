#pragma once

// Formats a sample as a line of literals without converting a number. Every line is the line of the
// all-false sample, "-1 -2 -3 0", with some minus signs struck out, so formatting is a copy that
// drops bytes: one instruction for each 64 bytes with AVX-512 VBMI2, one move a literal without.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lllsat/core/simd.hpp"
#include "lllsat/detail/support/dialect.hpp"

namespace lllsat::detail {

class LiteralLine {
 public:
  /// `format` may overwrite this many bytes past the end of the line.
  static constexpr std::size_t slack = 64;

  explicit LiteralLine(Simd simd) : compress_(can_compress(simd)) {}

  /// Adds the next variable, to be written as `label`.
  void add(std::string_view label) {
    if (compress_) {
      signs_.resize(text_.size() / 64 + 1);
      signs_.back() |= std::uint64_t{1} << (text_.size() % 64);
    } else {
      widths_.push_back(static_cast<std::uint32_t>(label.size() + 2));
      widest_ = std::max(widest_, label.size() + 2);
    }
    ((text_ += '-') += label) += ' ';
  }

  /// Ends the adding, and returns the length of the longest line.
  std::size_t close() {
    text_ += "0\n";
    longest_ = text_.size();
    signs_.resize((longest_ + 63) / 64);
    text_.append(slack, ' ');
    return longest_;
  }

  /// Writes the line of a sample at `out`, and returns its end.
  char* format(std::span<const std::uint64_t> words, char* out) {
#if defined(LLLSAT_HAS_X86_VECTORS)
    if (compress_) {
      padded_.resize(words.size() + 1);
      std::copy(words.begin(), words.end(), padded_.begin());
      return by_compression(out);
    }
#endif
    return widest_ <= 16 ? by_moves<16>(words, out) : by_moves<0>(words, out);
  }

 private:
  static bool can_compress([[maybe_unused]] Simd simd) {
#if defined(LLLSAT_HAS_X86_VECTORS)
    return resolve(simd) == Simd::avx512 && __builtin_cpu_supports("avx512vbmi2");
#else
    return false;
#endif
  }

  /// Each move is of `Bytes` bytes, or of the literal's own width when that is 0.
  template <std::size_t Bytes>
  char* by_moves(std::span<const std::uint64_t> words, char* out) const {
    const char* from = text_.data();
    const std::uint32_t* width = widths_.data();
    std::size_t left = widths_.size();
    for (std::uint64_t word : words) {
      const std::size_t here = std::min<std::size_t>(left, 64);
      left -= here;
      LLLSAT_UNROLL(4)
      for (std::size_t i = 0; i < here; ++i, word >>= 1U) {
        const std::size_t struck = word & 1U;
        const std::size_t bytes = *width++;
        std::memcpy(out, from + struck, Bytes != 0 ? Bytes : bytes);
        out += bytes - struck;
        from += bytes;
      }
    }
    return std::copy_n(from, 2, out);
  }

#if defined(LLLSAT_HAS_X86_VECTORS)
  [[gnu::target("avx512f,avx512bw,avx512vbmi2,bmi2,popcnt")]] char* by_compression(
      char* out) const {
    using Bytes [[gnu::vector_size(64)]] = char;
    const char* from = text_.data();
    const char* const values = reinterpret_cast<const char*>(padded_.data());
    std::size_t done = 0;
    for (const std::uint64_t signs : signs_) {
      // A block holds at most 22 signs, so the 57 bits that survive the shift are enough.
      std::uint64_t next = 0;
      std::memcpy(&next, values + done / 8, sizeof next);
      const std::uint64_t kept = ~__builtin_ia32_pdep_di(next >> (done % 8), signs);
      Bytes block;
      std::memcpy(&block, from, sizeof block);
      block = __builtin_ia32_compressqi512_mask(block, block, kept);
      std::memcpy(out, &block, sizeof block);
      out += __builtin_popcountll(kept);
      done += static_cast<std::size_t>(__builtin_popcountll(signs));
      from += sizeof block;
    }
    return out - (64 * signs_.size() - longest_);
  }
#endif

  bool compress_;
  std::string text_;
  std::size_t longest_ = 0;
  std::vector<std::uint64_t> signs_;  // for each 64 bytes of the text, where its minus signs are
  std::vector<std::uint64_t> padded_;
  std::vector<std::uint32_t> widths_;
  std::size_t widest_ = 0;
};

}  // namespace lllsat::detail
