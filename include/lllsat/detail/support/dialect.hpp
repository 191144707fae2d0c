#pragma once

// The GNU extensions that the library uses, and whether this compiler has them. Each has a plain
// fallback, which LLLSAT_PLAIN_CXX forces. Attributes need none: a compiler ignores those it lacks.

#if defined(__GNUC__) && !defined(LLLSAT_PLAIN_CXX)
#define LLLSAT_HAS_GNU_EXTENSIONS
#define LLLSAT_INLINE [[gnu::always_inline]] inline
#define LLLSAT_PRAGMA(text) _Pragma(#text)
#define LLLSAT_UNROLL(times) LLLSAT_PRAGMA(GCC unroll times)
#else
#define LLLSAT_INLINE inline
#define LLLSAT_UNROLL(times)
#endif

// On Windows, g++ does not align the stack for the wider registers.
#if defined(LLLSAT_HAS_GNU_EXTENSIONS) && defined(__x86_64__) && \
    (!defined(_WIN32) || defined(__clang__))
#define LLLSAT_HAS_X86_VECTORS
#endif

namespace lllsat::detail {

/// Starts to load memory that will be read soon.
LLLSAT_INLINE void prefetch([[maybe_unused]] const void* address) {
#if defined(LLLSAT_HAS_GNU_EXTENSIONS)
  __builtin_prefetch(address);
#endif
}

}  // namespace lllsat::detail
