#pragma once

// Finds the node of a component that was compiled before. Its variables and its shortened clauses
// fix a component: a clause with no literal set belongs to it exactly when all its variables do.
// Keys are stored whole and compared whole, so a collision of hashes cannot change a count.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "lllsat/core/flat_lists.hpp"
#include "lllsat/policy/default_rng.hpp"
#include "lllsat/search/meter.hpp"

namespace lllsat::detail {

class ComponentCache {
 public:
  using Key = std::span<const std::uint64_t>;

  [[nodiscard]] std::size_t bytes() const {
    return 8 * (keys_.items().size() + slots_.size()) + 4 * keys_.size();
  }

  [[nodiscard]] std::optional<std::uint32_t> find(Key key) const {
    const std::uint64_t tag = hash(key);
    for (std::size_t at = home(tag); slots_[at] != 0; at = (at + 1) & (slots_.size() - 1)) {
      if (slots_[at] >> 32U != tag) continue;
      const auto node = static_cast<std::uint32_t>(slots_[at]) - 1;
      if (std::equal(key.begin(), key.end(), keys_[node].begin(), keys_[node].end())) return node;
    }
    return {};
  }

  /// Keys are numbered in the order they come, as nodes are.
  void add(Key key, Meter& meter) {
    keys_.add(key);
    place((hash(key) << 32U) | keys_.size());
    if (2 * keys_.size() < slots_.size()) return;
    std::vector<std::uint64_t> old(2 * slots_.size());
    old.swap(slots_);
    for (const std::uint64_t slot : old) {
      if (slot != 0) place(slot);
      meter.charge(8);
    }
  }

 private:
  static std::uint64_t hash(Key key) {
    std::uint64_t sum = 0;
    for (const std::uint64_t word : key) sum += scramble(word);
    return sum >> 32U;
  }
  [[nodiscard]] std::size_t home(std::uint64_t tag) const { return tag & (slots_.size() - 1); }

  void place(std::uint64_t slot) {
    std::size_t at = home(slot >> 32U);
    while (slots_[at] != 0) at = (at + 1) & (slots_.size() - 1);
    slots_[at] = slot;
  }

  FlatLists<std::uint64_t> keys_;
  std::vector<std::uint64_t> slots_ = std::vector<std::uint64_t>(64);  // hash, then node + 1
};

}  // namespace lllsat::detail
