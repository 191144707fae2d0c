#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <stdexcept>
#include <utility>
#include <vector>

namespace lllsat::detail {

/// Many lists stored end to end in one array.
template <class T>
class FlatLists {
 public:
  FlatLists() = default;
  /// List i is items[ends[i]] up to items[ends[i + 1]], and ends[0] is 0.
  FlatLists(std::vector<T> items, std::vector<std::uint32_t> ends)
      : items_(std::move(items)), ends_(std::move(ends)) {}

  [[nodiscard]] std::size_t size() const { return ends_.empty() ? 0 : ends_.size() - 1; }
  [[nodiscard]] bool empty() const { return size() == 0; }
  [[nodiscard]] std::span<const T> items() const { return items_; }
  [[nodiscard]] std::span<T> items() { return items_; }

  std::span<const T> operator[](std::size_t list) const {
    return {items_.data() + ends_[list], items_.data() + ends_[list + 1]};
  }
  std::span<T> operator[](std::size_t list) {
    return {items_.data() + ends_[list], items_.data() + ends_[list + 1]};
  }

  void clear() {
    items_.clear();
    ends_.clear();
  }
  void reserve(std::size_t lists, std::size_t items) {
    ends_.reserve(lists + 1);
    items_.reserve(items);
  }

  /// Adds an item to the open list, which `close` ends.
  void push(const T& item) { items_.push_back(item); }
  void close() {
    if (items_.size() > std::numeric_limits<std::uint32_t>::max()) {
      throw std::length_error("a formula holds at most 4294967295 literals");
    }
    if (ends_.empty()) ends_.push_back(0);
    ends_.push_back(static_cast<std::uint32_t>(items_.size()));
  }
  void add(std::span<const T> list) {
    items_.insert(items_.end(), list.begin(), list.end());
    close();
  }

 private:
  std::vector<T> items_;
  std::vector<std::uint32_t> ends_;
};

}  // namespace lllsat::detail
