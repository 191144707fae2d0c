#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>

namespace lllsat::detail {

/// One piece of a message: text, or a number in short form, whatever the locale.
class Piece {
 public:
  // NOLINTBEGIN(google-explicit-constructor): pieces are written as a braced list
  Piece(const char* text) : text_(text) {}
  Piece(std::string_view text) : text_(text) {}
  Piece(const std::string& text) : text_(text) {}
  Piece(double number) : number_(number), kind_(Kind::real) {}
  template <std::integral Integer>
  Piece(Integer number) : number_(static_cast<double>(number)), kind_(Kind::whole) {}
  // NOLINTEND(google-explicit-constructor)

  void append_to(std::string& message) const {
    if (kind_ == Kind::text) return static_cast<void>(message += text_);
    std::array<char, 32> digits{};
    char* const first = digits.data();
    message.append(first, std::to_chars(first, first + digits.size(), number_,
                                        std::chars_format::general, kind_ == Kind::real ? 6 : 20)
                              .ptr);
  }

 private:
  std::string_view text_;
  double number_ = 0;
  enum class Kind : std::uint8_t { text, real, whole } kind_ = Kind::text;
};

/// Joins a message. Kept out of line: chains of string additions are slow to compile.
[[gnu::noinline]] inline std::string text(std::initializer_list<Piece> pieces) {
  std::string message;
  for (const Piece& piece : pieces) piece.append_to(message);
  return message;
}

/// Throws an `Error` whose message is the joined pieces.
template <class Error>
[[noreturn, gnu::noinline, gnu::cold]] void fail(std::initializer_list<Piece> pieces) {
  throw Error(text(pieces));
}

}  // namespace lllsat::detail
