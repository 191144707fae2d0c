#pragma once

// The value of a literal in each lane of a batch.

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/core/simd.hpp"
#include "lllsat/detail/problem/problem.hpp"

namespace lllsat::detail {

/// The lanes of a batch in which `literal` is true.
inline Word truth(std::span<const Word> values, Literal literal) {
  return values[literal.variable()] ^ Word::filled(literal.negated());
}

alignas(64) inline constexpr std::array<Word, 2> uniform_words{Word::repeated(0),
                                                               Word::repeated(~std::uint64_t{0})};

/// Every lane set to `bit`, 0 or 1. It is read from a table because g++ builds a broadcast limb by
/// limb in a function that is only inlined into vector code.
template <class L>
LLLSAT_INLINE L uniform(std::size_t bit) {
  return load_repeated<L>(uniform_words[bit]);
}

template <class L>
LLLSAT_INLINE L load_literal(const Word* values, Literal literal) {
  return load<L>(values[literal.variable()]) ^ uniform<L>(literal.code & 1U);
}

}  // namespace lllsat::detail
