#include "lllsat/detail/support/big_int.hpp"

#include <gmpxx.h>

#include <cstdint>
#include <functional>
#include <random>
#include <string>
#include <utility>

#include "support/catch.hpp"

TEST_CASE("BigInt agrees with GMP on either side of its short form") {
  using lllsat::detail::BigInt;
  std::mt19937_64 random{1};
  const auto some = [&] {
    const auto exponent = static_cast<unsigned>(random() % 140);
    const auto rest = static_cast<std::int64_t>(random()) >> (random() % 64);
    const int sign = static_cast<int>(random() % 3) - 1;
    return std::pair{
        BigInt::power_of_two(exponent) * sign + rest,
        mpz_class{(mpz_class{1} << exponent) * sign + mpz_class{std::to_string(rest)}}};
  };
  const auto agree = [](const BigInt& own, const mpz_class& truth) {
    return own.to_string() == truth.get_str();
  };
  for (int trial = 0; trial < 1000; ++trial) {
    const auto [a, x] = some();
    const auto [b, y] = some();
    CAPTURE(x.get_str(), y.get_str());
    CHECK(agree(a - b, x - y));
    CHECK(agree(a * b, x * y));
    CHECK(agree(a.bitwise(b, std::bit_xor{}), x ^ y));
    CHECK((a < b) == (x < y));
    CHECK(a + b - b == a);
    if (y <= 0) continue;
    mpz_class quotient;
    mpz_fdiv_q(quotient.get_mpz_t(), x.get_mpz_t(), y.get_mpz_t());
    CHECK(agree(a.floor_over(b), quotient));
  }
}
