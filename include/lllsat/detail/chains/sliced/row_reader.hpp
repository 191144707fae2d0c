#pragma once

// Gives a kernel the other literals of a range of rows, unpacking them if need be.

#include <cstddef>
#include <cstdint>
#include <vector>

#include "lllsat/detail/chains/sliced/rows.hpp"
#include "lllsat/detail/support/dialect.hpp"

namespace lllsat::detail {

/// A stretch of `Rows::others`, with as many more on each side as prefetching reads.
struct Others {
  const std::uint32_t* items = nullptr;
  std::size_t first = 0;  ///< the place of items[0] in the whole

  [[nodiscard]] LLLSAT_INLINE const std::uint32_t* at(std::size_t place) const {
    return items + (place - first);
  }
};

class RowReader {
 public:
  explicit RowReader(const Rows& rows) : rows_(rows) {}

  /// For the variables from `first` up to `last`. Valid until the next call.
  Others read(Variable first, Variable last) {
    return rows_.packed.size() == 0 ? Others{rows_.others.data(), 0} : unpack(first, last);
  }

 private:
  [[gnu::noinline]] Others unpack(Variable first, Variable last) {
    const std::size_t start = rows_.starts[first].other - Rows::lookahead;
    const std::size_t size = rows_.starts[last].other + Rows::lookahead - start;
    if (scratch_.size() < size) scratch_.resize(size);
    const Rows::Packed* const packed = &rows_.packed[start];
    for (std::size_t i = 0; i < size; ++i) scratch_[i] = packed[i].offset();
    return {scratch_.data(), start};
  }

  const Rows& rows_;
  std::vector<std::uint32_t> scratch_;
};

}  // namespace lllsat::detail
