#pragma once

// Cuts text into words through a window of fixed size, and keeps the reader's limits.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "lllsat/detail/support/text.hpp"
#include "lllsat/detail/text/scan_literals.hpp"
#include "lllsat/detail/text/text_decoder.hpp"
#include "lllsat/detail/text/words.hpp"
#include "lllsat/io/byte_source.hpp"
#include "lllsat/io/read_options.hpp"

namespace lllsat::detail {

class Scanner {
 public:
  /// What a weight, an xor or a projection line is charged, for the time and memory that it takes.
  static constexpr std::uint64_t directive_cost = 16;

  Scanner(const ByteSource& source, const ReadOptions& options, const std::string& name)
      : options_(options), name_(name), decoder_(source, name), window_(2 * max_word) {}

  [[nodiscard]] const std::string& name() const { return name_; }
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

  /// The next few thousand bytes, or all that are left.
  std::string_view ahead() {
    while (static_cast<std::size_t>(end_ - at_) < max_word && refill()) {
    }
    return {at_, end_};
  }

  /// The hot path: see `scan_literals`. `take` handles whatever stops it.
  std::size_t plain_literals(std::span<int> out, std::uint64_t largest) {
    const LiteralRun run = scan_literals({at_, end_}, out, largest);
    at_ += run.bytes;
    if (run.count != 0) last_word_line_ = line_ + run.lines_before_last;
    line_ += run.lines;
    charge(run.count);
    return run.count;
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
