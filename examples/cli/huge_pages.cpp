// Asks Linux for huge pages under every large array. The chains read memory at random, and a large
// formula otherwise spends much of its time on page faults and address translation.

#include <sys/mman.h>

#include <algorithm>
#include <cstddef>
#include <cstdlib>
#include <new>

// The sanitizers bring their own allocator.
#if defined(MADV_HUGEPAGE) && !defined(LLLSAT_SANITIZED)

namespace {

constexpr std::size_t huge_page = std::size_t{2} << 20U;

void* allocate(std::size_t size, std::size_t alignment) {
  const bool large = size >= huge_page;
  void* memory = nullptr;
  if (!large && alignment <= alignof(std::max_align_t)) {
    memory = std::malloc(std::max<std::size_t>(size, 1));
  } else if (posix_memalign(&memory, large ? huge_page : alignment, size) != 0) {
    memory = nullptr;
  }
  if (memory == nullptr) throw std::bad_alloc{};
  if (large) madvise(memory, size, MADV_HUGEPAGE);
  return memory;
}

}  // namespace

// The array and nothrow forms call these.
void* operator new(std::size_t size) { return allocate(size, 1); }
void* operator new(std::size_t size, std::align_val_t alignment) {
  return allocate(size, static_cast<std::size_t>(alignment));
}
void operator delete(void* memory) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/) noexcept { std::free(memory); }
void operator delete(void* memory, std::align_val_t /*alignment*/) noexcept { std::free(memory); }
void operator delete(void* memory, std::size_t /*size*/, std::align_val_t /*alignment*/) noexcept {
  std::free(memory);
}

#endif
