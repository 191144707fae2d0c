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

#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/dialect.hpp"
#include "lllsat/detail/support/meter.hpp"
#include "lllsat/policy/default_rng.hpp"

namespace lllsat::detail {

class ComponentCache {
 public:
  using Key = std::span<const std::uint64_t>;

  [[nodiscard]] std::size_t bytes() const { return 8 * (stored_ + slots_.size()); }

  static std::uint32_t hash(Key key) {
    std::uint64_t sum = 0;
    for (const std::uint64_t word : key) sum += scramble(word);
    return static_cast<std::uint32_t>(sum >> 32U);
  }

  /// Starts to load what `find` will read first.
  void prefetch(std::uint32_t hash) const { detail::prefetch(&slots_[wrap(hash)]); }

  [[nodiscard]] std::optional<std::uint32_t> find(Key key, std::uint32_t hash) const {
    for (std::size_t at = wrap(hash); slots_[at] != 0; at = wrap(at + 1)) {
      if (slots_[at] >> 32U != hash) continue;
      const auto address = static_cast<std::uint32_t>(slots_[at]) - 1;
      const std::uint64_t* const entry = &pages_[address / page_size][address % page_size];
      if (*entry >> 32U != key.size()) continue;
      std::uint64_t difference = 0;
      for (std::size_t i = 0; i < key.size(); ++i) difference |= key[i] ^ entry[i + 1];
      if (difference == 0) return static_cast<std::uint32_t>(*entry);
    }
    return {};
  }

  void add(Key key, std::uint32_t hash, std::uint32_t node, Meter& meter) {
    if (pages_.empty() || pages_.back().size() + key.size() >= room_) {
      room_ = std::min(2 * room_, page_size);
      pages_.emplace_back().reserve(std::max(room_, key.size() + 1));
    }
    Array<std::uint64_t>& page = pages_.back();
    place((std::uint64_t{hash} << 32U) | ((pages_.size() - 1) * page_size + page.size() + 1));
    page.push_back((std::uint64_t{key.size()} << 32U) | node);
    page.append(key);
    stored_ += key.size() + 1;
    if (3 * ++entries_ < 2 * slots_.size()) return;
    Array<std::uint64_t> old(2 * slots_.size());
    old.swap(slots_);
    for (const std::uint64_t slot : old) {
      if (slot != 0) place(slot);
      meter.charge(15);
    }
  }

 private:
  static constexpr std::size_t page_size = std::size_t{1} << 17U;

  [[nodiscard]] std::size_t wrap(std::size_t at) const { return at & (slots_.size() - 1); }

  void place(std::uint64_t slot) {
    std::size_t at = wrap(slot >> 32U);
    while (slots_[at] != 0) at = wrap(at + 1);
    slots_[at] = slot;
  }

  // An entry is the length of its key and its node in one word, then the key. Pages never move.
  std::vector<Array<std::uint64_t>> pages_;
  Array<std::uint64_t> slots_ = Array<std::uint64_t>(64);  // hash, then address + 1
  std::size_t room_ = 64;                                  // in the last page
  std::size_t stored_ = 0;
  std::size_t entries_ = 0;
};

}  // namespace lllsat::detail
