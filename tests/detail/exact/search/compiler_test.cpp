#include "lllsat/detail/exact/search/compiler.hpp"
#include "lllsat/core/stop.hpp"

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "support/catch.hpp"
#include "support/problems.hpp"

namespace {

using namespace problems;
using lllsat::DefaultRng;
using lllsat::RandomBits;
using lllsat::detail::CircuitSampler;

double count(const Circuit& circuit, const Problem& problem) {
  return circuit.count<WideFloat>(problem.weights, Watch{}).to_double();
}

std::vector<Word> draw(const Circuit& circuit, const Problem& problem, RandomBits& bits) {
  std::vector<Word> values(problem.variables, Word::filled(true));
  CircuitSampler{circuit, problem.weights, Watch{}}.draw(values, bits, Watch{});
  return values;
}

reference::Histogram draw_singly(const Circuit& circuit, const Problem& problem, RandomBits& bits) {
  const CircuitSampler sampler{circuit, problem.weights, Watch{}};
  reference::Histogram seen;
  for (int sample = 0; sample < 1000; ++sample) {
    std::vector<std::uint8_t> values(problem.variables, 1);
    sampler.draw_one(values, bits);
    reference::Assignment all = 0;
    for (Variable v = 0; v < problem.variables; ++v) all |= values[v] != 0 ? 1U << v : 0;
    ++seen[satisfies(problem, all) ? all & shown_mask(problem) : ~0U];
  }
  return seen;
}

void check_marginals(const Circuit& circuit, const Problem& problem, const reference::Law& law) {
  const std::vector<WideFloat> marginals = circuit.marginals(problem.weights, Watch{});
  for (Variable v = 0; v < problem.variables; ++v) {
    double weight = 0;
    for (const auto& entry : law) weight += holds(entry.first, Literal::of(v)) ? entry.second : 0;
    if (problem.is_hidden(v)) continue;
    REQUIRE(close(marginals[Literal::of(v).code].to_double(), weight / reference::total(law)));
    REQUIRE(close(
        (marginals[Literal::of(v).code] + marginals[Literal::of(v, true).code]).to_double(), 1));
  }
}

// Independent sets of a square grid, modulo 2^64, row by row.
std::uint64_t transfer_count(unsigned side) {
  std::vector<std::uint64_t> ways(std::size_t{1} << side);
  ways[0] = 1;
  for (unsigned row = 0; row <= side; ++row) {
    std::vector<std::uint64_t> next(ways.size());
    for (std::size_t now = 0; now < ways.size(); ++now) {
      for (std::size_t last = 0; last < ways.size() && (now & (now >> 1U)) == 0; ++last) {
        if ((now & last) == 0) next[now] += ways[last];
      }
    }
    ways = next;
  }
  return ways[0];
}

}  // namespace

TEST_CASE("Circuits agree with enumeration in count, marginals and law", "[compiler]") {
  Generator random{1};
  DefaultRng rng{1};
  RandomBits bits{rng};
  int sampled = 0;
  for (int round = 0; round < 3000; ++round) {
    INFO("round " << round);
    const Problem problem = random.mixed(random.below(round % 10 == 0 ? 16 : 11));
    const reference::Law law = enumerate(problem);
    const Circuit circuit = compile(problem);
    REQUIRE(close(count(circuit, problem), reference::total(law)));
    REQUIRE(CircuitSampler(circuit, problem.weights, Watch{}).empty() == law.empty());
    if (law.empty()) continue;
    ++sampled;
    check_marginals(circuit, problem, law);
    reference::Histogram seen;
    for (int batch = 0; batch < 4; ++batch) {
      const std::vector<Word> values = draw(circuit, problem, bits);
      REQUIRE(all_satisfy(problem, values));
      tally(problem, values, seen);
    }
    REQUIRE(reference::p_value(law, seen) > false_alarm);
    REQUIRE(reference::p_value(law, draw_singly(circuit, problem, bits)) > false_alarm);
  }
  CHECK(sampled > 1500);
}

TEST_CASE("The same test rejects a slightly tilted sampler", "[compiler]") {
  const Problem problem = make(3, {{1, 2}, {1, 3}});
  Problem tilted = problem;
  tilted.weights.assign(6, WideFloat{1});
  tilted.weights[1] = 1.7;
  DefaultRng rng{1};
  RandomBits bits{rng};
  reference::Histogram seen;
  for (int batch = 0; batch < 4; ++batch)
    tally(problem, draw(compile(problem), tilted, bits), seen);
  CHECK(reference::p_value(enumerate(problem), seen) < false_alarm);
}

TEST_CASE("One circuit serves assumptions, whole numbers and negative weights", "[compiler]") {
  Generator random{2};
  for (int round = 0; round < 1500; ++round) {
    Problem problem = random.mixed(1 + random.below(10));
    const Circuit circuit = compile(problem);
    problem.weights.assign(2 * std::size_t{problem.variables}, WideFloat{1});
    for (const double weight : {0.0, -1.5}) {
      for (const Literal literal : random.literals(2, problem.variables)) {
        if (!problem.is_hidden(literal.variable())) problem.weights[literal.code] = weight;
      }
      // These weights and their sums are exact in a double.
      const double expected = reference::total(enumerate(problem));
      REQUIRE(count(circuit, problem) == expected);
      if (weight != 0) continue;
      REQUIRE(circuit.count<Whole>(problem.weights, Watch{}).value ==
              static_cast<std::uint64_t>(expected));
    }
  }
}

TEST_CASE("Counts stay right where learning and caching both act", "[compiler]") {
  Generator random{3};
  DefaultRng rng{1};
  RandomBits bits{rng};
  for (int round = 0; round < 300; ++round) {
    INFO("round " << round);
    // Three blocks near their threshold, each switched by a few shared variables, so that a block
    // is often left without a solution beside one that has some.
    Problem problem = make(34);
    for (Variable block = 0; block < 3; ++block) {
      for (std::uint32_t left = 35 + random.below(25); left > 0; --left) {
        std::vector<Literal> clause = random.literals(3, 10, 4 + 10 * block);
        if (left % 2 == 0) clause.push_back(Literal{random.below(8)});
        add(problem, clause);
      }
    }
    if (round % 3 == 0) problem = random.uniform(34, 100 + random.below(40), 3);
    if (round % 2 == 0) {
      problem.hidden.assign(10 + random.below(20), 0);
      problem.hidden.resize(problem.variables, 1);
    }
    const Circuit circuit = compile(problem);
    REQUIRE(circuit.count<Whole>({}, Watch{}).value == Backtracking{problem}.count());
    if (!circuit.unsatisfiable()) REQUIRE(all_satisfy(problem, draw(circuit, problem, bits)));
  }
}

TEST_CASE("Known counts: matchings and independent sets", "[compiler]") {
  CHECK(compile(pigeons(7, 9)).count<Whole>({}, Watch{}).value == 181'440);
  CHECK(compile(pigeons(7, 6)).unsatisfiable());
  // Long enough for several decompositions, a restart and a rival.
  CHECK(compile(grid(13, 13)).count<Whole>({}, Watch{}).value == transfer_count(13));
}

TEST_CASE("Clauses cut into gates keep their count, projected or not", "[compiler]") {
  DefaultRng rng{1};
  RandomBits bits{rng};
  constexpr Variable size = 500;
  Problem problem = implications(size);
  std::vector<Literal> some_false(size);
  for (Variable v = 0; v < size; ++v) some_false[v] = ~Literal::of(v);
  add(problem, some_false);
  CHECK(count(compile(problem), problem) == size);
  for (Variable v = 0; v < size; ++v) problem.hidden.push_back(v % 2 == 0 ? 0 : 1);
  const Circuit circuit = compile(problem);
  CHECK(count(circuit, problem) == size / 2.0);
  CHECK(all_satisfy(problem, draw(circuit, problem, bits)));
}

TEST_CASE("Long chains, wide clauses and hubs take near-linear work", "[compiler]") {
  DefaultRng rng{1};
  RandomBits bits{rng};
  constexpr Variable size = 50'000;
  Problem wide = make(size);
  Problem hub = make(size);
  for (Variable v = 0; v < size; ++v) wide.clauses.push(Literal::of(v));
  wide.clauses.close();
  for (Variable v = 1; v < size; ++v) add(hub, {Literal::of(0), Literal::of(v)});
  const auto check = [&](const Problem& problem, std::uint64_t last_digits, double log2) {
    const Circuit circuit = compile(problem, std::uint64_t{4000} * size);
    CHECK(circuit.count<Whole>({}, Watch{}).value == last_digits);
    CHECK(close(circuit.count<WideFloat>({}, Watch{}).log() / std::log(2), log2));
    CHECK(all_satisfy(problem, draw(circuit, problem, bits)));
  };
  check(implications(size), size + 1, std::log2(size + 1));
  check(wide, ~std::uint64_t{0}, size);
  wide.variables += 1;  // no longer a lone clause
  check(wide, ~std::uint64_t{1}, size + 1);
  check(hub, 1, size - 1);
}

TEST_CASE("Dividing the work among calls changes nothing", "[compiler]") {
  Generator random{4};
  for (const Problem& problem :
       {random.uniform(100, 390, 3), random.uniform(40, 50, 3), grid(12, 12)}) {
    Compiler whole{problem, plenty, Watch{}};
    REQUIRE(whole.run(lllsat::detail::unlimited_work) == Compilation::finished);
    Compiler sliced{problem, plenty, Watch{}};
    std::uint64_t given = 50;
    for (; sliced.run(50) == Compilation::out_of_work; given += 50) {
      if (sliced.work_done() < given || sliced.work_done() > given + 100'000) FAIL(given);
    }
    CHECK(given > 10'000);
    const Circuit first = whole.take();
    const Circuit second = sliced.take();
    CHECK(first.bytes() == second.bytes());
    CHECK(first.marginals({}, Watch{}) == second.marginals({}, Watch{}));
  }
}

TEST_CASE("Memory budgets and stop requests end a compilation", "[compiler]") {
  const Problem problem = Generator{5}.uniform(300, 600, 5);
  CHECK(Compiler(problem, 1000, Watch{}).run(plenty) == Compilation::out_of_memory);
  Compiler cramped{problem, 2'000'000, Watch{}};
  CHECK(cramped.run(1000) == Compilation::out_of_work);
  CHECK(cramped.run(plenty) == Compilation::out_of_memory);
  CHECK(cramped.run(plenty) == Compilation::out_of_memory);

  lllsat::StopSource stop;
  Compiler stopped{problem, plenty, Watch{stop.get_token(), 1e9, {}}};
  CHECK(stopped.run(1'000'000) == Compilation::out_of_work);
  stop.request_stop();
  CHECK_THROWS_AS(stopped.run(1'000'000), lllsat::detail::Interrupted);
}
