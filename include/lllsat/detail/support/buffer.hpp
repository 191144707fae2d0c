#pragma once

#include <cstddef>
#include <memory>
#include <new>
#include <span>
#include <type_traits>
#include <utility>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace lllsat::detail {

/// An array that starts uninitialised. Large ones ask for huge pages, since the chains read them
/// at random and would otherwise wait on page faults and address translation.
template <class T>
  requires std::is_trivially_copyable_v<T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(std::size_t size) : size_(size) {
    constexpr std::size_t huge_page = std::size_t{2} << 20U;
    const bool large = size * sizeof(T) >= huge_page / 4;
    const std::size_t unit = large ? huge_page : 64;
    const std::size_t bytes = (size * sizeof(T) + unit - 1) / unit * unit;
    const std::align_val_t alignment{unit};
    data_ = {static_cast<T*>(::operator new(bytes, alignment)), Release{alignment}};
#if defined(MADV_HUGEPAGE)
    if (large) ::madvise(data_.get(), bytes, MADV_HUGEPAGE);
#endif
  }

  [[nodiscard]] std::size_t size() const { return data_ ? size_ : 0; }
  [[nodiscard]] T* data() { return data_.get(); }
  [[nodiscard]] const T* data() const { return data_.get(); }
  [[nodiscard]] std::span<T> span() { return {data(), size()}; }
  [[nodiscard]] std::span<const T> span() const { return {data(), size()}; }
  T& operator[](std::size_t index) { return data()[index]; }
  const T& operator[](std::size_t index) const { return data()[index]; }

  /// Makes the size `size`; the contents are lost unless it already was.
  std::span<T> prepare(std::size_t size) {
    if (size != this->size()) *this = Buffer{size};
    return span();
  }

 private:
  struct Release {
    std::align_val_t alignment;
    void operator()(T* data) const { ::operator delete(data, alignment); }
  };
  std::unique_ptr<T, Release> data_{nullptr, Release{std::align_val_t{64}}};
  std::size_t size_ = 0;
};

}  // namespace lllsat::detail
