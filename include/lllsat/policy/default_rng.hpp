#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>

#include "lllsat/core/simd.hpp"
#include "lllsat/detail/support/word.hpp"

namespace lllsat {
namespace detail {

/// The SplitMix64 finaliser: a bijection that spreads each input bit over the whole result.
constexpr std::uint64_t scramble(std::uint64_t x) {
  x = (x ^ (x >> 30U)) * 0xBF58476D1CE4E5B9ULL;
  x = (x ^ (x >> 27U)) * 0x94D049BB133111EBULL;
  return x ^ (x >> 31U);
}

/// Steps sixteen xoshiro256++ generators side by side: two sets of eight, to hide latency.
struct XoshiroKernel {
  std::array<Word, 8>& state;
  std::span<Word> out;  // of even length

  template <class L>
  struct Set {
    L a, b, c, d;
    LLLSAT_INLINE L next() {
      const L sum = a + d;
      const L result = ((sum << 23U) | (sum >> 41U)) + a;
      const L shifted = b << 17U;
      c = c ^ a;
      d = d ^ b;
      b = b ^ c;
      a = a ^ d;
      c = c ^ shifted;
      d = (d << 45U) | (d >> 19U);
      return result;
    }
    LLLSAT_INLINE static Set read(const Word* from, std::size_t limb) {
      return {L::read(&from[0].limbs[limb]), L::read(&from[1].limbs[limb]),
              L::read(&from[2].limbs[limb]), L::read(&from[3].limbs[limb])};
    }
    LLLSAT_INLINE void write(Word* to, std::size_t limb) const {
      a.write(&to[0].limbs[limb]);
      b.write(&to[1].limbs[limb]);
      c.write(&to[2].limbs[limb]);
      d.write(&to[3].limbs[limb]);
    }
  };

  // One register of each Word at a time, since the whole state fits only in those of AVX-512.
  template <class L>
  LLLSAT_INLINE void run() const {
    using Register = typename L::Register;
    Word* const end = out.data() + out.size();
    for (std::size_t limb = 0; limb < Word::limb_count; limb += sizeof(Register) / 8) {
      auto first = Set<Register>::read(state.data(), limb);
      auto second = Set<Register>::read(&state[4], limb);
      for (Word* to = out.data(); to != end; to += 2) {
        first.next().write(&to[0].limbs[limb]);
        second.next().write(&to[1].limbs[limb]);
      }
      first.write(state.data(), limb);
      second.write(&state[4], limb);
    }
  }
};

}  // namespace detail

/// The default generator: Blackman and Vigna's xoshiro256++, sixteen copies interleaved so that
/// vector instructions can step them. Not for cryptography.
class DefaultRng {
 public:
  /// As the standard requires.
  using result_type = std::uint64_t;  // NOLINT(readability-identifier-naming): the standard's name

  /// Distinct (seed, stream) pairs start at distinct, unrelated points of a period of 2^256 - 1.
  explicit DefaultRng(std::uint64_t seed = 1, std::uint64_t stream = 0) {
    constexpr std::uint64_t golden = 0x9E3779B97F4A7C15ULL;
    std::uint64_t from_seed = detail::scramble(seed + golden);
    std::uint64_t from_stream = detail::scramble(stream ^ from_seed);
    for (detail::Word& word : state_) {
      for (std::uint64_t& limb : word.limbs) {
        from_seed += golden;
        from_stream += golden;
        limb = detail::scramble(detail::scramble(from_seed) + from_stream);
      }
    }
  }

  /// The generator of a numbered stream; see the RandomGenerator concept.
  static DefaultRng for_stream(std::uint64_t seed, std::uint64_t stream) {
    return DefaultRng{seed, stream};
  }

  static constexpr result_type min() { return 0; }  ///< the least output
  /// The greatest output.
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }

  /// The next 64 bits.
  result_type operator()() {
    constexpr std::size_t limbs = detail::Word::limb_count;
    if (used_ == 2 * limbs) {
      fill(buffer_);
      used_ = 0;
    }
    const std::size_t at = used_++;
    return buffer_[at / limbs].limbs[at % limbs];
  }

 private:
  friend class RandomBits;
  void fill(std::span<detail::Word> out) {
    detail::dispatch(Simd::automatic, detail::XoshiroKernel{state_, out});
  }

  std::array<detail::Word, 8> state_{};
  std::array<detail::Word, 2> buffer_{};
  std::size_t used_ = 2 * detail::Word::limb_count;
};

}  // namespace lllsat
