#pragma once

#include <bit>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>
#include <utility>

#include "lllsat/detail/support/buffer.hpp"
#include "lllsat/detail/support/word.hpp"
#include "lllsat/policy/default_rng.hpp"

namespace lllsat {
namespace detail {

inline constexpr std::size_t max_random_words = 128;

}  // namespace detail

/// The RNG policy: any standard uniform random bit generator, of any range.
///
/// To give numbered streams, and so threads and a seed that fixes the output, it also needs one of
/// (tried in this order) `static Rng for_stream(std::uint64_t seed, std::uint64_t stream)`, a
/// constructor from `std::seed_seq`, or a constructor from an integer seed. Otherwise one instance
/// serves every draw, on one thread.
template <class Rng>
concept RandomGenerator =
    std::invocable<Rng&> && std::unsigned_integral<std::invoke_result_t<Rng&>> && requires {
      requires sizeof(std::invoke_result_t<Rng&>) <= sizeof(std::uint64_t);
      requires std::bool_constant<(Rng::min() < Rng::max())>::value;
    };

/// Unbiased bits, integers and coins from any RandomGenerator. Every algorithm draws through one of
/// these. It reads ahead, so the generator advances further than the bits used.
class RandomBits {
 public:
  /// Borrows `generator`, which must outlive this object.
  template <RandomGenerator Rng>
  explicit RandomBits(Rng& generator)
      : RandomBits(std::shared_ptr<Rng>(std::shared_ptr<void>{}, &generator)) {}

  /// Shares ownership of `generator`.
  template <RandomGenerator Rng>
  explicit RandomBits(std::shared_ptr<Rng> generator)
      : generator_(std::move(generator)), refill_(&refill<Rng>) {}

  RandomBits(const RandomBits&) = delete;  // a copy would hand out the same bits twice
  RandomBits& operator=(const RandomBits&) = delete;
  RandomBits(RandomBits&&) = default;             ///< the source may not be used after
  RandomBits& operator=(RandomBits&&) = default;  ///< nor after this
  ~RandomBits() = default;

  /// 64 fair bits.
  std::uint64_t bits() {
    if (spare_used_ == detail::Word::limb_count) {
      spare_ = word();
      spare_used_ = 0;
    }
    return spare_.limbs[spare_used_++];
  }

  /// Uniform on 0 to `bound` - 1, for `bound` > 0.
  std::uint64_t below(std::uint64_t bound) {
    const std::uint64_t mask = ~std::uint64_t{0} >> std::countl_zero((bound - 1) | 1U);
    while (true) {
      const std::uint64_t value = bits() & mask;
      if (value < bound) return value;
    }
  }

  /// Each bit of `wanted` is kept with exactly `probability`, independently. A uniform real is
  /// compared with it digit by digit, so no rounding enters.
  std::uint64_t coins(double probability, std::uint64_t wanted = ~std::uint64_t{0}) {
    if (probability >= 1) return wanted;
    std::uint64_t heads = 0;
    while (wanted != 0 && probability > 0) {
      const std::uint64_t decided = wanted & bits();
      probability *= 2;
      if (probability >= 1) {
        probability -= 1;
        heads |= decided;
      }
      wanted ^= decided;
    }
    return heads;
  }

  /// True with exactly `probability`. The comparison takes 53 digits at a time.
  bool coin(double probability) {
    while (probability > 0 && probability < 1) {
      const auto digits = static_cast<std::int64_t>(probability * 0x1p53);
      const auto drawn = static_cast<std::int64_t>(bits() >> 11U);
      if (drawn != digits) return drawn < digits;
      probability = probability * 0x1p53 - static_cast<double>(digits);
    }
    return probability >= 1;
  }

  /// A fair bit for every lane; valid until the next draw. For the library's own kernels.
  const detail::Word& word() { return *words(1); }

  /// `count` such words in a row, for `count` up to `detail::max_random_words`.

  const detail::Word* words(std::size_t count) {
    if (used_ + count > buffer_.size()) replenish(count);
    used_ += count;
    return &buffer_[used_ - count];
  }

  /// `coins` for a whole batch.
  detail::Word coins(double probability, const detail::Word& lanes) {
    if (probability >= 1) return lanes;
    detail::Word wanted = lanes;
    detail::Word heads{};
    while (probability > 0 && wanted.any()) {
      const detail::Word decided = wanted & word();
      probability *= 2;
      if (probability >= 1) {
        probability -= 1;
        heads |= decided;
      }
      wanted ^= decided;
    }
    return heads;
  }

 private:
  // The buffer grows with use, so that a short-lived stream of a slow generator stays cheap.
  [[gnu::noinline]] void replenish(std::size_t count) {
    std::size_t size = buffer_.size() == 0
                           ? 2
                           : buffer_.size() * (buffer_.size() < detail::max_random_words ? 2 : 1);
    while (size < count) size *= 2;
    buffer_.prepare(size);
    used_ = size;  // stays empty if the generator throws
    refill_(generator_.get(), buffer_.span());
    used_ = 0;
  }

  template <class Rng>
  static std::uint64_t draw_limb(Rng& generator) {
    constexpr auto span = static_cast<std::uint64_t>(Rng::max() - Rng::min());
    const auto draw = [&] { return static_cast<std::uint64_t>(generator() - Rng::min()); };
    if constexpr (span == ~std::uint64_t{0}) {
      return draw();
    } else {
      // A range that is no power of two is cut into 2^width equal buckets and a rejected rest;
      // giving up a few bits keeps that rest small.
      constexpr auto whole = static_cast<unsigned>(63 - std::countl_zero(span + 1));
      constexpr unsigned width = std::has_single_bit(span + 1) || whole < 16 ? whole : whole - 6;
      constexpr std::uint64_t bucket = (span + 1) >> width;
      std::uint64_t limb = 0;
      for (unsigned have = 0; have < 64;) {
        const std::uint64_t value = draw() / bucket;
        if ((value >> width) != 0) continue;
        limb = (limb << width) | value;
        have += width;
      }
      return limb;
    }
  }

  template <class Rng>
  static void refill(void* erased, std::span<detail::Word> out) {
    Rng& generator = *static_cast<Rng*>(erased);
    if constexpr (std::same_as<Rng, DefaultRng>) {
      generator.fill(out);
    } else {
      for (detail::Word& word : out) {
        for (std::uint64_t& limb : word.limbs) limb = draw_limb(generator);
      }
    }
  }

  detail::Word spare_{};
  std::shared_ptr<void> generator_;
  void (*refill_)(void*, std::span<detail::Word>);
  detail::Buffer<detail::Word> buffer_;
  std::size_t used_ = 0;
  std::size_t spare_used_ = detail::Word::limb_count;
};

}  // namespace lllsat
