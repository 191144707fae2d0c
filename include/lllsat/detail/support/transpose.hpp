#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/core/simd.hpp"
#include "lllsat/core/watch.hpp"
#include "lllsat/detail/support/word.hpp"

namespace lllsat::detail {

/// Transposes the 64 x 64 bit matrix in each limb position of 64 Words, by swapping ever smaller
/// off-diagonal blocks.
struct TransposeKernel {
  Word* block;

  template <class L>
  LLLSAT_INLINE void run() const {
    // For each width, the lower half of every block of twice that many bits.
    static constexpr std::array<Word, 6> masks{
        Word::repeated(0x00000000FFFFFFFFULL), Word::repeated(0x0000FFFF0000FFFFULL),
        Word::repeated(0x00FF00FF00FF00FFULL), Word::repeated(0x0F0F0F0F0F0F0F0FULL),
        Word::repeated(0x3333333333333333ULL), Word::repeated(0x5555555555555555ULL)};
    unsigned width = 64;
    for (const Word& mask : masks) {
      width /= 2;
      for (unsigned row = 0; row < 64; row = (row + width + 1) & ~width) {
        const L upper = load<L>(block[row]);
        const L lower = load<L>(block[row + width]);
        const L change = ((upper >> width) ^ lower) & load<L>(mask);
        store(block[row], upper ^ (change << width));
        store(block[row + width], lower ^ change);
      }
    }
  }
};

/// Turns a Word per variable into a packed row per lane, for the given DIMACS `variables`.
inline void transpose(std::span<const Word> values, std::span<const int> variables,
                      std::span<std::uint64_t> rows, Simd simd, const Watch& watch) {
  const std::size_t row_length = (variables.size() + 63) / 64;
  // Eight blocks at a time, so that each row is written a cache line at a time.
  alignas(64) std::array<std::array<Word, 64>, 8>
      blocks;  // NOLINT(cppcoreguidelines-pro-type-member-init)
  for (std::size_t column = 0; column < row_length; column += blocks.size()) {
    if (column % 1024 == 0) watch.poll();
    const std::size_t used = std::min(blocks.size(), row_length - column);
    for (std::size_t b = 0; b < used; ++b) {
      for (std::size_t i = 0, at = 64 * (column + b); i < 64; ++i, ++at) {
        blocks[b][i] =
            at < variables.size() ? values[static_cast<std::size_t>(variables[at] - 1)] : Word{};
      }
      dispatch(simd, TransposeKernel{blocks[b].data()});
    }
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      std::uint64_t* const row = &rows[lane * row_length + column];
      for (std::size_t b = 0; b < used; ++b) row[b] = blocks[b][lane % 64].limbs[lane / 64];
    }
  }
}

}  // namespace lllsat::detail
