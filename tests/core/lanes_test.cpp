#include <cstddef>
#include <cstdint>
#include <vector>

#include "lllsat/detail/support/tally.hpp"
#include "lllsat/detail/support/transpose.hpp"
#include "lllsat/policy/random_bits.hpp"
#include "support/catch.hpp"

TEST_CASE("Tallies and the transpose agree with bit-by-bit loops at every vector width") {
  using namespace lllsat::detail;
  lllsat::DefaultRng generator;
  lllsat::RandomBits bits{generator};
  std::vector<Word> words(1000);
  for (Word& word : words) word = bits.word();
  std::vector<int> variables;
  for (int variable = 2; variable < 1000; variable += 1 + variable % 2)
    variables.push_back(variable);
  const std::size_t length = (variables.size() + 63) / 64;

  for (const auto simd : {lllsat::Simd::portable, lllsat::Simd::avx2, lllsat::Simd::avx512}) {
    if (!is_supported(simd)) continue;
    Tally tally{simd};
    for (const Word& word : words) tally.add(load<Lanes<16>>(word));
    LaneValues counts{};
    tally.drain(counts);
    std::vector<std::uint64_t> rows(lane_count * length);
    transpose(words, variables, rows, simd, {});

    LaneValues expected_counts{};
    std::vector<std::uint64_t> expected_rows(rows.size());
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      for (const Word& word : words) expected_counts[lane] += word.get(lane) ? 1 : 0;
      for (std::size_t i = 0; i < variables.size(); ++i) {
        const bool bit = words[static_cast<std::size_t>(variables[i] - 1)].get(lane);
        expected_rows[lane * length + i / 64] |= static_cast<std::uint64_t>(bit) << (i % 64);
      }
    }
    CHECK(counts == expected_counts);
    CHECK(rows == expected_rows);
  }
}
