#pragma once

// The few functions behind which nearly all the code lies. By default they are inline like the
// rest. With LLLSAT_SEPARATE defined they are only declared, and the headers behind them are not
// read; the one translation unit that includes <lllsat/implementation.hpp> defines them.
//
//   LLLSAT_ENTRY int answer(const Job& job) LLLSAT_BODY({ return Machine{job}.run(); });
//
// The semicolon lets a formatter see where the function ends, and `static_assert` takes it up.

#if defined(LLLSAT_IMPLEMENTATION)
#define LLLSAT_ENTRY
#define LLLSAT_BODY(...) __VA_ARGS__ static_assert(true)
#define LLLSAT_HAS_BODIES
#elif defined(LLLSAT_SEPARATE)
#define LLLSAT_ENTRY
#define LLLSAT_BODY(...)
#else
#define LLLSAT_ENTRY [[gnu::noinline]] inline
#define LLLSAT_BODY(...) __VA_ARGS__ static_assert(true)
#define LLLSAT_HAS_BODIES
#endif
