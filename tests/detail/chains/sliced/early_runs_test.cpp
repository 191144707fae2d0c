#include "lllsat/detail/chains/sliced/early_runs.hpp"

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "lllsat/detail/chains/sliced/chain_source.hpp"
#include "lllsat/detail/chains/sliced/sliced_glauber.hpp"
#include "support/catch.hpp"
#include "support/harness.hpp"

TEST_CASE("A run that began early, wherever it stopped, ends as one that did not") {
  using namespace lllsat::detail;
  const harness::Bench bench{lllsat::random_formula(300, 5, 10)};
  const auto chains = std::make_shared<SlicedGlauber>(bench.rows(), bench.context);
  const Streams& streams = bench.context.streams;
  const auto begin = [&](int steps) {
    auto early = std::make_shared<EarlyRuns>(chains, RunLength{0, 100, 10},
                                             std::vector{streams[0], streams[1]});
    // Three rounds, each of so many steps.
    for (int round = 0; round < 3; ++round) {
      int left = steps;
      early->work([&] { return left-- > 0; }, bench.watch);
    }
    return early;
  };
  const auto draw = [&](const ChainSource& source) {
    std::vector<Word> values(300);
    std::vector<Word> all;
    for (const unsigned batch : {0U, 1U, 2U, 0U}) {
      source.draw(values, lane_count, streams[batch], bench.watch);
      all.insert(all.end(), values.begin(), values.end());
    }
    return all;
  };
  // All but the first of these differ from what was begun.
  for (const RunLength& length :
       {RunLength{0, 100, 12}, RunLength{3, 100, 12}, RunLength{0, 100, 4}}) {
    const std::vector<Word> expected = draw({chains, length});
    for (int steps = 0; steps < 20; ++steps)
      CHECK(draw({chains, length, begin(steps)}) == expected);
  }

  const std::shared_ptr<EarlyRuns> early = begin(1000);
  CHECK(early->pieces_left() == 0);
  std::vector<Word> values(300);
  Batch batch{values, streams.open(), bench.watch};
  CHECK(early->resume(streams[1], {0, 100, 12}, batch) == std::optional<std::size_t>{10});
}

TEST_CASE("Threads that wait for the pilot change no sample", "[threads]") {
  const lllsat::Cnf formula = lllsat::random_formula(2000, 5, 10);
  const auto draw = [&](unsigned threads) {
    return lllsat::sample(formula, {.samples = 2100,
                                    .threads = threads,
                                    .method = lllsat::Method::fast,
                                    .first_sample = 700})
        .samples;
  };
  const lllsat::SampleSet alone = draw(1);
  CHECK(alone.size() == 2100);
  CHECK(draw(2) == alone);
  CHECK(draw(5) == alone);
}
