#include "lllsat/detail/chains/checks/frozen.hpp"

#include <cstddef>
#include <vector>

#include "support/catch.hpp"
#include "support/harness.hpp"

TEST_CASE("Stragglers must clear twice, however many sweeps the check has missed") {
  using namespace lllsat::detail;
  const std::size_t missed = GENERATE(0U, 1000U);
  const harness::Bench bench{lllsat::Cnf{1}};
  // Three chains hold the rarer value of one variable.
  std::vector<Word> values(1);
  values[0].limbs[7] = 0b111;
  Batch batch{values, bench.context.streams.open(), bench.watch};
  {
    FrozenCheck check{batch, missed};
    const auto sweep = [&](int times) {
      for (int done = 0; done < times; ++done) check.after_sweep();
    };
    sweep(20);
    batch.moved[0] = values[0];
    sweep(1);
    CHECK(check.run_length() == missed + 21);
    batch.moved[0].limbs[7] |= 0b011;
    sweep(2000);
    CHECK_FALSE(check.passed());
    CHECK(check.record().stuck() == 1);
    batch.moved[0] = values[0];
    sweep(1);
    CHECK(check.passed());
    CHECK(check.run_length() == missed + 21);
  }
  CHECK(batch.moved == nullptr);
}
