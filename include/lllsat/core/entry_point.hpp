#pragma once

// The few calls behind which nearly all the code lies. By default they are inline like the rest.
// With LLLSAT_SEPARATE defined, they are compiled only in the one translation unit that includes
// <lllsat/implementation.hpp>, and every other unit is spared that time.

#include <functional>

namespace lllsat::detail {

template <class Result, auto Function, class... Arguments>
[[gnu::noinline]] Result enter(Arguments&... arguments) {
  return std::invoke(Function, arguments...);
}

}  // namespace lllsat::detail

#if defined(LLLSAT_IMPLEMENTATION)
#define LLLSAT_ENTRY_POINT(...) template __VA_ARGS__
#elif defined(LLLSAT_SEPARATE)
#define LLLSAT_ENTRY_POINT(...) extern template __VA_ARGS__
#else
#define LLLSAT_ENTRY_POINT(...) static_assert(true)
#endif
