#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "lllsat/detail/support/word.hpp"

namespace lllsat::detail {

/// A whole number below 2^63 in each lane, a Word to a binary digit.
class LaneSums {  // NOLINT(*-member-init): a digit is written before it counts
 public:
  /// Adds `amount`, which is at least 0, in `lanes`.
  void add(std::int64_t amount, const Word& lanes) {
    if (amount == 0) return;
    const int zeros = std::countr_zero(static_cast<std::uint64_t>(amount));
    auto place = static_cast<std::size_t>(zeros);
    while (width_ < place) digits_[width_++] = {};
    Word carry{};
    for (amount >>= zeros; amount != 0 || carry.any(); ++place, amount /= 2) {
      if (place == width_) digits_[width_++] = {};
      const Word added = amount % 2 != 0 ? lanes : Word{};
      const Word odd = digits_[place] ^ added;
      const Word next = (digits_[place] & added) | (odd & carry);
      digits_[place] = odd ^ carry;
      carry = next;
    }
  }

  /// The lanes whose number is from `low` to `high`.
  [[nodiscard]] Word within(std::int64_t low, std::int64_t high) const {
    return above(low - 1) & ~above(high);
  }

  [[nodiscard]] std::int64_t operator[](std::size_t lane) const {
    std::int64_t number = 0;
    for (std::size_t place = width_; place-- > 0;)
      number = 2 * number + (digits_[place].get(lane) ? 1 : 0);
    return number;
  }

 private:
  [[nodiscard]] Word above(std::int64_t bound) const {
    if (bound < 0 || (bound >> width_) != 0) return Word::filled(bound < 0);
    Word lanes{};
    for (std::size_t place = 0; place < width_; ++place)
      lanes = (bound >> place) % 2 != 0 ? lanes & digits_[place] : lanes | digits_[place];
    return lanes;
  }

  std::array<Word, 63> digits_;
  std::size_t width_ = 0;
};

}  // namespace lllsat::detail
