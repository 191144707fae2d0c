#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "lllsat/core/simd.hpp"
#include "lllsat/detail/support/word.hpp"

namespace lllsat::detail {

/// A number for each lane of a batch.
using LaneValues = std::array<double, lane_count>;

/// Counts, for each lane, the added words that had its bit set. Words queue up and are folded by
/// carry-save adders into binary digits, a Word to a digit, at a few instructions each.
class Tally {
 public:
  // NOLINTNEXTLINE(cppcoreguidelines-pro-type-member-init): the queue is written before it is read
  explicit Tally(Simd simd) : simd_(simd) {}

  template <class L>
  LLLSAT_INLINE void add(const L& lanes) {
    store(queue_[queued_], lanes);
    if (++queued_ == queue_.size()) fold();
  }

  /// Adds `scale` times each lane's count to `sums`, and starts again from zero.
  void drain(LaneValues& sums, double scale = 1) {
    if (queued_ > 0) {
      while (queued_ < queue_.size()) queue_[queued_++] = Word{};
      fold();
    }
    for (Word& digit : digits_) {
      for (std::size_t i = 0; i < Word::limb_count; ++i) {
        for (std::uint64_t& limb = digit.limbs[i]; limb != 0; limb &= limb - 1) {
          sums[64 * i + static_cast<std::size_t>(std::countr_zero(limb))] += scale;
        }
      }
      scale *= 2;
    }
  }

 private:
  struct FoldKernel {
    Tally& tally;

    template <class L>
    LLLSAT_INLINE void run() const {
      Word* const queue = tally.queue_.data();
      std::size_t place = 0;
      for (std::size_t pairs = tally.queue_.size() / 2; pairs > 0; pairs /= 2, ++place) {
        L digit = load<L>(tally.digits_[place]);
        for (std::size_t i = 0; i < pairs; ++i) {
          const L a = load<L>(queue[2 * i]);
          const L odd = a ^ load<L>(queue[2 * i + 1]);
          store(queue[i], (a & ~odd) | (digit & odd));
          digit = digit ^ odd;
        }
        store(tally.digits_[place], digit);
      }
      for (L carry = load<L>(queue[0]); place < tally.digits_.size(); ++place) {
        const L digit = load<L>(tally.digits_[place]);
        store(tally.digits_[place], digit ^ carry);
        carry = carry & digit;
      }
    }
  };

  [[gnu::noinline]] void fold() {
    dispatch(simd_, FoldKernel{*this});
    queued_ = 0;
  }

  alignas(64) std::array<Word, 64> queue_;
  std::array<Word, 32> digits_{};  // drain before any lane passes 2^32
  std::size_t queued_ = 0;
  Simd simd_;
};

}  // namespace lllsat::detail
