#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

namespace lllsat::detail {

/// Chains, trials and samples run in batches of this many, on every machine.
inline constexpr std::size_t lane_count = 512;

/// One bit for each lane of a batch. A batch of assignments is an array with a Word per variable.
struct alignas(64) Word {
  static constexpr std::size_t limb_count = lane_count / 64;
  std::array<std::uint64_t, limb_count> limbs;

  static Word filled(bool bit) {
    Word word;  // NOLINT(cppcoreguidelines-pro-type-member-init): filled on the next line
    word.limbs.fill(bit ? ~std::uint64_t{0} : 0);
    return word;
  }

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
    int total = 0;
    for (const std::uint64_t limb : limbs) total += std::popcount(limb);
    return static_cast<unsigned>(total);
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
