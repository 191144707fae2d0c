#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <random>
#include <vector>

#include "lllsat/detail/estimate/hashing/pilot.hpp"
#include "support/catch.hpp"
#include "support/problems.hpp"

namespace {

using namespace problems;
using lllsat::DefaultRng;
using lllsat::RandomBits;
using lllsat::detail::BiasedCoin;
using lllsat::detail::Cell;
using lllsat::detail::CellSearch;
using lllsat::detail::Deepening;
using lllsat::detail::Equations;
using lllsat::detail::Kernel;
using lllsat::detail::KernelMaker;
using lllsat::detail::MassInterval;
using lllsat::detail::Pick;
using lllsat::detail::random_hash;

// Null if there is no solution.
std::unique_ptr<Kernel> kernel_of(const Problem& problem) {
  const Watch watch;
  Deepening deepening{problem, plenty, watch};
  while (!deepening.step(plenty)) continue;
  return deepening.formula().refuted() ? nullptr : KernelMaker::make(problem, deepening.formula());
}

// Each xor is two pieces and a link.
Problem with_long_xors(Generator& generator) {
  Problem problem = generator.uniform(8, generator.below(8), 3);
  if (generator.below(2) == 0) generator.hide(problem, 1);
  for (int count = 0; count < 4; ++count) {
    std::vector<int> literals;
    for (const Literal literal : generator.literals(6, 8))
      literals.push_back((static_cast<int>(literal.variable()) + 1) * (literal.negated() ? -1 : 1));
    lllsat::detail::add_xor(problem, literals);
  }
  return problem;
}

Cell& listed(CellSearch& search, const Equations& hash) {
  search.open(hash);
  // In small slices, as a pilot would.
  while (!search.list(plenty, search.work_done() + 200)) continue;
  return search.cell();
}

bool is_in_cell(const Cell& all, std::size_t member, const Equations& hash) {
  for (std::size_t row = 0; row < hash.rows; ++row) {
    bool sum = hash.has(row, hash.variables.size());
    for (Variable v = 0; v < hash.variables.size(); ++v)
      sum = sum != (hash.has(row, v) && all.value(member, v));
    if (sum) return false;
  }
  return true;
}

// The weight that the points give to each assignment of the source.
reference::Law law_of(const Kernel& kernel, const Cell& all, const Problem& source) {
  reference::Law law;
  for (std::size_t member = 0; member < all.size(); ++member) {
    std::vector<Word> values(source.variables);
    for (const Kernel::Origin origin : kernel.origins)
      values[origin.source] = Word::filled(all.value(member, origin.own));
    kernel.history.replay(values, Watch{});
    REQUIRE(all_satisfy(source, values));
    reference::Assignment key = 0;
    for (Variable v = 0; v < source.variables; ++v) key |= values[v].get(0) ? 1U << v : 0;
    law[key & shown_mask(source)] += kernel.mass(all, member) * kernel.scale.to_double();
  }
  return law;
}

// How often, of 2,000 runs, the interval at delta = 0.2 ever leaves out the true mass. A cell has
// mean 4, and is `high` or else a constant that gives it `variance`.
int misses(double high, double variance) {
  std::mt19937_64 random{1};
  const double low = 4 - variance / (high - 4);
  std::bernoulli_distribution is_high{(4 - low) / (high - low)};
  int missed = 0;
  for (int run = 0; run < 2000; ++run) {
    MassInterval interval{std::log(2 / 0.2), 40};
    bool holds = true;
    for (int cell = 1; cell <= 24 && holds; ++cell) {
      interval.add(is_high(random) ? high : low, 18, 0.4, 20.5);
      holds = cell % 4 != 0 || (interval.lower() <= 20 && interval.upper() >= 20);
    }
    missed += holds ? 0 : 1;
  }
  return missed;
}

}  // namespace

TEST_CASE("a kernel has the law of its source, and a cell has just the points that fit its hash") {
  Generator generator{1};
  DefaultRng rng{1};
  RandomBits bits{rng};
  int weighted = 0;
  int shrunk = 0;
  int joined = 0;
  for (std::uint32_t round = 0; round < 2000; ++round) {
    const Problem problem =
        round % 8 == 0 ? with_long_xors(generator) : generator.mixed(1 + round % 11);
    const reference::Law law = enumerate(problem);
    const std::unique_ptr<Kernel> kernel = kernel_of(problem);
    REQUIRE((kernel != nullptr) == !law.empty());
    if (!kernel || kernel->hashed > 11) continue;
    weighted += kernel->discounts.empty() ? 0 : 1;
    const auto& steps = kernel->history.steps;
    if (problem.hidden.empty() &&
        std::count(steps.begin(), steps.end(), lllsat::detail::History::Step::clause) > 0)
      ++shrunk;
    if (std::count(steps.begin(), steps.end(), lllsat::detail::History::Step::parity) > 0) ++joined;
    CellSearch search{*kernel, Watch{}};
    const Cell all = std::move(listed(search, random_hash(kernel->hashed, 0, bits)));
    const reference::Law found = law_of(*kernel, all, problem);
    REQUIRE(found.size() == law.size());
    for (const auto& [key, weight] : law) REQUIRE(close(found.at(key), weight));

    for (std::uint32_t level = 1; level <= kernel->hashed + 1; level += 2) {
      const Equations hash = random_hash(kernel->hashed, level, bits);
      std::size_t inside = 0;
      for (std::size_t i = 0; i < all.size(); ++i) inside += is_in_cell(all, i, hash) ? 1U : 0U;
      const Cell& cell = listed(search, hash);
      REQUIRE(cell.size() == inside);
      for (std::size_t i = 0; i < cell.size(); ++i) REQUIRE(is_in_cell(cell, i, hash));
    }
  }
  CHECK(weighted > 100);
  CHECK(shrunk > 20);
  CHECK(joined > 20);
}

TEST_CASE("the cells of one matrix add up to the count of exact search") {
  Generator generator{2};
  DefaultRng rng{2};
  RandomBits bits{rng};
  for (const std::uint32_t xors : {0U, 40U}) {
    Problem problem;
    std::uint64_t count = 0;
    while (count < 1000 || count > 20'000) {
      problem = generator.uniform(60, 240 - 5 * xors, 3);
      for (std::uint32_t i = 0; i < xors; ++i)
        lllsat::detail::add_short_xor(problem, generator.literals(4, 60));
      count = compile(problem).count<Whole>({}, Watch{}).value;
    }
    const std::unique_ptr<Kernel> kernel = kernel_of(problem);
    REQUIRE(kernel != nullptr);
    CHECK((kernel->own_xors.rows > 0) == (xors > 0));
    CellSearch search{*kernel, Watch{}};
    constexpr std::uint32_t level = 7;
    Equations hash = random_hash(kernel->hashed, level, bits);
    std::uint64_t total = 0;
    for (hash.bits.back() = 0; hash.bits.back() < 1U << level; ++hash.bits.back())
      total += listed(search, hash).size();
    CHECK(total == count);
  }
}

TEST_CASE("a hash of several words leaves the points of a large affine space") {
  DefaultRng rng{3};
  RandomBits bits{rng};
  const std::unique_ptr<Kernel> kernel = kernel_of(make(200));
  CellSearch search{*kernel, Watch{}};
  const Equations hash = random_hash(200, 190, bits);
  const Cell& cell = listed(search, hash);
  // The rows are dependent once in a thousand draws.
  REQUIRE(cell.size() == 1024);
  for (std::size_t i = 0; i < cell.size(); ++i) REQUIRE(is_in_cell(cell, i, hash));
}

TEST_CASE("a coin takes weights that are far apart, or says that it cannot") {
  const BiasedCoin coin = BiasedCoin::of(WideFloat::power_of_two(-2000) * 3, 1, 0.01);
  CHECK(coin.bits == 2000);
  CHECK(coin.below == 3);
  CHECK(BiasedCoin::of(WideFloat::power_of_two(-9000), 1, 0.01).bits > BiasedCoin::max_bits);
}

// Right intervals miss 400 times at most on average, and over 490 once in a million tests.
TEST_CASE("the interval holds at all times for any cells whose variance is their mean") {
  for (const double high : {5.0, 6.0, 10.0, 20.0, 60.0}) CHECK(misses(high, 4) <= 490);
  CHECK(misses(24, 80) > 490);
}

TEST_CASE("a pick's distance covers the laws that are furthest apart") {
  for (const double epsilon : {0.5, 0.1, 0.03, 1e-3, 1e-9}) {
    for (const double most : {30.0, 30.4, 30.99}) {
      const Pick pick = Pick::within(epsilon, most);
      const double m = std::exp2(most - pick.level);
      const auto share = [&](double others) {
        return 1 / std::max(static_cast<double>(pick.slots), 1 + others);
      };
      // Laws of the number of others on 0 and k, or on k and k + 1, with E X (X - 1) <= m^2.
      double least = share(std::floor(m)) +
                     (m - std::floor(m)) * (share(std::floor(m) + 1) - share(std::floor(m)));
      double greatest = least;
      for (int k = 2; k < 50; ++k) {
        const double at_k = std::min(m / k, m * m / (k * (k - 1)));
        const double at_one = m - k * at_k;
        if (at_k + at_one > 1) continue;
        const double mean = at_k * share(k) + at_one * share(1) + (1 - at_k - at_one) * share(0);
        least = std::min(least, mean);
        greatest = std::max(greatest, mean);
      }
      const double root = std::sqrt(greatest / least);
      CHECK((root - 1) / (root + 1) <= pick.distance + 1e-15);
      CHECK(pick.distance <= epsilon);
    }
  }
}
