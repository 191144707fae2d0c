#include "lllsat/detail/sat/simplify/simplify.hpp"
#include "lllsat/core/stop.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "support/catch.hpp"
#include "support/problems.hpp"

namespace {

using namespace problems;
using lllsat::DefaultRng;
using lllsat::RandomBits;
using lllsat::detail::add_short_xor;
using lllsat::detail::CircuitSampler;
using lllsat::detail::Image;
using lllsat::detail::Part;
using lllsat::detail::Reduction;
using lllsat::detail::simplify;

// A reduction with its parts compiled, under assumptions.
class Solved {
 public:
  explicit Solved(const Problem& problem, bool eliminate = true)
      : variables_(problem.variables), reduction_(simplify(problem, {eliminate}, Watch{})) {
    for (const Part& part : reduction_.parts()) {
      circuits_.push_back(compile(part.problem));
      weights_.push_back(part.problem.weights);
    }
  }

  [[nodiscard]] const Reduction& reduction() const { return reduction_; }

  void assume(Literal literal) {
    const Image image = reduction_.image(literal);
    REQUIRE(image.kind != Image::Kind::eliminated);
    if (image.kind == Image::Kind::never) impossible_ = true;
    if (image.kind == Image::Kind::free) {
      impossible_ = impossible_ || std::count(held_.begin(), held_.end(), ~image.literal) != 0;
      std::erase_if(held_,
                    [&](Literal held) { return held.variable() == image.literal.variable(); });
      held_.push_back(image.literal);
    }
    if (image.kind != Image::Kind::in_part) return;
    weights_[image.part].resize(2 * reduction_.parts()[image.part].origin.size(), WideFloat{1});
    weights_[image.part][(~image.literal).code] = 0;
  }

  template <class Number>
  [[nodiscard]] Number count() const {
    if (impossible_) return Number(0);
    auto total = reduction_.factor<Number>(held_);
    for (std::size_t i = 0; i < circuits_.size(); ++i) {
      total = total * circuits_[i].count<Number>(weights_[i], Watch{});
    }
    return total;
  }

  std::vector<Word> draw(RandomBits& bits) const {
    std::vector<Word> values(variables_, bits.word());
    for (std::size_t i = 0; i < circuits_.size(); ++i) {
      const std::vector<Variable>& origin = reduction_.parts()[i].origin;
      std::vector<Word> part(origin.size());
      CircuitSampler{circuits_[i], weights_[i], Watch{}}.draw(part, bits, Watch{});
      for (std::size_t v = 0; v < origin.size(); ++v) values[origin[v]] = part[v];
    }
    reduction_.extend(values, bits, held_, Watch{});
    return values;
  }

 private:
  Variable variables_;
  Reduction reduction_;
  std::vector<Circuit> circuits_;
  std::vector<std::vector<WideFloat>> weights_;
  std::vector<Literal> held_;
  bool impossible_ = false;
};

// Says whether there was anything to sample.
bool check_law(const Solved& solved, const Problem& problem, RandomBits& bits) {
  const reference::Law law = enumerate(problem);
  REQUIRE(close(solved.count<WideFloat>().to_double(), reference::total(law)));
  if (problem.weights.empty()) REQUIRE(solved.count<Whole>().value == law.size());
  if (law.empty()) return false;
  reference::Histogram seen;
  for (int batch = 0; batch < 3; ++batch) {
    const std::vector<Word> values = solved.draw(bits);
    REQUIRE(all_satisfy(problem, values));
    tally(problem, values, seen);
  }
  REQUIRE(reference::p_value(law, seen) > false_alarm);
  return true;
}

bool is_well_formed(const Part& part) {
  const Problem& problem = part.problem;
  const auto rises = [](Literal a, Literal b) { return a.variable() < b.variable(); };
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    const std::span<const Literal> clause = problem.clauses[index];
    if (clause.size() < 2 || clause.back().variable() >= problem.variables) return false;
    if (!std::equal(clause.begin(), clause.end() - 1, clause.begin() + 1, rises)) return false;
  }
  return part.origin.size() == problem.variables &&
         std::is_sorted(part.origin.begin(), part.origin.end()) &&
         (problem.hidden.empty() ||
          std::count(problem.hidden.begin(), problem.hidden.end(), 1) > 0);
}

bool is_unchanged(const Problem& problem) {
  const Reduction reduction = simplify(problem, {}, Watch{});
  return reduction.parts().size() == 1 &&
         reduction.parts()[0].problem.variables == problem.variables &&
         reduction.parts()[0].problem.clauses.items().size() == problem.clauses.items().size();
}

}  // namespace

TEST_CASE("Simplification keeps the count and the law", "[simplify]") {
  Generator random{1};
  DefaultRng rng{1};
  RandomBits bits{rng};
  int sampled = 0;
  for (int round = 0; round < 5000; ++round) {
    INFO("round " << round);
    const Problem problem = random.mixed(random.below(round % 10 == 0 ? 15 : 11));
    const Solved solved{problem};
    for (const Part& part : solved.reduction().parts()) REQUIRE(is_well_formed(part));
    sampled += check_law(solved, problem, bits) ? 1 : 0;
  }
  CHECK(sampled > 2500);
}

TEST_CASE("Assumptions pass through the images of their literals", "[simplify]") {
  Generator random{2};
  DefaultRng rng{1};
  RandomBits bits{rng};
  int sampled = 0;
  for (int round = 0; round < 3000; ++round) {
    INFO("round " << round);
    Problem problem = random.mixed(1 + random.below(10));
    Solved solved{problem, false};
    for (const Literal literal : random.literals(random.below(3), problem.variables)) {
      if (problem.is_hidden(literal.variable())) continue;
      solved.assume(literal);
      add(problem, {literal});
    }
    sampled += check_law(solved, problem, bits) ? 1 : 0;
  }
  CHECK(sampled > 1000);
}

TEST_CASE("Larger problems count the same with and without simplification", "[simplify]") {
  Generator random{3};
  DefaultRng rng{1};
  RandomBits bits{rng};
  for (int round = 0; round < 1000; ++round) {
    INFO("round " << round);
    const Problem problem = random.mixed(20 + random.below(40));
    const double expected = compile(problem).count<WideFloat>(problem.weights, Watch{}).to_double();
    const Solved solved{problem, round % 4 != 0};
    REQUIRE(close(solved.count<WideFloat>().to_double(), expected));
    if (expected != 0) REQUIRE(all_satisfy(problem, solved.draw(bits)));
  }
}

TEST_CASE("Equal literals multiply their weights, negative ones too", "[simplify]") {
  Problem problem = make(3, {{1, 2}, {-1, -2}});
  problem.weights = {2, 3, 5, -7, 0, 4};
  const Reduction reduction = simplify(problem, {false}, Watch{});
  const Image image = reduction.image(Literal::of(1));
  REQUIRE(image.kind == Image::Kind::free);
  CHECK(image.literal == ~Literal::of(0));
  CHECK(reduction.free_weight(image.literal) == WideFloat{15});
  CHECK(reduction.image(Literal::of(2)).kind == Image::Kind::never);
  CHECK(reduction.factor<WideFloat>() == WideFloat{4});
}

TEST_CASE("Unused gates peel off and leave the core as it was", "[simplify]") {
  const Problem core = Generator{4}.uniform(200, 600, 5);
  REQUIRE(is_unchanged(core));
  Problem problem = core;
  problem.variables *= 3;
  for (Variable v = 0; v < core.variables; ++v) {
    add_short_xor(problem, std::vector{Literal::of(v), Literal::of(200 + v), Literal::of(400 + v)});
  }
  for (std::size_t index = 0; index < 20; ++index) problem.clauses.add(core.clauses[index]);
  const Reduction reduction = simplify(problem, {}, Watch{});
  REQUIRE(reduction.parts().size() == 1);
  CHECK(reduction.parts()[0].problem.variables == core.variables);
  CHECK(reduction.parts()[0].problem.clauses.size() == core.clauses.size());
  CHECK(reduction.factor<WideFloat>() == WideFloat::power_of_two(200));
}

TEST_CASE("Exactly-one groups are left whole", "[simplify]") {
  CHECK(is_unchanged(pigeons(10, 20)));
  CHECK(is_unchanged(pigeons(2, 3)));
}

TEST_CASE("Systems of xors are solved outright", "[simplify]") {
  Generator random{5};
  DefaultRng rng{1};
  RandomBits bits{rng};
  // Row i starts at variable i, so the rank is known. Sums of rows are then mixed in.
  Problem problem = make(300);
  for (Variable v = 0; v < 200; ++v) {
    std::vector<Literal> row = random.literals(3, 299 - v, v + 1);
    row.push_back(Literal::of(v));
    add_short_xor(problem, row);
  }
  const Solved solved{problem};
  CHECK(solved.reduction().parts().empty());
  CHECK(solved.count<WideFloat>() == WideFloat::power_of_two(100));
  CHECK(all_satisfy(problem, solved.draw(bits)));

  // Each edge of a torus is in the equations of its two ends, so nothing peels, and the equations
  // sum to zero: they have a solution only if their parities do too.
  constexpr Variable side = 20;
  for (const bool twisted : {false, true}) {
    Problem torus = make(2 * side * side);
    for (Variable v = 0; v < side * side; ++v) {
      const Variable right = v - v % side + (v + 1) % side;
      const Variable below = (v + side) % (side * side);
      add_short_xor(torus,
                    std::vector{Literal::of(2 * v, twisted && v == 7), Literal::of(2 * v + 1),
                                Literal::of(2 * right), Literal::of(2 * below + 1)});
    }
    const Reduction reduction = simplify(torus, {}, Watch{});
    REQUIRE(reduction.parts().empty());
    CHECK(reduction.unsatisfiable() == twisted);
    if (twisted) continue;
    CHECK(reduction.factor<WideFloat>() == WideFloat::power_of_two(side * side + 1));
    CHECK(all_satisfy(torus, Solved{torus}.draw(bits)));
  }
}

TEST_CASE("Only hidden variables that are determined come to be shown", "[simplify]") {
  // The last pigeon's hole follows from the others' only if no hole is spare, and by no one gate.
  for (const Variable holes : {6U, 7U}) {
    Problem problem = pigeons(6, holes);
    problem.hidden.assign(std::size_t{5} * holes, 0);
    problem.hidden.resize(problem.variables, 1);
    const Solved solved{problem};
    CHECK(solved.count<Whole>().value == (holes == 6 ? 720 : 2520));
    if (holes == 6) CHECK(solved.reduction().parts().at(0).problem.hidden.empty());
  }
}

TEST_CASE("Small parts are gathered into one, and large ones kept apart", "[simplify]") {
  Problem problem = make(1000);
  for (Variable v = 0; v < 900; ++v) {
    const bool ends_part = v < 100 ? v == 49 || v == 99 : v % 4 == 3;
    if (!ends_part) add(problem, {Literal::of(v), Literal::of(v + 1)});
  }
  const Reduction reduction = simplify(problem, {}, Watch{});
  REQUIRE(reduction.parts().size() == 3);
  for (std::size_t i = 0; i < 3; ++i) {
    CHECK(reduction.parts()[i].small == (i == 2));
    CHECK(reduction.parts()[i].problem.variables == (i == 2 ? 800 : 50));
  }
  CHECK(reduction.factor<WideFloat>() == WideFloat::power_of_two(100));
}

TEST_CASE("A long cycle of implications needs no deep stack, and can be stopped", "[simplify]") {
  Problem problem = implications(200'000);
  add(problem, {Literal::of(0), ~Literal::of(199'999)});
  CHECK(Solved{problem}.count<Whole>().value == 2);
  lllsat::StopSource stop;
  stop.request_stop();
  CHECK_THROWS_AS(simplify(problem, {}, Watch{stop.get_token(), 1e9, {}}),
                  lllsat::detail::Interrupted);
}

TEST_CASE("the helpers of a sequential counter are completed") {
  constexpr int inputs = 40;
  constexpr int most = 8;
  const auto reached = [](int i, int j) { return inputs + (i - 1) * most + j; };
  std::vector<std::vector<int>> clauses;
  for (int i = 1; i <= inputs; ++i) {
    clauses.push_back({-i, reached(i, 1)});
    for (int j = 1; j <= most && i > 1; ++j) {
      clauses.push_back({-reached(i - 1, j), reached(i, j)});
      clauses.push_back({-i, -reached(i - 1, j)});
      if (j < most) clauses.back().push_back(reached(i, j + 1));
    }
  }
  Problem problem = make(inputs + inputs * most, clauses);
  problem.hidden.assign(inputs, 0);
  problem.hidden.resize(problem.variables, 1);
  const Solved solved{problem};
  for (const Part& part : solved.reduction().parts()) CHECK(part.problem.hidden.empty());
  std::uint64_t subsets = 0;
  for (std::uint64_t size = 0, ways = 1; size <= most;
       ++size, ways = ways * (inputs + 1 - size) / size)
    subsets += ways;
  CHECK(solved.count<Whole>().value == subsets);
}
