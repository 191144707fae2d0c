#pragma once

// Cuts DIMACS text into words through a window of fixed size, and keeps the reader's limits.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lllsat/core/text.hpp"
#include "lllsat/io/byte_source.hpp"
#include "lllsat/io/read_options.hpp"
#include "lllsat/io/text_decoder.hpp"

// Marks code that runs once a file or once a directive, so that the compiler spends little on it.
#define LLLSAT_COLD [[gnu::cold, gnu::noinline]]

namespace lllsat::detail {

constexpr bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// Control-Z is among these because DOS editors end a file with it.
constexpr bool is_blank(char c) { return c == ' ' || (c >= '\t' && c <= '\r') || c == '\x1A'; }

constexpr bool all_digits(std::string_view word) {
  for (const char c : word) {
    if (!is_digit(c)) return false;
  }
  return !word.empty();
}

constexpr bool is_integer(std::string_view word) {
  return all_digits(word.starts_with('-') || word.starts_with('+') ? word.substr(1) : word);
}

/// The value of a string of digits, or 10^18 if it is larger.
constexpr std::uint64_t saturated(std::string_view digits) {
  constexpr std::uint64_t most = 1'000'000'000'000'000'000;
  std::uint64_t value = 0;
  for (const char c : digits) value = std::min(most, value * 10 + static_cast<unsigned>(c - '0'));
  return value;
}

/// Whether `word` is the lower-case `keyword`, in any case.
constexpr bool matches(std::string_view word, std::string_view keyword) {
  if (word.size() != keyword.size()) return false;
  for (std::size_t i = 0; i < word.size(); ++i) {
    if (word[i] != keyword[i] && word[i] != keyword[i] - ('a' - 'A')) return false;
  }
  return true;
}

/// A word as a message shows it: short, and with no byte that a terminal would act on.
LLLSAT_COLD inline std::string quote(std::string_view word) {
  constexpr std::size_t longest = 40;
  constexpr std::string_view hex = "0123456789ABCDEF";
  if (word.empty()) return "the end of the line";
  std::string shown = "'";
  for (const char c : word.substr(0, longest)) {
    const std::size_t byte = static_cast<std::uint8_t>(c);
    if (byte >= ' ' && byte <= '~') {
      shown += c;
    } else {
      shown += {'\\', 'x', hex[byte / 16], hex[byte % 16]};
    }
  }
  return shown += word.size() > longest ? "...'" : "'";
}

class Scanner {
 public:
  static constexpr std::size_t max_word = 32768;

  Scanner(const ByteSource& source, const ReadOptions& options, const std::string& name)
      : options_(options), name_(name), decoder_(source, name), window_(2 * max_word) {}

  [[nodiscard]] std::uint64_t line() const { return line_; }
  /// Whether no word has been taken from this line.
  [[nodiscard]] bool at_line_start() const { return line_ != last_word_line_; }

  /// Moves to the next word, on any line. False at the end of the input.
  bool seek() {
    do {
      for (; at_ != end_; ++at_) {
        if (!is_blank(*at_)) return true;
        line_ += *at_ == '\n' ? 1U : 0U;
      }
    } while (refill());
    return false;
  }

  /// The next word of this line, or nothing at its end. It lasts until the scanner moves past it.
  [[gnu::noinline]] std::string_view peek() {
    do {
      while (at_ != end_ && *at_ != '\n' && is_blank(*at_)) ++at_;
    } while (at_ == end_ && refill());
    std::size_t size = 0;
    do {
      while (at_ + size != end_ && !is_blank(at_[size])) ++size;
    } while (at_ + size == end_ && size <= max_word && refill());
    return {at_, std::min(size, max_word + 1)};
  }

  /// As `peek`, but moves past the word, which lasts until the next call.
  [[gnu::noinline]] std::string_view take() {
    const std::string_view word = peek();
    if (word.size() > max_word) fail({quote(word), " is longer than ", max_word, " bytes"});
    skip(word.size());
    return word;
  }

  /// Moves past the next word if it is `keyword`.
  [[gnu::noinline]] bool accept(std::string_view keyword) {
    const bool found = matches(peek(), keyword);
    if (found) skip(keyword.size());
    return found;
  }

  /// Moves past the first bytes of the word last peeked at.
  void skip(std::size_t bytes) {
    at_ += bytes;
    last_word_line_ = line_;
  }

  /// Moves to the end of the line, and returns at most `keep` of the bytes passed.
  [[gnu::noinline]] std::string rest_of_line(std::size_t keep = 0) {
    std::string kept;
    do {
      const std::string_view left{at_, end_};
      const std::string_view passed = left.substr(0, left.find('\n'));
      if (keep != 0) kept += passed.substr(0, keep - kept.size());
      at_ += passed.size();
    } while (at_ == end_ && refill());
    return kept;
  }

  /// The hot path: reads numbers of up to eight digits and of size at most `largest`, and stops
  /// before anything else, which `take` then handles. Returns how many it wrote.
  [[gnu::noinline]] std::size_t plain_literals(std::span<int> out, std::uint64_t largest) {
    constexpr std::uint64_t each = 0x0101010101010101;
    const char* at = at_;
    std::uint64_t line = line_;
    std::uint64_t word_line = last_word_line_;
    std::size_t count = 0;
    while (std::endian::native == std::endian::little && end_ - at > 9 && count < out.size()) {
      const std::size_t sign = *at == '-' ? 1 : 0;
      std::uint64_t value = 0;
      std::memcpy(&value, at + sign, sizeof value);
      // Digits become 0 to 9; adding 0x76 then sets the top bit of every other byte.
      value ^= 0x30 * each;
      const auto digits =
          static_cast<unsigned>(std::countr_zero(((value + 0x76 * each) | value) & 0x80 * each)) /
          8;
      const char after = at[sign + digits];
      if (after != ' ' && !is_blank(after)) break;
      if (digits != 0) {
        value <<= 64 - 8 * digits;
        value = (value * (10 * 0x100 + 1) >> 8U) & 0x00FF00FF00FF00FF;
        value = (value * (100 * 0x10000 + 1) >> 16U) & 0x0000FFFF0000FFFF;
        value = value * (10000 * 0x100000000 + 1) >> 32U;
        if (value > largest || value < sign) break;
        out[count++] = static_cast<int>((value ^ (0 - sign)) + sign);
        word_line = line;
      } else if (sign != 0) {
        break;
      }
      line += after == '\n' ? 1U : 0U;
      at += sign + digits + 1;
    }
    at_ = at;
    line_ = line;
    last_word_line_ = word_line;
    charge(count);
    return count;
  }

  /// Counts literals against the limit.
  void charge(std::uint64_t literals) {
    literals_ += literals;
    if (literals_ > options_.max_literals) {
      over_limit(options_.max_literals, "literals", "max_literals, --max-literals");
    }
  }

  void poll() const {
    if (options_.stop.stop_requested()) throw ReadCancelled{};
  }

  [[noreturn]] LLLSAT_COLD void fail_at(std::uint64_t line,
                                        std::initializer_list<Piece> cause) const {
    throw ReadError(name_, line, text(cause));
  }
  [[noreturn]] void fail(std::initializer_list<Piece> cause) const { fail_at(line_, cause); }

  LLLSAT_COLD void note(ReadNote::Kind kind, std::uint64_t line,
                        std::initializer_list<Piece> message) const {
    if (options_.note) options_.note({kind, line, located(name_, line, text(message))});
  }
  void warn_at(std::uint64_t line, std::initializer_list<Piece> message) const {
    note(ReadNote::Kind::warning, line, message);
  }
  /// For what may recur on every line.
  LLLSAT_COLD void warn(std::initializer_list<Piece> message) {
    constexpr std::uint64_t most = 20;
    if (warnings_ < most) warn_at(line_, message);
    if (warnings_++ == most) warn_at(line_, {"more lines are irregular; they are not listed"});
  }

 private:
  [[noreturn]] LLLSAT_COLD void over_limit(std::uint64_t limit, const char* what,
                                           const char* setting) const {
    fail({"the input is over the limit of ", limit, " ", what, " (", setting, ")"});
  }

  /// Moves the unread bytes to the front of the window and adds more. False at the end.
  [[gnu::noinline]] bool refill() {
    if (ended_) return false;
    poll();
    const auto kept = static_cast<std::size_t>(end_ - at_);
    if (kept != 0) std::memmove(window_.data(), at_, kept);
    if (bytes_ - std::min(bytes_, kept + 16 * literals_) > options_.max_comment_bytes) {
      over_limit(options_.max_comment_bytes, "bytes of comments and blank space",
                 "max_comment_bytes, --max-comment-bytes");
    }
    const std::size_t got = decoder_.read(std::span{window_}.subspan(kept));
    at_ = window_.data();
    end_ = at_ + kept + got;
    ended_ = got == 0;
    bytes_ += got;
    if (bytes_ > options_.max_bytes)
      over_limit(options_.max_bytes, "bytes", "max_bytes, --max-bytes");
    if (options_.progress) options_.progress({"reading", bytes_, 0});
    return !ended_;
  }

  const ReadOptions& options_;
  const std::string& name_;
  TextDecoder decoder_;
  std::vector<char> window_;
  const char* at_ = window_.data();
  const char* end_ = at_;
  bool ended_ = false;
  std::uint64_t line_ = 1;
  std::uint64_t last_word_line_ = 0;
  std::uint64_t bytes_ = 0;
  std::uint64_t literals_ = 0;
  std::uint64_t warnings_ = 0;
};

}  // namespace lllsat::detail
