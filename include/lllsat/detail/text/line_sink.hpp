#pragma once

#include <array>
#include <charconv>
#include <concepts>
#include <cstddef>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>

#include "lllsat/detail/support/text.hpp"
#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/byte_sink.hpp"

namespace lllsat::detail {

/// Gathers lines into blocks. Call `flush` after the last.
class LineSink {
 public:
  explicit LineSink(const ByteSink& sink) : sink_(sink) {}

  LineSink& operator<<(std::string_view text) {
    pending_ += text;
    return *this;
  }
  /// A blank, and a number.
  template <std::integral Integer>
  void number(Integer value) {
    std::array<char, 24> digits{' '};
    pending_.append(digits.data(),
                    std::to_chars(&digits[1], digits.data() + digits.size(), value).ptr);
  }
  /// Ends the line with these.
  void line(std::initializer_list<Piece> pieces) {
    (pending_ += text(pieces)) += '\n';
    if (pending_.size() >= block) flush();
  }
  /// A line of numbers after `start`, and a closing 0.
  void list(std::string_view start, std::span<const int> numbers) {
    *this << start;
    for (const int number : numbers) *this << std::to_string(number) << " ";
    line({"0"});
  }
  /// A line for each variable that has a name.
  void names(std::string_view start, const Cnf& formula) {
    for (int variable = 1; variable <= formula.variable_count(); ++variable) {
      std::string name{formula.name(variable)};
      for (char& c : name) c = c == '\n' || c == '\r' ? ' ' : c;
      if (!name.empty()) line({start, variable, " ", name});
    }
  }
  void flush() {
    if (!pending_.empty()) sink_(pending_);
    pending_.clear();
  }

 private:
  static constexpr std::size_t block = 65536;
  const ByteSink& sink_;
  std::string pending_;
};

}  // namespace lllsat::detail
