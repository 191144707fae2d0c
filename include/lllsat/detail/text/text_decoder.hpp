#pragma once

// The one place that knows how editors save text. The parser sees bytes in which ASCII is ASCII and
// a line feed ends each line.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "lllsat/detail/support/text.hpp"
#include "lllsat/io/byte_source.hpp"
#include "lllsat/io/read_options.hpp"

namespace lllsat::detail {

class TextDecoder {
 public:
  /// In a dialogue it never waits for more than the rest of a character, and leaves carriage
  /// returns as they are.
  TextDecoder(const ByteSource& source, const std::string& name, bool is_dialogue = false)
      : source_(source), name_(name), is_dialogue_(is_dialogue) {
    load();
    // Plain text starts with none of these, and the marks of other text have at most four bytes.
    if (raw_.starts_with('\0') || (!raw_.empty() && static_cast<std::uint8_t>(raw_[0]) >= 0xEF))
      load_up_to(4);
    refuse_other_formats();
    const std::string_view start = raw_;
    if (start.starts_with("\xEF\xBB\xBF")) {
      raw_.erase(0, 3);
    } else if (start.starts_with("\xFF\xFE") || start.starts_with("\xFE\xFF")) {
      encoding_ = start[0] == '\xFF' ? Encoding::utf16_little : Encoding::utf16_big;
      raw_.erase(0, 2);
    } else if (start.size() >= 2 && (start[0] == 0) != (start[1] == 0) &&
               (start.size() < 4 ||
                ((start[0] == 0) == (start[2] == 0) && (start[1] == 0) == (start[3] == 0)))) {
      encoding_ = start[1] == 0 ? Encoding::utf16_little : Encoding::utf16_big;
    }
    decode();
    // A stray carriage return may stand in a comment, so it ends lines only where it is the rule.
    const auto feeds = std::count(decoded_.begin(), decoded_.end(), '\n');
    returns_end_lines_ =
        !is_dialogue && std::count(decoded_.begin(), decoded_.end(), '\r') > 2 * feeds;
  }

  /// As a ByteSource.
  std::size_t read(std::span<char> into) {
    while (used_ == decoded_.size() && encoding_ != Encoding::bytes && !ended_) {
      load();
      decode();
    }
    std::size_t got = decoded_.copy(into.data(), into.size(), used_);
    used_ += got;
    if (got == 0 && !ended_) got = source_(into);
    if (returns_end_lines_) std::replace(into.data(), into.data() + got, '\r', '\n');
    return got;
  }

 private:
  enum class Encoding : std::uint8_t { bytes, utf16_little, utf16_big };
  static constexpr std::size_t block = 8192;

  void load() {
    raw_.resize(block);
    raw_.resize(source_(raw_));
    ended_ = raw_.empty();
    if (!is_dialogue_) load_up_to(block);
  }

  void load_up_to(std::size_t size) {
    const std::size_t had = raw_.size();
    if (ended_ || had >= size) return;
    raw_.resize(size);
    raw_.resize(had + read_fully(source_, std::span{raw_}.subspan(had)));
    ended_ = raw_.size() < size;
  }

  void refuse_other_formats() const {
    using Text = std::string_view;
    static constexpr std::array<std::pair<Text, const char*>, 8> marks{{
        {"\x1F\x8B", "gzip data; unpack it first"},
        {"\xFD\x37zXZ", "xz data; unpack it first"},
        {"BZh", "bzip2 data; unpack it first"},
        {"\x28\xB5\x2F\xFD", "zstd data; unpack it first"},
        {"PK\x03\x04", "a zip archive; unpack it first"},
        {Text{"\xFF\xFE\0\0", 4}, "UTF-32 text; save it as UTF-8"},
        {Text{"\0\0\xFE\xFF", 4}, "UTF-32 text; save it as UTF-8"},
        {"\x89LLLSAT", "a file of packed samples, not a formula"},
    }};
    for (const auto& [mark, what] : marks) {
      if (raw_.starts_with(mark)) throw ReadError(name_, 0, text({"the input is ", what}));
    }
  }

  [[gnu::noinline]] void decode() {
    used_ = 0;
    decoded_.clear();
    if (encoding_ == Encoding::bytes) return decoded_.swap(raw_);
    load_up_to(raw_.size() + raw_.size() % 2);
    if (raw_.size() % 2 != 0) {
      throw ReadError(name_, 0, "the UTF-16 text ends inside a character: the file is cut short");
    }
    const std::size_t high = encoding_ == Encoding::utf16_little ? 1 : 0;
    for (std::size_t at = 0; at < raw_.size(); at += 2) {
      add_unit(static_cast<std::uint8_t>(raw_[at + high]) * 256U +
               static_cast<std::uint8_t>(raw_[at + 1 - high]));
    }
  }

  void add_unit(std::uint32_t unit) {
    constexpr std::uint32_t replacement = 0xFFFD;
    const std::uint32_t lead = std::exchange(lead_surrogate_, 0);
    const bool trails = unit / 0x400 == 0xDC00 / 0x400;
    if (lead != 0 && trails) return add_utf8(0x10000 + lead % 0x400 * 0x400 + unit % 0x400);
    if (lead != 0) add_utf8(replacement);
    if (unit / 0x400 == 0xD800 / 0x400) {
      lead_surrogate_ = unit;
    } else {
      add_utf8(trails ? replacement : unit);
    }
  }

  [[gnu::noinline]] void add_utf8(std::uint32_t point) {
    if (point < 0x80) return decoded_.push_back(static_cast<char>(point));
    unsigned more = 1U + (point >= 0x800 ? 1U : 0U) + (point >= 0x10000 ? 1U : 0U);
    decoded_.push_back(static_cast<char>((0xFF80U >> more) | (point >> (6 * more))));
    while (more-- > 0) decoded_.push_back(static_cast<char>(0x80U | (point >> (6 * more)) % 64));
  }

  const ByteSource& source_;
  const std::string& name_;
  bool is_dialogue_;
  Encoding encoding_ = Encoding::bytes;
  bool returns_end_lines_ = false;
  bool ended_ = false;
  std::uint32_t lead_surrogate_ = 0;
  std::string raw_;
  std::string decoded_;
  std::size_t used_ = 0;
};

}  // namespace lllsat::detail
