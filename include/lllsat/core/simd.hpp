#pragma once

// Kernels are written once, over `Lanes<Bytes>`, and compiled for each instruction set; `dispatch`
// picks one at run time. They do integer work only, so every width computes the same bits.

#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "lllsat/detail/support/dialect.hpp"
#include "lllsat/detail/support/word.hpp"

namespace lllsat {

/// The widest vector instructions that the chains may use. Results do not depend on it.
enum class Simd : std::uint8_t {
  automatic,  ///< the widest that this processor has
  portable,   ///< 64-bit words, paired by the compiler where it has SSE2 or NEON
  avx2,
  avx512,
};

/// Whether this processor can run `simd`.
inline bool is_supported(Simd simd) {
#if defined(LLLSAT_HAS_X86_VECTORS)
  if (simd == Simd::avx2) return __builtin_cpu_supports("avx2");
  if (simd == Simd::avx512) return __builtin_cpu_supports("avx512f");
#endif
  return simd == Simd::automatic || simd == Simd::portable;
}

namespace detail {

inline Simd resolve(Simd simd) {
  if (simd != Simd::automatic) return simd;
  if (is_supported(Simd::avx512)) return Simd::avx512;
  return is_supported(Simd::avx2) ? Simd::avx2 : Simd::portable;
}

#if defined(LLLSAT_HAS_GNU_EXTENSIONS)
template <std::size_t Bytes>
struct VectorOf {
  // NOLINTNEXTLINE(modernize-use-using): g++ drops the attribute from a dependent alias
  typedef std::uint64_t Type __attribute__((vector_size(Bytes), may_alias, aligned(8)));
};
#else
template <std::size_t Bytes>
struct VectorOf {
  using Type = std::uint64_t;
};
#endif

/// A Word held in registers of `Bytes` bytes, as a pair of halves until one register is enough.
template <std::size_t Bytes, std::size_t Total = sizeof(Word)>
struct Lanes {
  using Half = Lanes<Bytes, Total / 2>;
  using Register = typename Half::Register;
  static constexpr std::size_t half = Total / 16;
  Half low, high;

  LLLSAT_INLINE static Lanes read(const std::uint64_t* from) {
    return {Half::read(from), Half::read(from + half)};
  }
  LLLSAT_INLINE static Lanes repeat(const std::uint64_t* from) {
    return {Half::repeat(from), Half::repeat(from)};
  }
  LLLSAT_INLINE void write(std::uint64_t* to) const {
    low.write(to);
    high.write(to + half);
  }

  LLLSAT_INLINE Lanes operator&(const Lanes& b) const { return {low & b.low, high & b.high}; }
  LLLSAT_INLINE Lanes operator|(const Lanes& b) const { return {low | b.low, high | b.high}; }
  LLLSAT_INLINE Lanes operator^(const Lanes& b) const { return {low ^ b.low, high ^ b.high}; }
  LLLSAT_INLINE Lanes operator+(const Lanes& b) const { return {low + b.low, high + b.high}; }
  LLLSAT_INLINE Lanes operator~() const { return {~low, ~high}; }
  LLLSAT_INLINE Lanes operator<<(unsigned bits) const { return {low << bits, high << bits}; }
  LLLSAT_INLINE Lanes operator>>(unsigned bits) const { return {low >> bits, high >> bits}; }
};

template <std::size_t Bytes, std::size_t Total>
  requires(Total == sizeof(typename VectorOf<Bytes>::Type))
struct Lanes<Bytes, Total> {
  using Vector = typename VectorOf<Bytes>::Type;
  using Register = Lanes;
  Vector bits;

  // NOLINTBEGIN(cppcoreguidelines-pro-type-reinterpret-cast): Vector may alias any limbs
  LLLSAT_INLINE static Lanes read(const std::uint64_t* from) {
    return {*reinterpret_cast<const Vector*>(from)};
  }
  LLLSAT_INLINE static Lanes repeat(const std::uint64_t* from) {
#if defined(LLLSAT_HAS_X86_VECTORS)
    // This compiles to a broadcast, which is a cheaper load than a whole cache line.
    if constexpr (Total == 64) {
      const Vector& all = *reinterpret_cast<const Vector*>(from);
      return {__builtin_shufflevector(all, all, 0, 0, 0, 0, 0, 0, 0, 0)};
    }
#endif
    return read(from);
  }
  LLLSAT_INLINE void write(std::uint64_t* to) const { *reinterpret_cast<Vector*>(to) = bits; }
  // NOLINTEND(cppcoreguidelines-pro-type-reinterpret-cast)

  LLLSAT_INLINE Lanes operator&(const Lanes& b) const { return {bits & b.bits}; }
  LLLSAT_INLINE Lanes operator|(const Lanes& b) const { return {bits | b.bits}; }
  LLLSAT_INLINE Lanes operator^(const Lanes& b) const { return {bits ^ b.bits}; }
  LLLSAT_INLINE Lanes operator+(const Lanes& b) const { return {bits + b.bits}; }
  LLLSAT_INLINE Lanes operator~() const { return {~bits}; }
  LLLSAT_INLINE Lanes operator<<(unsigned count) const { return {bits << count}; }
  LLLSAT_INLINE Lanes operator>>(unsigned count) const { return {bits >> count}; }
};

template <class L>
LLLSAT_INLINE L load(const Word& word) {
  return L::read(word.limbs.data());
}
/// The same for a Word whose limbs are all alike, which takes one register.
template <class L>
LLLSAT_INLINE L load_repeated(const Word& word) {
  return L::repeat(word.limbs.data());
}
template <class L>
LLLSAT_INLINE void store(Word& word, const L& lanes) {
  lanes.write(word.limbs.data());
}

#if defined(LLLSAT_HAS_X86_VECTORS)
template <class Kernel>
[[gnu::target("avx512f"), gnu::noinline]] void run_avx512(Kernel& kernel) {
  kernel.template run<Lanes<64>>();
}
template <class Kernel>
[[gnu::target("avx2"), gnu::noinline]] void run_avx2(Kernel& kernel) {
  kernel.template run<Lanes<32>>();
}
#endif
template <class Kernel>
[[gnu::noinline]] void run_portable(Kernel& kernel) {
  kernel.template run<Lanes<16>>();
}

/// Calls `kernel.run<L>()`, which must be LLLSAT_INLINE, with the Lanes type of `simd`.
template <class Kernel>
void dispatch([[maybe_unused]] Simd simd, Kernel kernel) {
#if defined(LLLSAT_HAS_X86_VECTORS)
  simd = resolve(simd);
  if (simd == Simd::avx512) return run_avx512(kernel);
  if (simd == Simd::avx2) return run_avx2(kernel);
#endif
  run_portable(kernel);
}

}  // namespace detail
}  // namespace lllsat
