#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/support/array.hpp"
#include "lllsat/policy/default_rng.hpp"

namespace lllsat::detail {

/// A set of packed samples, which are compared whole, on the bits of a mask.
class RowSet {
 public:
  explicit RowSet(std::vector<std::uint64_t> mask) : mask_(std::move(mask)) {}

  [[nodiscard]] std::size_t size() const { return size_; }

  /// Adds a row, and says whether it is new.
  bool insert(std::span<const std::uint64_t> words) {
    rows_.truncate(size_ * mask_.size());
    for (std::size_t i = 0; i < mask_.size(); ++i) rows_.push_back(words[i] & mask_[i]);
    std::size_t& slot = slot_of(size_);
    if (slot != 0) return false;
    slot = ++size_;
    if (2 * size_ > slots_.size()) {
      slots_.assign(2 * slots_.size(), 0);
      for (std::size_t number = 0; number < size_; ++number) slot_of(number) = number + 1;
    }
    return true;
  }

 private:
  [[nodiscard]] std::span<const std::uint64_t> row(std::size_t number) const {
    return {rows_.data() + number * mask_.size(), mask_.size()};
  }

  // That of an equal row, or else an empty one.
  std::size_t& slot_of(std::size_t number) {
    const std::span<const std::uint64_t> words = row(number);
    std::uint64_t hash = 0;
    for (const std::uint64_t word : words) hash = scramble(hash + word);
    for (;; ++hash) {
      std::size_t& slot = slots_[hash & (slots_.size() - 1)];
      if (slot == 0 || std::equal(words.begin(), words.end(), row(slot - 1).begin())) return slot;
    }
  }

  std::vector<std::uint64_t> mask_;
  Array<std::uint64_t> rows_;
  Array<std::size_t> slots_ = Array<std::size_t>(16);  // a row's number plus one
  std::size_t size_ = 0;
};

}  // namespace lllsat::detail
