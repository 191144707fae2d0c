#pragma once

// Many growing lists in one array, so that setting up a small formula takes two allocations and not
// one for each literal. A full list moves to the end with twice the room; the holes it leaves add
// up to less than its final size.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

template <class T>
class GrowingLists {
 public:
  GrowingLists() = default;

  /// Empty lists, with `room[i]` places set aside for list i.
  explicit GrowingLists(std::span<const std::uint32_t> room) : lists_(room.size()) {
    std::size_t total = 0;
    for (std::size_t i = 0; i < room.size(); ++i) {
      lists_[i] = {total, 0, room[i]};
      total += room[i];
    }
    items_.resize(total);
  }

  /// Valid until the next `push` to any list.
  std::span<T> operator[](std::size_t list) {
    return {items_.data() + lists_[list].begin, lists_[list].size};
  }

  void push(std::size_t list, T item) {
    List& at = lists_[list];
    if (at.size == at.room) move_to_end(at);
    items_[at.begin + at.size++] = item;
  }
  void truncate(std::size_t list, std::size_t size) {
    lists_[list].size = static_cast<std::uint32_t>(size);
  }

  [[nodiscard]] std::size_t bytes() const {
    return items_.size() * sizeof(T) + lists_.size() * sizeof(List);
  }

 private:
  struct List {
    std::size_t begin;
    std::uint32_t size;
    std::uint32_t room;
  };

  [[gnu::noinline]] void move_to_end(List& list) {
    const std::size_t begin = items_.size();
    list.room = 2 * list.room + 4;
    items_.resize(begin + list.room);
    std::copy_n(items_.data() + list.begin, list.size, items_.data() + begin);
    list.begin = begin;
  }

  Array<T> items_;
  Array<List> lists_;
};

}  // namespace lllsat::detail
