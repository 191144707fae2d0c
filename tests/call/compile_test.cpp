#include "lllsat/call/compile.hpp"

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdlib>
#include <set>
#include <sstream>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "io/reading.hpp"
#include "lllsat/gmp.hpp"
#include "support/catch.hpp"
#include "support/circuit_cases.hpp"
#include "support/families.hpp"

namespace {

/// Reads c2d's format with no help from the library, and checks that the circuit is a smooth
/// d-DNNF. Returns its variables and its solutions.
std::pair<reference::Assignment, std::set<reference::Assignment>> read_c2d(
    const std::string& text) {
  std::istringstream lines{text};
  std::string word;
  std::size_t declared = 0;
  std::size_t edges = 0;
  lines >> word >> declared >> edges >> word;
  std::vector<std::pair<reference::Assignment, std::set<reference::Assignment>>> nodes;
  while (lines >> word) {
    int label = 0;
    std::size_t children = 0;
    if (word == "c" && std::getline(lines, word)) continue;
    if (word != "A") lines >> label;
    if (word != "L") lines >> children;
    edges -= children;
    reference::Assignment variables =
        word == "L" ? 1U << static_cast<unsigned>(std::abs(label) - 1) : 0;
    std::set<reference::Assignment> solutions;
    if (word != "O") solutions.insert(label > 0 ? variables : 0);
    for (std::size_t i = 0, child = 0; i < children && lines >> child; ++i) {
      const auto& [own, theirs] = nodes.at(child);
      REQUIRE((word == "A" ? (variables & own) == 0 : i == 0 || variables == own));
      variables |= own;
      for (const reference::Assignment each :
           word == "A" ? std::exchange(solutions, {}) : std::set{0U}) {
        for (const reference::Assignment other : theirs)
          REQUIRE(solutions.insert(each | other).second);
      }
    }
    nodes.emplace_back(variables, solutions);
  }
  REQUIRE((nodes.size() == declared && edges == 0));
  return nodes.back();
}

struct Likeliest {
  static double zero() { return 0; }
  static double one() { return 1; }
  static double add(double a, double b) { return std::max(a, b); }
  static double multiply(double a, double b) { return a * b; }
};

}  // namespace

TEST_CASE("A circuit is a smooth d-DNNF of the solutions, and is read back with its weights") {
  for (unsigned seed = 0; seed < 600; ++seed) {
    CAPTURE(seed);
    const RandomCase test = circuits::random_case(seed);
    const lllsat::Dnnf circuit =
        lllsat::compile(test.formula, {.assumptions = test.assumptions}).circuit.value();
    const auto [variables, found] = read_c2d(circuits::text_of(circuit, lllsat::NnfFormat::c2d));
    reference::Law listed;
    for (const reference::Assignment each : found) listed[each] = 1;
    CHECK(listed == circuits::solutions(test.formula, test.assumptions));
    CHECK(circuit.variables() == reference::shown_variables(test.formula));
    if (!found.empty()) CHECK(std::popcount(variables) == std::ssize(circuit.variables()));

    const reference::Law law =
        reference::enumerate(test.formula, lllsat::Uniform{}, test.assumptions);
    for (const auto format : {lllsat::NnfFormat::c2d, lllsat::NnfFormat::d4}) {
      const lllsat::Cnf read = lllsat::parse_dimacs(circuits::text_of(circuit, format));
      const lllsat::CountResult total = lllsat::count(read);
      CHECK(total.value.to_double() == Approx(reference::total(law)).epsilon(1e-12));
      if (law.empty()) continue;
      CHECK(total.statistics.methods == std::vector<std::string>{"given circuit"});
      CHECK(reference::p_value(
                law, harness::histogram(lllsat::sample(read, {.samples = 1024}).samples)) > 1e-9);
    }
  }
}

TEST_CASE("A circuit serves every call, alone and beside other constraints") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    RandomCase test = circuits::random_case(seed);
    test.formula.clear_projection();
    lllsat::Cnf given = lllsat::compile(test.formula).circuit.value().formula();
    const std::vector<int> clause = test.literals(3);
    for (lllsat::Cnf* each : {&given, &test.formula}) {
      if (seed % 3 == 1) each->add_clause(clause);
      if (seed % 3 == 2) each->set_projection({1, 3});
    }
    const reference::Law law =
        reference::enumerate(test.formula, lllsat::Uniform{}, test.assumptions);
    const lllsat::Options assumed{.samples = 1024, .assumptions = test.assumptions};
    const auto truth = Approx(reference::total(law)).epsilon(1e-12);
    CHECK(lllsat::count(given, assumed).value.to_double() == truth);
    CHECK(lllsat::Counter{given}.count(test.assumptions).value.to_double() == truth);
    CHECK(lllsat::count(lllsat::parse_dimacs(reading::written(given)), assumed).value.to_double() ==
          truth);
    CHECK(lllsat::enumerate(given, assumed).drawn ==
          circuits::solutions(test.formula, test.assumptions).size());
    if (law.empty()) continue;
    CHECK(reference::p_value(law, harness::histogram(lllsat::sample(given, assumed).samples)) >
          1e-9);
    CHECK(lllsat::marginals(given, assumed).marginals[1].probability ==
          Approx(lllsat::marginals(test.formula, assumed).marginals[1].probability));
  }
}

TEST_CASE("A circuit is evaluated in any semiring, with derivatives") {
  for (unsigned seed = 0; seed < 300; ++seed) {
    CAPTURE(seed);
    RandomCase test = circuits::random_case(seed);
    const lllsat::Dnnf circuit = lllsat::compile(test.formula).circuit.value();
    // Weights of its own, with zeros where the formula had none and the other way round.
    for (const int literal : test.literals(9)) test.formula.set_weight(literal, test.below(4));
    const auto weight = [&](int literal) {
      return test.formula.weights().literal_weight(literal).to_double();
    };
    const reference::Law law = reference::enumerate(test.formula);
    double heaviest = 0;
    for (const auto& entry : law) heaviest = std::max(heaviest, entry.second);
    CHECK(circuit.evaluate(Likeliest{}, weight) == heaviest);
    const auto slopes = circuit.differentiate(lllsat::SumProduct<double>{}, weight);
    CHECK(slopes.value == reference::total(law));
    for (const int variable : circuit.variables()) {
      for (const int literal : {variable, -variable}) {
        lllsat::Cnf other = test.formula;
        other.set_weight(literal, 1);
        CHECK(slopes[literal] == reference::total(reference::enumerate(other, lllsat::Uniform{},
                                                                       std::vector{literal})));
      }
    }
  }
}

TEST_CASE("Every exact method gives a circuit") {
  const auto ones = [](int /*literal*/) { return mpz_class{1}; };
  lllsat::Cnf projected = families::grid(9);
  std::vector<int> shown;
  for (int variable = 1; variable <= 81; variable += 7) shown.push_back(variable);
  projected.set_projection(shown);
  for (const lllsat::Cnf& formula :
       {families::margins({13, 13, 13, 13}, std::vector(52, 1)), families::grid(9), projected}) {
    const lllsat::Dnnf circuit = lllsat::compile(formula).circuit.value();
    CHECK(circuit.evaluate(lllsat::SumProduct<mpz_class>{}, ones) ==
          lllsat::count_whole(formula).exact);
    CHECK(lllsat::count_whole(
              lllsat::parse_dimacs(circuits::text_of(circuit, lllsat::NnfFormat::c2d)))
              .exact == lllsat::count_whole(formula).exact);
  }
}

TEST_CASE("Weights outside the projection and the multiplier stay with a circuit") {
  const lllsat::Cnf formula = lllsat::parse_dimacs(reading::lines(
      "p cnf 4 3 / c p show 1 2 0 / c p optshow 3 0 / c p weight 3 1/3 0 / c MUST MULTIPLY BY 7 / "
      "-3 1 0 / -3 2 0 / 3 -1 -2 0"));
  const lllsat::Dnnf circuit = lllsat::compile(formula).circuit.value();
  CHECK(circuit.variables() == std::vector{1, 2, 3});
  CHECK(lllsat::count_fraction(
            lllsat::parse_dimacs(circuits::text_of(circuit, lllsat::NnfFormat::d4)))
            .exact == mpq_class(49, 3));
}

TEST_CASE("What has no circuit says why") {
  lllsat::Cnf soft;
  soft.add_soft_clause({1});
  CHECK_THROWS_AS(lllsat::compile(soft), std::invalid_argument);
  const lllsat::CompileResult wide =
      lllsat::compile(lllsat::random_formula(500, 5, 10), {.effort = 0.01});
  CHECK((wide.status == lllsat::Status::unknown && !wide.circuit));
}
