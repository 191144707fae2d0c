#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace lllsat::detail {

/// Chains, trials and samples run in batches of this many, on every machine.
inline constexpr std::size_t lane_count = 512;

/// One bit for each lane of a batch. A batch of assignments is an array with a Word per variable.
/// The type is not over-aligned, because g++ 12 misplaces such a return value when it is discarded;
/// arrays that kernels stream through are aligned where they are made.
struct Word {
  static constexpr std::size_t limb_count = lane_count / 64;
  std::array<std::uint64_t, limb_count> limbs;

  static constexpr Word repeated(std::uint64_t limb) {
    return {{limb, limb, limb, limb, limb, limb, limb, limb}};
  }
  static constexpr Word filled(bool bit) { return repeated(bit ? ~std::uint64_t{0} : 0); }

  [[nodiscard]] bool get(std::size_t lane) const {
    return ((limbs[lane / 64] >> (lane % 64)) & 1U) != 0;
  }
  void set(std::size_t lane, bool bit) {
    const std::uint64_t mask = std::uint64_t{1} << (lane % 64);
    limbs[lane / 64] = bit ? limbs[lane / 64] | mask : limbs[lane / 64] & ~mask;
  }
  [[nodiscard]] bool any() const {
    std::uint64_t all = 0;
    for (const std::uint64_t limb : limbs) all |= limb;
    return all != 0;
  }
  [[nodiscard]] unsigned count() const {
    // Sums within bytes: without a popcount instruction, std::popcount is a call for each limb.
    std::uint64_t bytes = 0;
    for (std::uint64_t limb : limbs) {
      limb -= (limb >> 1U) & 0x5555555555555555ULL;
      limb = (limb & 0x3333333333333333ULL) + ((limb >> 2U) & 0x3333333333333333ULL);
      bytes += (limb + (limb >> 4U)) & 0x0F0F0F0F0F0F0F0FULL;
    }
    const std::uint64_t pairs =
        (bytes & 0x00FF00FF00FF00FFULL) + ((bytes >> 8U) & 0x00FF00FF00FF00FFULL);
    return static_cast<unsigned>((pairs * 0x0001000100010001ULL) >> 48U);
  }
  /// The lowest lane that is set, or lane_count.
  [[nodiscard]] std::size_t first() const {
    for (std::size_t i = 0; i < limb_count; ++i) {
      if (limbs[i] != 0) return 64 * i + static_cast<std::size_t>(std::countr_zero(limbs[i]));
    }
    return lane_count;
  }

  Word& operator&=(const Word& other) {
    for (std::size_t i = 0; i < limb_count; ++i) limbs[i] &= other.limbs[i];
    return *this;
  }
  Word& operator|=(const Word& other) {
    for (std::size_t i = 0; i < limb_count; ++i) limbs[i] |= other.limbs[i];
    return *this;
  }
  Word& operator^=(const Word& other) {
    for (std::size_t i = 0; i < limb_count; ++i) limbs[i] ^= other.limbs[i];
    return *this;
  }
  friend Word operator&(const Word& a, const Word& b) { return Word{a} &= b; }
  friend Word operator|(const Word& a, const Word& b) { return Word{a} |= b; }
  friend Word operator^(const Word& a, const Word& b) { return Word{a} ^= b; }
  friend Word operator~(const Word& a) { return a ^ filled(true); }
  friend bool operator==(const Word&, const Word&) = default;
};

}  // namespace lllsat::detail
