#include <array>
#include <atomic>
#include <barrier>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <span>
#include <thread>
#include <vector>

#include "lllsat/lllsat.hpp"
#include "support/catch.hpp"
#include "support/hashed.hpp"

namespace {

using lllsat::BuiltInSolver;
using lllsat::Guarantee;
using lllsat::Method;

// A user's solver, which counts down through all assignments and pauses after each thousand.
class Exhaustive {
 public:
  explicit Exhaustive(int variables) : next_(1U << static_cast<unsigned>(variables)) { ++made; }

  static inline std::atomic<int> made = 0;

  void add_clause(std::span<const int> literals) { formula_.add_clause(literals); }
  void add_xor(std::span<const int> literals) { formula_.add_xor(literals); }
  std::optional<bool> solve() {
    while (next_ > 0) {
      if (reference::clause_weight(formula_, lllsat::Uniform{}, --next_, {}) != 0) return true;
      if (next_ % 1000 == 0) return {};
    }
    return false;
  }
  [[nodiscard]] bool value(int variable) const { return reference::is_true(next_, variable); }

 private:
  lllsat::Cnf formula_;
  reference::Assignment next_;
};

// Solvers with a fault each.
struct DeafToXors : Exhaustive {
  using Exhaustive::Exhaustive;
  static void add_xor(std::span<const int> /*literals*/) {}
};
struct DeafToClauses : Exhaustive {
  using Exhaustive::Exhaustive;
  static void add_clause(std::span<const int> /*literals*/) {}
};
struct Stuck : Exhaustive {
  using Exhaustive::Exhaustive;
  std::optional<bool> verdict;
  std::optional<bool> solve() { return verdict = verdict ? verdict : Exhaustive::solve(); }
};

// Stops the call as its tenth cell is begun.
struct Stopping : Exhaustive {
  explicit Stopping(int variables) : Exhaustive(variables) {
    if (++cells == 10) stop.request_stop();
  }
  static inline lllsat::StopSource stop;
  static inline int cells = 0;
};

// Lists cells as the sampler does, but takes the first member.
reference::Histogram first_members(const lllsat::Cnf& formula, int samples) {
  using namespace lllsat::detail;
  const harness::Bench bench{formula};
  Kernel kernel;
  kernel.problem = bench.problem;
  kernel.hashed = bench.problem.variables;
  kernel.xors = XorMatrix{kernel.hashed + 1};
  CellSearch search{kernel, bench.watch};
  lllsat::RandomBits bits = bench.context.streams.open();
  const Pick pick = Pick::within(0.1, std::log2(reference::total(reference::enumerate(formula))));
  reference::Histogram seen;
  while (samples > 0) {
    search.open(random_hash(kernel.hashed, pick.level, bits));
    search.list(~std::size_t{0}, unlimited_work);
    if (search.cell().size() == 0) continue;
    search.cell().sort();
    reference::Assignment key = 0;
    for (Variable v = 0; v < kernel.hashed; ++v) key |= search.cell().value(0, v) ? 1U << v : 0;
    ++seen[key];
    --samples;
  }
  return seen;
}

int intervals_that_hold(const lllsat::Cnf& formula, double epsilon, double delta) {
  const double truth = reference::total(reference::enumerate(formula));
  int held = 0;
  for (std::uint64_t seed = 1; seed <= 200; ++seed) {
    const lllsat::CountResult result =
        hashed::Counter<>{formula, {.epsilon = epsilon, .delta = delta, .seed = seed, .threads = 1}}
            .count();
    REQUIRE(result.guarantee == Guarantee::proven);
    REQUIRE(result.statistics.runs > 0);
    REQUIRE((result.upper / result.lower).log() <= 2 * epsilon);
    held += result.lower.to_double() <= truth && truth <= result.upper.to_double() ? 1 : 0;
  }
  return held;
}

}  // namespace

// Each test raises a false alarm once in a million, if the bias that epsilon allows is as small
// here as it is for cells that are nearly Poisson.
TEST_CASE("hashed samples follow the law of enumeration") {
  constexpr int samples = 50'000;
  const lllsat::Options options{.threads = 1};
  CHECK(hashed::p_value<BuiltInSolver>(hashed::plain(), samples, options) > reference::false_alarm);
  CHECK(hashed::p_value<BuiltInSolver>(hashed::projected(), samples, options) >
        reference::false_alarm);
  CHECK(hashed::p_value<BuiltInSolver>(hashed::weighted(), samples, options) >
        reference::false_alarm);
  CHECK(hashed::p_value<BuiltInSolver>(hashed::lopsided(), samples, options) >
        reference::false_alarm);
  CHECK(hashed::p_value<BuiltInSolver>(hashed::with_xors(), samples,
                                       {.threads = 1, .assumptions = {3}}) >
        reference::false_alarm);
  CHECK(hashed::p_value<BuiltInSolver>(hashed::plain(), samples / 2,
                                       {.epsilon = 0.002, .threads = 1}) > reference::false_alarm);
  CHECK(reference::p_value(reference::enumerate(hashed::plain()),
                           first_members(hashed::plain(), samples)) < reference::false_alarm);
}

// A counter that misses just as often as delta allows fails one of these once in 100,000 tests.
TEST_CASE("over 200 seeds, hashed intervals hold as often as delta promises", "[slow]") {
  for (const lllsat::Cnf& formula : {hashed::plain(), hashed::projected(), hashed::weighted(),
                                     hashed::with_xors(), hashed::lopsided()}) {
    const int rough = intervals_that_hold(formula, 0.58, 0.2);
    const int fine = intervals_that_hold(formula, 0.1, 0.05);
    CAPTURE(rough, fine);
    CHECK(rough >= 130);
    CHECK(fine >= 172);
  }
}

TEST_CASE("hashing lists a small formula whole, and finds that one has no solution") {
  lllsat::Cnf formula = lllsat::random_formula(10, 3, 4);
  const reference::Law law = reference::enumerate(formula);
  const lllsat::CountResult result = lllsat::count(formula, {.method = Method::hash});
  CHECK(result.value.to_double() == Approx(reference::total(law)).epsilon(1e-9));
  const lllsat::SampleResult drawn = hashed::Sampler<>{formula}.draw(20'000);
  CHECK(reference::p_value(law, harness::histogram(drawn.samples)) > reference::false_alarm);

  formula = lllsat::random_formula(150, 4, 8);
  hashed::add_dense_xors(formula, 175, 2);
  CHECK(lllsat::count(formula, {.method = Method::hash}).status == lllsat::Status::unsatisfiable);
  formula = hashed::plain();
  formula.set_weight(1, -1);
  CHECK(hashed::Counter<>{formula}.count().status == lllsat::Status::unknown);
}

TEST_CASE("dense xors among other clauses are solved by elimination") {
  // Each of the 40 clauses holds with chance 7/8, and each xor halves that. Over the choice of the
  // xors, Chebyshev's inequality puts the count within 1% of this but once in a million.
  lllsat::Cnf formula{120};
  for (int first = 1; first <= 120; first += 3)
    formula.add_clause({first, -(first + 1), first + 2});
  hashed::add_dense_xors(formula, 70, 3);
  const lllsat::CountResult result =
      lllsat::count(formula, {.epsilon = 0.3, .delta = 1e-6, .method = Method::hash});
  REQUIRE(result.guarantee == Guarantee::proven);
  CHECK(std::abs(result.value.log() - 40 * std::log(7.0) + 70 * std::log(2.0)) < 0.31);
}

TEST_CASE("a user's solver gives the same answers as the built-in one") {
  const lllsat::Cnf formula = lllsat::random_formula(14, 4, 5);
  const lllsat::CountResult own = hashed::Counter<>{formula, {.epsilon = 0.3}}.count();
  CHECK(own.statistics.runs > 0);
  CHECK(hashed::Counter<Exhaustive>{formula, {.epsilon = 0.3}}.count().value == own.value);
  CHECK(hashed::keys<Exhaustive>(formula, 40) == hashed::keys<BuiltInSolver>(formula, 40));
  CHECK(Exhaustive::made > 40);
}

TEST_CASE("a solver's wrong model ends the route") {
  const lllsat::Cnf formula = lllsat::random_formula(14, 4, 5);
  const auto refusal = [](const lllsat::Outcome& outcome) {
    CHECK(outcome.status == lllsat::Status::unknown);
    return outcome.reason;
  };
  CHECK_THAT(refusal(hashed::Counter<DeafToXors>{formula}.count()), contains_text("no solution"));
  CHECK_THAT(refusal(hashed::Sampler<DeafToClauses>{formula}.draw(1)),
             contains_text("no solution"));
  CHECK_THAT(refusal(hashed::Counter<Stuck>{formula}.count()), contains_text("been forbidden"));
}

TEST_CASE("the count that sets a sampler's level keeps within delta") {
  // By Ville's inequality, the cells that a count needs grow as ln(1 / delta).
  const auto cells = [](double delta) {
    return hashed::Sampler<>{hashed::plain(), {.delta = delta}}.draw(1).statistics.runs;
  };
  CHECK(cells(1e-30) > 4 * cells(0.05));
}

TEST_CASE("hashed answers do not depend on threads, processes or the first sample", "[threads]") {
  const lllsat::Cnf formula = hashed::projected();
  const auto all = hashed::keys<BuiltInSolver>(formula, 1200, {.threads = 1});
  CHECK(hashed::keys<BuiltInSolver>(formula, 1200, {.threads = 3}) == all);
  CHECK(hashed::keys<BuiltInSolver>(formula, 30, {.threads = 2, .first_sample = 1000}) ==
        std::vector(all.begin() + 1000, all.begin() + 1030));

  CHECK(hashed::keys<BuiltInSolver>(formula, 600, {.threads = 3, .extend = true}) ==
        hashed::keys<BuiltInSolver>(formula, 600, {.threads = 1, .extend = true}));

  const lllsat::WideFloat alone = hashed::Counter<>{formula, {.threads = 1}}.count().value;
  CHECK(hashed::Counter<>{formula, {.threads = 3}}.count().value == alone);
  std::array<std::vector<std::uint64_t>, 2> sent;
  std::array<lllsat::WideFloat, 2> totals;
  std::barrier together{2};
  const auto process = [&](unsigned rank) {
    const auto merge = [&](std::span<std::uint64_t> words) {
      sent[rank].assign(words.begin(), words.end());
      together.arrive_and_wait();
      for (std::size_t i = 0; i < words.size(); ++i) words[i] |= sent[1 - rank][i];
      together.arrive_and_wait();
    };
    totals[rank] =
        hashed::Counter<>{formula, {.threads = 1, .cluster = {rank, 2, merge}}}.count().value;
  };
  std::thread other{process, 1};
  process(0);
  other.join();
  CHECK_FALSE(sent[0].empty());
  CHECK(totals[0] == alone);
  CHECK(totals[1] == alone);
}

TEST_CASE("a hashing sampler obeys each call's own limit, and goes on after a stop") {
  hashed::Sampler<> sampler{hashed::plain(), {.threads = 1}};
  REQUIRE(sampler.draw(1).guarantee == Guarantee::proven);
  sampler.set_time_limit(0.05);
  const lllsat::SampleResult cut = sampler.draw(5'000'000);
  CHECK(cut.status == lllsat::Status::unknown);
  CHECK(cut.drawn < 5'000'000);
  sampler.set_time_limit(1000);
  CHECK(sampler.draw(2000).guarantee == Guarantee::proven);

  hashed::Sampler<Stopping> stopped{lllsat::random_formula(14, 4, 5),
                                    {.threads = 1, .stop = Stopping::stop.get_token()}};
  CHECK(stopped.draw(1000).status == lllsat::Status::cancelled);
  CHECK(Stopping::cells == 10);
}

TEST_CASE("the bounds of a formula listed whole cover the rounding of many weights") {
  constexpr int variables = 900;
  for (const double weight : {0.51, 0.6, 0.7}) {
    lllsat::Cnf chain;
    chain.set_weight(1, 0.49);
    chain.set_weight(-1, 0.51);
    for (int variable = 2; variable <= variables; ++variable) {
      chain.add_clause({1 - variable, variable});
      chain.set_weight(variable, weight);
      chain.set_weight(-variable, weight);
    }
    const double truth = (0.49 + variables * 0.51) * std::pow(weight, variables - 1);
    const lllsat::CountResult result =
        lllsat::count(chain, {.epsilon = 0.05, .method = Method::hash});
    CAPTURE(weight);
    CHECK(result.lower.to_double() <= truth);
    CHECK(truth <= result.upper.to_double());
  }
}
