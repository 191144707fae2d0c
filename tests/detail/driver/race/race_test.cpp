// The planner, seen through routes that are written against the public headers alone.

#include <atomic>
#include <cmath>
#include <cstdint>
#include <limits>
#include <numbers>
#include <string>
#include <vector>

#include "lllsat/compose.hpp"
#include "lllsat/route/all.hpp"
#include "lllsat/route/exact_search.hpp"
#include "lllsat/route/marked_chains.hpp"
#include "support/catch.hpp"
#include "support/families.hpp"
#include "support/harness.hpp"

namespace {

namespace routes = lllsat::routes;
using lllsat::Guarantee;

struct Script {
  const char* name;
  Guarantee word = Guarantee::proven;
  double needs = 0;  ///< work, before it is ready
  double head_start = 0;
  bool fails_at_the_end = false;
  double forecast = 0;     ///< what it says that it still needs, as a multiple of the truth
  double answer_work = 0;  ///< what it says once it is ready
};

/// What a scripted route was given to count with.
struct Attempt {
  double epsilon;
  double delta;
  std::uint64_t first_bits;
};
std::vector<Attempt> attempts;  // NOLINT(*-avoid-non-const-global-variables)
std::atomic<double> all_work;   // NOLINT(*-avoid-non-const-global-variables)

/// Counts every part as 2, once it has had the work that its script needs.
template <const Script& Lines>
class Scripted {
 public:
  static constexpr routes::Info info{.name = Lines.name, .guarantee = Lines.word};

  explicit Scripted(const routes::Task& task) : pilot_bits_(task.bits().bits()) {}

  static routes::Budget budget() { return {.head_start = Lines.head_start, .limit = 1e8}; }

  routes::Standing advance(double work) {
    done_ += work;
    all_work += work;
    if (done_ >= Lines.needs)
      return {.state = routes::Standing::State::ready, .remaining = Lines.answer_work};
    return {.progress = done_ / (Lines.needs + 1),
            .remaining = Lines.forecast * (Lines.needs - done_)};
  }

  [[nodiscard]] routes::Estimate count(const routes::Task& task) const {
    attempts.push_back({task.epsilon(), task.delta(), task.bits().bits()});
    CHECK(attempts.back().first_bits != pilot_bits_);
    if (Lines.fails_at_the_end) throw routes::GaveUp{"its last check failed"};
    return {std::numbers::ln2, task.epsilon(), task.delta()};
  }

 private:
  std::uint64_t pilot_bits_;
  double done_ = 0;
};

constexpr Script quick{"quick", Guarantee::empirical, 1e6};
constexpr Script strong{"strong", Guarantee::proven, 1e6};
constexpr Script slow{"slow", Guarantee::proven, 5e7};
constexpr Script favoured{"favoured", Guarantee::proven, 5e7, 6e7};
constexpr Script fickle{"fickle", Guarantee::proven, 0, 0, true};
constexpr Script endless{"endless", Guarantee::proven, 1e10};
constexpr Script candid{.name = "candid", .needs = 2e7, .forecast = 1};
constexpr Script distant{.name = "distant", .needs = 1e10, .forecast = 1};
constexpr Script boastful{.name = "boastful", .needs = 1e10, .forecast = 1e-7};
constexpr Script modest{.name = "modest", .needs = 1e6, .forecast = 1e6};
constexpr Script overdue{.name = "overdue", .needs = 9e7, .head_start = 6e7, .forecast = 1};
constexpr Script dear{.name = "dear", .answer_work = 1e9};

template <const Script&... Lines>
lllsat::CountResult race(const lllsat::Options& options = {},
                         const lllsat::Cnf& formula = families::biting()) {
  attempts.clear();
  all_work = 0;
  return lllsat::Counter<lllsat::DefaultRng, lllsat::Uniform, routes::List<Scripted<Lines>...>>{
      formula, options}
      .count();
}

std::string winner(const lllsat::CountResult& result) { return result.statistics.methods.at(0); }

/// Lists the solutions of a small part, and so samples it exactly; or, if `Careless`, returns all
/// true.
template <bool Careless>
class ByListing {
 public:
  static constexpr routes::Info info{.name = "listing", .guarantee = Guarantee::exact};

  explicit ByListing(const routes::Task& task) : part_(task.formula()) {}
  static routes::Budget budget() { return {.head_start = 1}; }
  static routes::Standing advance(double /*work*/) { return {routes::Standing::State::ready}; }

  [[nodiscard]] auto sampler(const routes::Task& /*task*/) const {
    std::vector<reference::Assignment> solutions;
    for (const auto& entry : reference::enumerate(part_))
      solutions.push_back(Careless ? ~0U : entry.first);
    return [solutions, variables = part_.variable_count()](lllsat::RandomBits& bits) {
      lllsat::Assignment drawn{static_cast<std::size_t>(variables)};
      const reference::Assignment chosen = solutions[bits.below(solutions.size())];
      for (int v = 1; v <= variables; ++v) drawn.set(reference::is_true(chosen, v) ? v : -v);
      return drawn;
    };
  }

 private:
  lllsat::Cnf part_;
};

struct MarksTheOddOnes {
  lllsat::Marking operator()(const lllsat::Hypergraph& graph, const routes::Task& /*task*/) const {
    lllsat::Marking odd;
    for (int v = 1; v <= static_cast<int>(graph.variable_count()); v += 2) odd.push_back(v);
    return odd;
  }
};

}  // namespace

TEST_CASE("Routes share the work, and a head start or a stronger word decides a close race",
          "[threads]") {
  for (const unsigned threads : {1U, 3U}) {
    CHECK(winner(race<slow, quick>({.threads = threads})) == "quick");
    CHECK(winner(race<favoured, quick>({.threads = threads})) == "favoured");
    CHECK(winner(race<quick, strong>({.threads = threads})) == "strong");
    CHECK(winner(race<quick, slow>({.threads = threads, .require = Guarantee::proven})) == "slow");
  }
}

TEST_CASE("Work goes where an answer is nearest, and a wrong forecast costs a bounded factor") {
  CHECK(winner(race<distant, distant, distant, candid>()) == "candid");
  CHECK(all_work < 1.3 * candid.needs);
  CHECK(winner(race<endless, endless, endless, slow>()) == "slow");
  CHECK(all_work > 3.9 * slow.needs);
  CHECK(winner(race<boastful, modest>()) == "modest");
  CHECK(all_work < 40 * modest.needs);
}

TEST_CASE("A route loses its head start by its forecast, and a dear answer lets others go on") {
  CHECK(winner(race<overdue, quick>()) == "quick");
  CHECK(all_work < 2 * quick.needs);
  CHECK(winner(race<dear, candid>()) == "candid");
  CHECK(winner(race<dear, distant>()) == "dear");
  CHECK(all_work < dear.answer_work / 100);
}

TEST_CASE("An outlook names the leading route, the time left and bounds on the count") {
  std::vector<lllsat::Outlook> seen;
  const auto note = [&](const lllsat::Outlook& outlook) { seen.push_back(outlook); };
  REQUIRE(race<distant, candid>({.outlook = note}).answered());
  REQUIRE(seen.size() >= 2);
  CHECK((seen[0].method == "candid" && !seen[0].is_chosen));
  CHECK(seen[0].seconds_left == Approx(0.1).margin(0.02));
  CHECK((seen[0].lower == lllsat::WideFloat{0} && seen[0].upper > lllsat::WideFloat{4095}));
  CHECK(seen[0].upper < lllsat::WideFloat{4097});
  CHECK((seen.back().method == "candid" && seen.back().is_chosen));
}

TEST_CASE("The estimates of a call share epsilon and delta, and none shares a stream") {
  lllsat::Cnf two_parts = lllsat::random_formula(40, 4, 8);
  families::append(two_parts, lllsat::random_formula(40, 4, 8), 40);
  const lllsat::CountResult result = race<fickle, strong>({}, two_parts);
  REQUIRE(attempts.size() == 4);
  CHECK(result.value.to_double() == Approx(4));
  CHECK(attempts[2].epsilon + attempts[3].epsilon <= 0.1);
  CHECK((result.upper / result.value).log() <= 0.1);
  double delta = 0;
  for (std::size_t i = 0; i < attempts.size(); ++i) {
    delta += attempts[i].delta;
    for (std::size_t j = 0; j < i; ++j) CHECK(attempts[i].first_bits != attempts[j].first_bits);
  }
  CHECK(delta <= 0.05);
}

TEST_CASE("An unknown count says what each route tried, and an effort that is enough") {
  const std::string reason = race<fickle, endless>().reason;
  CHECK(reason ==
        "fickle: its last check failed; endless: it did not finish in 1 s of work; try an effort "
        "of 101 or more");
  CHECK_FALSE(race<fickle, endless>({.effort = 99}).answered());
  CHECK(race<fickle, endless>({.effort = 101}).answered());
  CHECK(race<endless>({.effort = std::numeric_limits<double>::infinity()}).answered());
}

TEST_CASE("A route from outside the library is chosen, and its samples are checked", "[threads]") {
  const lllsat::Cnf formula = families::biting();
  const auto drawn =
      lllsat::Sampler<std::mt19937, lllsat::Uniform, routes::List<ByListing<false>, routes::All>>{
          formula}
          .draw(20000);
  CHECK(drawn.statistics.methods == std::vector<std::string>{"listing"});
  CHECK(drawn.guarantee == Guarantee::exact);
  CHECK(reference::p_value(reference::enumerate(formula), harness::histogram(drawn.samples)) >
        reference::false_alarm);

  const auto wrong =
      lllsat::Sampler<std::mt19937, lllsat::Uniform, routes::List<ByListing<true>>>{formula}.draw(
          1);
  CHECK((wrong.status == lllsat::Status::unknown && wrong.drawn == 0));
}

TEST_CASE("The paper's components alone answer, under one's own policies and marker") {
  using Paper = routes::List<routes::MarkedChains<MarksTheOddOnes>>;
  const lllsat::Cnf formula = families::biting();
  const reference::Law law = reference::enumerate(formula, lllsat::Gibbs{2});
  const lllsat::Options options{.epsilon = 0.3, .delta = reference::false_alarm};
  const auto drawn =
      lllsat::Sampler<std::mt19937_64, lllsat::Gibbs, Paper>{formula, lllsat::Gibbs{2}, options}
          .draw(4000);
  CHECK(drawn.guarantee == Guarantee::empirical);
  CHECK(drawn.statistics.marked == 15);  // of 12 variables and 17 switches
  CHECK(reference::p_value(law, harness::histogram(drawn.samples)) > reference::false_alarm);
  const auto total =
      lllsat::Counter<std::mt19937_64, lllsat::Gibbs, Paper>{formula, lllsat::Gibbs{2}, options}
          .count();
  CHECK((total.lower <= reference::total(law) && reference::total(law) <= total.upper &&
         total.answered()));
}
