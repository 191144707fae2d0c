// Times a count and 1,000 samples of three linear constraints, beside a dynamic programme in
// doubles that is written for each. Each time is the least of five runs on one thread.

#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <iostream>
#include <limits>
#include <lllsat/lllsat.hpp>
#include <numeric>
#include <random>
#include <stdexcept>
#include <string>
#include <vector>

namespace {

constexpr std::size_t samples = 1000;
using Table = std::vector<std::vector<double>>;
using Rows = std::vector<std::vector<std::uint8_t>>;

struct Answer {
  double count;
  Rows rows;
};

double uniform() {
  static std::mt19937_64 generator{1};  // NOLINT(*-msc51-cpp, *-msc32-c): seeded
  return static_cast<double>(generator() >> 11U) * 0x1p-53;
}

/// Subsets that weigh at most `room`, or just that. `ways[i][r]` counts those from item i on.
Answer subsets(const std::vector<std::size_t>& weights, std::size_t room, bool is_equality) {
  Table ways(weights.size() + 1, std::vector<double>(room + 1, is_equality ? 0 : 1));
  ways.back()[0] = 1;
  for (std::size_t i = weights.size(); i-- > 0;) {
    for (std::size_t r = 0; r <= room; ++r)
      ways[i][r] = ways[i + 1][r] + (r >= weights[i] ? ways[i + 1][r - weights[i]] : 0);
  }
  Rows rows(samples, std::vector<std::uint8_t>(weights.size()));
  for (auto& row : rows) {
    for (std::size_t i = 0, r = room; i < weights.size(); ++i) {
      row[i] = uniform() * ways[i][r] >= ways[i + 1][r] ? 1 : 0;
      r -= row[i] * weights[i];
    }
  }
  return {ways[0][room], rows};
}

/// So many numbers that add up to `total`, bit by bit from the lowest. The state is the carry.
Answer splits(std::size_t numbers, std::size_t bits, std::uint64_t total) {
  const std::size_t size = numbers * bits;
  const auto after = [&](std::size_t i, std::size_t carry) {
    if ((i + 1) % numbers != 0) return carry;
    return carry % 2 == (total >> (i / numbers)) % 2 ? carry / 2 : 2 * numbers;  // or a dead end
  };
  Table ways(size + 1, std::vector<double>(2 * numbers + 1));
  ways[size][total >> bits] = 1;
  for (std::size_t i = size; i-- > 0;) {
    for (std::size_t carry = 0; carry <= numbers - 1 + i % numbers; ++carry)
      ways[i][carry] = ways[i + 1][after(i, carry)] + ways[i + 1][after(i, carry + 1)];
  }
  Rows rows(samples, std::vector<std::uint8_t>(size));
  for (auto& row : rows) {
    for (std::size_t i = 0, carry = 0; i < size; ++i) {
      row[i] = uniform() * ways[i][carry] >= ways[i + 1][after(i, carry)] ? 1 : 0;
      carry = after(i, carry + row[i]);
    }
  }
  return {ways[0][0], rows};
}

double milliseconds(const std::function<void()>& job) {
  double least = std::numeric_limits<double>::infinity();
  for (int run = 0; run < 5; ++run) {
    const auto start = std::chrono::steady_clock::now();
    job();
    const std::chrono::duration<double, std::milli> taken =
        std::chrono::steady_clock::now() - start;
    least = std::min(least, taken.count());
  }
  return least;
}

void compare(const std::string& name, const std::vector<std::size_t>& weights, std::int64_t low,
             std::int64_t high, const std::function<Answer()>& programme) {
  lllsat::LinearConstraint sum{.at_least = low, .at_most = high};
  for (const std::size_t weight : weights)
    sum.terms.push_back(
        {static_cast<std::int64_t>(weight), static_cast<int>(sum.terms.size()) + 1});
  lllsat::Cnf formula;
  formula.add_linear(sum);
  const lllsat::Options options{
      .samples = samples, .threads = 1, .require = lllsat::Guarantee::exact};
  Answer answer{};
  double count = 0;
  std::size_t drawn = 0;
  const double peer = milliseconds([&] { answer = programme(); });
  const double counting =
      milliseconds([&] { count = lllsat::count(formula, options).value.to_double(); });
  const double sampling =
      milliseconds([&] { drawn = lllsat::sample(formula, options).samples.size(); });
  if (std::abs(count / answer.count - 1) > 1e-9 || drawn != answer.rows.size())
    throw std::runtime_error("the two disagree on " + name);
  std::cout << name << '\t' << peer << '\t' << counting << '\t' << sampling << '\t'
            << (counting + sampling) / peer << '\n';
}

void compare_split(std::size_t numbers, std::size_t bits, std::int64_t total) {
  std::vector<std::size_t> weights(numbers * bits);
  for (std::size_t i = 0; i < weights.size(); ++i) weights[i] = std::size_t{1} << (i % bits);
  compare("split " + std::to_string(total), weights, total, total,
          [&] { return splits(numbers, bits, static_cast<std::uint64_t>(total)); });
}

}  // namespace

int main() try {
  std::cout << "problem\tprogramme, ms\tcount, ms\tsamples, ms\tboth over the programme\n";
  const std::vector<std::size_t> ones(480, 1);
  compare("choose", ones, 99, 99, [&] { return subsets(ones, 99, true); });
  std::vector<std::size_t> weights(100);
  for (std::size_t& weight : weights) weight = 1 + static_cast<std::size_t>(1000 * uniform());
  const std::size_t room = std::accumulate(weights.begin(), weights.end(), std::size_t{0}) / 3;
  compare("knapsack", weights, 0, static_cast<std::int64_t>(room),
          [&] { return subsets(weights, room, false); });
  compare_split(20, 10, 1000);
  compare_split(8, 32, 4'000'000'000);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
