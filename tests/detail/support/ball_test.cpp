#include "lllsat/detail/support/ball.hpp"

#include <random>
#include <vector>

#include "support/catch.hpp"
#include "support/fractions.hpp"

TEST_CASE("A ball holds the true value through any sums and products") {
  using lllsat::detail::Ball;
  std::mt19937_64 random{1};
  int exact = 0;
  int lost = 0;
  for (int round = 0; round < 2000; ++round) {
    std::vector<Ball> balls;
    std::vector<mpq_class> truths;
    for (int step = 0; step < 14; ++step) {
      if (step < 4) {
        const auto whole = static_cast<double>(random() >> (11 + random() % 53));
        const auto value =
            lllsat::WideFloat::power_of_two(static_cast<int>(random() % 90) - 45) * whole;
        for (const double sign : {1.0, -1.0}) {
          balls.emplace_back(value * sign);
          truths.push_back(fractions::of(value * sign));
        }
        continue;
      }
      const std::size_t a = random() % balls.size();
      const std::size_t b = random() % balls.size();
      const bool sum = random() % 3 != 0;
      balls.push_back(sum ? balls[a] + balls[b] : balls[a] * balls[b]);
      truths.push_back(sum ? mpq_class(truths[a] + truths[b]) : mpq_class(truths[a] * truths[b]));
      REQUIRE(fractions::of(balls.back().lower()) <= truths.back());
      REQUIRE(fractions::of(balls.back().upper()) >= truths.back());
      exact += balls.back().is_exact() ? 1 : 0;
      lost += balls.back().is_within(1e-3) ? 0 : 1;
    }
  }
  // The bound is not merely wide, and the test does reach steps that lose every digit.
  CHECK(exact > 4000);
  CHECK((lost > 0 && lost < 400));
}
