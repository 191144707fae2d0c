#pragma once

// The part of std::vector that the engine needs, for plain data. The engine keeps arrays of some
// twenty types in a hundred places. Here all of them share one out-of-line routine for growth,
// which takes seconds off the compile time of every user, and a large array grows in place, through
// realloc, where a vector would copy it.

#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <new>
#include <span>
#include <type_traits>
#include <utility>

namespace lllsat::detail {

class RawArray {
 public:
  RawArray() = default;
  RawArray(const RawArray&) = delete;
  RawArray& operator=(const RawArray&) = delete;
  RawArray(RawArray&& other) noexcept { swap(other); }
  RawArray& operator=(RawArray&& other) noexcept {
    RawArray taken{std::move(other)};
    swap(taken);
    return *this;
  }
  [[gnu::noinline]] ~RawArray() { std::free(items_); }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  void clear() { size_ = 0; }
  void pop_back() { --size_; }
  /// `size` is no more than the present size.
  void truncate(std::size_t size) { size_ = size; }

 private:
  template <class T>
  friend class Array;

  [[gnu::noinline]] void swap(RawArray& other) noexcept {
    std::swap(items_, other.items_);
    std::swap(size_, other.size_);
    std::swap(room_, other.room_);
  }

  [[gnu::noinline]] void grow(std::size_t size, std::size_t width) {
    const std::size_t room = size > 2 * room_ + 8 ? size : 2 * room_ + 8;
    void* const items = std::realloc(items_, room * width);
    if (items == nullptr) throw std::bad_alloc{};
    items_ = items;
    room_ = room;
  }

  [[gnu::noinline]] void resize(std::size_t size, std::size_t width) {
    if (room_ == 0 && size * width > 1'000'000) {
      // Fresh pages are zero already, and are not touched until a loop that polls gets to them.
      items_ = std::calloc(size * width, 1);
      if (items_ == nullptr) throw std::bad_alloc{};
      size_ = room_ = size;
    }
    if (size > room_) grow(size, width);
    if (size > size_)
      std::memset(static_cast<char*>(items_) + size_ * width, 0, (size - size_) * width);
    size_ = size;
  }

  void* items_ = nullptr;
  std::size_t size_ = 0;
  std::size_t room_ = 0;
};

/// Items that are not given a value are all zero bits.
template <class T>
class Array : public RawArray {
 public:
  Array() = default;
  explicit Array(std::size_t size) { resize(size); }
  Array(std::size_t size, T value) { assign(size, value); }

  [[nodiscard]] T* data() { return static_cast<T*>(items_); }
  [[nodiscard]] const T* data() const { return static_cast<const T*>(items_); }
  [[nodiscard]] T* begin() { return data(); }
  [[nodiscard]] const T* begin() const { return data(); }
  [[nodiscard]] T* end() { return data() + size_; }
  [[nodiscard]] const T* end() const { return data() + size_; }
  [[nodiscard]] T& back() { return data()[size_ - 1]; }
  [[nodiscard]] const T& back() const { return data()[size_ - 1]; }
  T& operator[](std::size_t index) { return data()[index]; }
  const T& operator[](std::size_t index) const { return data()[index]; }

  void push_back(T item) {
    static_assert(std::is_trivially_copyable_v<T> && alignof(T) <= alignof(std::max_align_t));
    if (size_ == room_) grow(size_ + 1, width);
    data()[size_++] = item;
  }
  void resize(std::size_t size) { RawArray::resize(size, width); }
  void reserve(std::size_t size) {
    if (size > room_) grow(size, width);
  }
  [[gnu::noinline]] void assign(std::size_t size, T value) {
    resize(size);
    for (T& item : *this) item = value;
  }
  /// `items` are not this array's own.
  [[gnu::noinline]] void append(std::span<const T> items) {
    if (items.empty()) return;
    reserve(size_ + items.size());
    std::memcpy(end(), items.data(), items.size() * width);
    size_ += items.size();
  }
  void assign(std::span<const T> items) {
    clear();
    append(items);
  }
  void swap(Array& other) noexcept { RawArray::swap(other); }

 private:
  static constexpr std::size_t width =
      sizeof(T);  // NOLINT(bugprone-sizeof-expression): T may be a pointer
};

}  // namespace lllsat::detail
