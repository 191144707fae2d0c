#pragma once

// Integers of any size, in two's complement. Those of up to 62 bits need no allocation.

#include <algorithm>
#include <bit>
#include <compare>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

namespace lllsat::detail {

class BigInt {
 public:
  BigInt() = default;
  template <std::integral Integer>
  explicit(false) BigInt(Integer value) : short_(static_cast<std::int64_t>(value)) {
    static_assert(sizeof(Integer) <= sizeof(std::int64_t));
    const bool is_signed = std::is_signed_v<Integer>;
    if (short_ < (is_signed ? -short_limit : 0) || short_ >= short_limit) lengthen(is_signed);
  }

  static BigInt power_of_two(std::size_t exponent) {
    if (exponent < short_bits) return std::int64_t{1} << exponent;
    Limbs limbs(exponent / 32 + 2);
    limbs[exponent / 32] = 1U << (exponent % 32);
    return of_limbs(std::move(limbs));
  }

  [[nodiscard]] bool is_negative() const {
    return limbs_.empty() ? short_ < 0 : (limbs_.back() >> 31U) != 0;
  }
  [[nodiscard]] bool bit(std::size_t place) const {
    return (limb(place / 32) >> (place % 32)) % 2 != 0;
  }
  /// The least w such that it is at least -2^w, and below 2^w.
  [[nodiscard]] std::size_t width() const {
    for (std::size_t index = size(); index-- > 0;) {
      if (const std::uint32_t own = limb(index) ^ filler(); own != 0)
        return 32 * (index + 1) - static_cast<std::size_t>(std::countl_zero(own));
    }
    return 0;
  }
  /// The last 64 bits.
  [[nodiscard]] std::int64_t to_int64() const {
    return static_cast<std::int64_t>(limb(0) | (std::uint64_t{limb(1)} << 32U));
  }
  [[nodiscard]] std::size_t to_size() const { return static_cast<std::size_t>(to_int64()); }

  [[nodiscard, gnu::noinline]] std::string to_string() const {
    std::string digits;
    BigInt rest = is_negative() ? -*this : *this;
    for (BigInt next; !rest.limbs_.empty(); rest = next) {
      next = rest.floor_over(10);
      digits.insert(0, std::to_string((rest - 10 * next).short_));
    }
    return std::string(is_negative() ? 1 : 0, '-') + std::to_string(rest.short_) + digits;
  }

  /// Rounds down. `divisor` is above 0.
  [[nodiscard, gnu::noinline]] BigInt floor_over(const BigInt& divisor) const {
    if (limbs_.empty() && divisor.limbs_.empty())
      return short_ / divisor.short_ - (short_ % divisor.short_ < 0 ? 1 : 0);
    BigInt quotient = is_negative() ? -1 : 0;
    BigInt rest = is_negative() ? divisor - 1 : 0;
    for (std::size_t place = width(); place-- > 0;) {
      rest = rest + rest + (bit(place) ? 1 : 0);
      const bool fits = rest >= divisor;
      if (fits) rest = rest - divisor;
      quotient = quotient + quotient + (fits ? 1 : 0);
    }
    return quotient;
  }

  /// `operation` is std::bit_and or one of its kin.
  template <class Operation>
  [[nodiscard]] BigInt bitwise(const BigInt& other, Operation operation) const {
    if (limbs_.empty() && other.limbs_.empty()) return operation(short_, other.short_);
    Limbs limbs(std::max(size(), other.size()));
    for (std::size_t i = 0; i < limbs.size(); ++i) limbs[i] = operation(limb(i), other.limb(i));
    return of_limbs(std::move(limbs));
  }

  friend BigInt operator+(const BigInt& a, const BigInt& b) {
    return a.limbs_.empty() && b.limbs_.empty() ? BigInt{a.short_ + b.short_} : long_sum(a, b);
  }
  friend BigInt operator*(const BigInt& a, const BigInt& b) {
    const auto is_half = [](const BigInt& x) {
      return x.limbs_.empty() && std::abs(x.short_) <= 0x7FFFFFFF;
    };
    return is_half(a) && is_half(b) ? BigInt{a.short_ * b.short_} : long_product(a, b);
  }
  friend BigInt operator-(const BigInt& a) { return a.limbs_.empty() ? BigInt{-a.short_} : a * -1; }
  friend BigInt operator-(const BigInt& a, const BigInt& b) { return a + -b; }
  friend bool operator==(const BigInt&, const BigInt&) = default;
  friend std::strong_ordering operator<=>(const BigInt& a, const BigInt& b) {
    if (a.limbs_.empty() && b.limbs_.empty()) return a.short_ <=> b.short_;
    if (a == b) return std::strong_ordering::equal;
    return (a - b).is_negative() ? std::strong_ordering::less : std::strong_ordering::greater;
  }

 private:
  using Limbs = std::vector<std::uint32_t>;
  static constexpr std::size_t short_bits = 62;
  static constexpr std::int64_t short_limit = std::int64_t{1} << short_bits;

  [[nodiscard]] std::size_t size() const { return limbs_.empty() ? 2 : limbs_.size(); }
  [[nodiscard]] std::uint32_t filler() const { return is_negative() ? ~0U : 0U; }
  [[nodiscard]] std::uint32_t limb(std::size_t index) const {
    if (index >= size()) return filler();
    return limbs_.empty()
               ? static_cast<std::uint32_t>(static_cast<std::uint64_t>(short_) >> (32 * index))
               : limbs_[index];
  }

  [[gnu::noinline]] void lengthen(bool is_signed) {
    *this = of_limbs({limb(0), limb(1), is_signed ? filler() : 0U});
  }

  // Each number has one form, so that equality can compare the members.
  [[gnu::noinline]] static BigInt of_limbs(Limbs limbs) {
    BigInt number;
    number.limbs_ = std::move(limbs);
    const std::size_t width = number.width();
    if (width <= short_bits) number.short_ = number.to_int64();
    number.limbs_.resize(width <= short_bits ? 0 : width / 32 + 1);
    return number;
  }

  [[gnu::noinline]] static BigInt long_sum(const BigInt& a, const BigInt& b) {
    Limbs limbs(std::max(a.size(), b.size()) + 1);
    std::uint64_t carry = 0;
    for (std::size_t i = 0; i < limbs.size(); ++i, carry >>= 32U) {
      carry += std::uint64_t{a.limb(i)} + b.limb(i);
      limbs[i] = static_cast<std::uint32_t>(carry);
    }
    return of_limbs(std::move(limbs));
  }

  [[gnu::noinline]] static BigInt long_product(const BigInt& a, const BigInt& b) {
    Limbs limbs(a.size() + b.size());
    for (std::size_t i = 0; i < limbs.size(); ++i) {
      std::uint64_t carry = 0;
      for (std::size_t j = 0; i + j < limbs.size(); ++j, carry >>= 32U) {
        carry += limbs[i + j] + std::uint64_t{a.limb(i)} * b.limb(j);
        limbs[i + j] = static_cast<std::uint32_t>(carry);
      }
    }
    return of_limbs(std::move(limbs));
  }

  std::int64_t short_ = 0;  // the number, unless there are limbs
  Limbs limbs_;             // least significant first
};

}  // namespace lllsat::detail
