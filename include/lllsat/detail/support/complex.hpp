#pragma once

// Complex numbers for counting: in a caller's fractions, and in floats with a bound on their error.

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/support/ball.hpp"

namespace lllsat::detail {

template <class Real>
struct ComplexOf {
  explicit ComplexOf(int whole) : real(whole), imaginary(0) {}
  ComplexOf(Real first, Real second) : real(std::move(first)), imaginary(std::move(second)) {}

  friend ComplexOf operator+(const ComplexOf& a, const ComplexOf& b) {
    return {a.real + b.real, a.imaginary + b.imaginary};
  }
  friend ComplexOf operator*(const ComplexOf& a, const ComplexOf& b) {
    return {Real(a.real * b.real) + Real(Real(a.imaginary * b.imaginary) * Real(-1)),
            Real(a.real * b.imaginary) + Real(a.imaginary * b.real)};
  }

  Real real;
  Real imaginary;
};

/// The complex kind of Ball. A pair of those would be a box, which grows with every rotation.
class Disc {
 public:
  explicit Disc(int whole) : Disc(whole, 0, 0, 0) {}
  Disc(const Ball& real, const Ball& imaginary)
      : Disc(along(real, false) + along(imaginary, true)) {}

  [[nodiscard]] WideFloat real() const { return scaled(real_); }
  [[nodiscard]] WideFloat imaginary() const { return scaled(imaginary_); }
  [[nodiscard]] WideFloat radius() const { return scaled(radius_); }
  [[nodiscard]] bool is_zero() const { return real_ == 0 && imaginary_ == 0 && radius_ == 0; }
  /// Whether the error is at most `share` of the modulus.
  [[nodiscard]] bool is_within(double share) const { return radius_ <= share * modulus(); }

  // A product of floats is off by at most the root of 5 roundings (Brent, Percival and Zimmermann).
  friend Disc operator*(const Disc& a, const Disc& b) {
    const double one = a.modulus();
    const double other = b.modulus();
    return {a.real_ * b.real_ - a.imaginary_ * b.imaginary_,
            a.real_ * b.imaginary_ + a.imaginary_ * b.real_,
            a.radius_ * other + b.radius_ * (one + a.radius_) + 3 * unit_roundoff * one * other,
            a.exponent_ + b.exponent_};
  }

  friend Disc operator+(const Disc& a, const Disc& b) {
    if (a.is_zero() || b.is_zero()) return a.is_zero() ? b : a;
    const Disc& larger = a.exponent_ >= b.exponent_ ? a : b;
    const Disc& lesser = a.exponent_ >= b.exponent_ ? b : a;
    // What lies further down is lost, and is well within the rounding of the larger.
    constexpr std::int64_t reach = 200;
    const std::int64_t gap = larger.exponent_ - lesser.exponent_;
    const double scale = gap > reach ? 0 : std::ldexp(1.0, -static_cast<int>(gap));
    const double real = larger.real_ + scale * lesser.real_;
    const double imaginary = larger.imaginary_ + scale * lesser.imaginary_;
    return {real, imaginary,
            larger.radius_ + scale * lesser.radius_ +
                unit_roundoff * (std::abs(real) + std::abs(imaginary)),
            larger.exponent_};
  }

 private:
  // The radius is itself rounded a few times, so it is stretched by more than that can take.
  Disc(double real, double imaginary, double radius, std::int64_t exponent) {
    int shift = 0;
    std::frexp(std::max({std::abs(real), std::abs(imaginary), radius}), &shift);
    real_ = std::ldexp(real, -shift);
    imaginary_ = std::ldexp(imaginary, -shift);
    radius_ = std::ldexp(radius, -shift) * (1 + 16 * unit_roundoff);
    exponent_ = exponent + shift;
  }

  static Disc along(const Ball& ball, bool is_imaginary) {
    const WideFloat width = ball.upper() - ball.lower();
    const double middle = ball.value().mantissa();
    return Disc{is_imaginary ? 0 : middle, is_imaginary ? middle : 0, 0, ball.value().exponent()} +
           Disc{0, 0, width.mantissa(), width.exponent()};
  }

  [[nodiscard]] double modulus() const {
    return std::sqrt(real_ * real_ + imaginary_ * imaginary_);
  }
  [[nodiscard]] WideFloat scaled(double part) const {
    return WideFloat{part} * WideFloat::power_of_two(exponent_);
  }

  // The largest of these three is from 1/2 to 1 in size, unless all are 0.
  double real_ = 0;
  double imaginary_ = 0;
  double radius_ = 0;
  std::int64_t exponent_ = 0;
};

}  // namespace lllsat::detail
