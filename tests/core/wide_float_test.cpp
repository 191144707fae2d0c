#include "lllsat/core/wide_float.hpp"

#include <cmath>
#include <stdexcept>

#include "support/catch.hpp"

TEST_CASE("WideFloat agrees with double inside its range") {
  for (const double a : {-3.5, 0.0, 1e-20, 0.1, 7.0, 1e100}) {
    for (const double b : {-7.0, 3e-5, 1.0, 1e30}) {
      CHECK((lllsat::WideFloat{a} + b).to_double() == a + b);
      CHECK((lllsat::WideFloat{a} * b).to_double() == a * b);
      CHECK((lllsat::WideFloat{a} / b).to_double() == a / b);
      CHECK((lllsat::WideFloat{a} < b) == (a < b));
    }
  }
  CHECK(lllsat::WideFloat{22}.to_string(3) == "2.20e+1");
  CHECK_THROWS_AS(lllsat::WideFloat{std::nan("")}, std::invalid_argument);
}

TEST_CASE("WideFloat neither overflows nor underflows") {
  const auto huge = lllsat::WideFloat::power_of_two(10000);
  CHECK(huge.to_string(6) == "1.99506e+3010");
  CHECK((-1 / huge).to_string(4) == "-5.012e-3011");
  CHECK((huge * huge / huge + huge) / huge == 2);
  CHECK(std::abs(lllsat::WideFloat::from_log(1e7).log() - 1e7) < 1e-8);
}

TEST_CASE("WideFloat prints true digits at any exponent") {
  // From 50-digit decimal arithmetic.
  const auto power = [](std::int64_t twos) { return lllsat::WideFloat::power_of_two(twos); };
  CHECK(power(1'000'000'000).to_string(17) == "4.6129760011690694e+301029995");
  CHECK((-power(-123'456'789'012)).to_string(17) == "-1.0680675844762391e-37164196661");
  CHECK((power(2136) * 0.99999).to_string(1) == "1e+643");
  CHECK_THROWS_AS(lllsat::WideFloat::from_log(1e19), std::invalid_argument);
}
