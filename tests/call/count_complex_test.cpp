#include "lllsat/call/count_complex.hpp"

#include <cmath>
#include <complex>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>

#include "io/reading.hpp"
#include "lllsat/gmp.hpp"
#include "support/catch.hpp"
#include "support/circuit_cases.hpp"
#include "support/fractions.hpp"

namespace {

using ComplexFraction = std::pair<mpq_class, mpq_class>;

ComplexFraction in_fractions(const std::string& text) {
  return lllsat::count_complex_as<mpq_class>(lllsat::parse_dimacs(reading::lines(text)))
      .exact.value();
}

}  // namespace

TEST_CASE("Complex counts agree with enumeration, from a formula, its text and its circuit") {
  for (unsigned seed = 0; seed < 400; ++seed) {
    CAPTURE(seed);
    RandomCase test = circuits::random_case(seed);
    test.formula.clear_weights();
    std::map<int, std::complex<double>> weights;  // in quarters, so doubles are exact
    for (const int literal : test.literals(8)) {
      const std::complex<double> weight{test.below(9) / 4.0 - 1, test.below(9) / 4.0 - 1};
      for (const int each : {literal, test.below(3) == 0 ? -literal : literal}) {
        weights[each] = weight;
        test.formula.set_complex_weight(each, weight.real(), weight.imag());
      }
    }
    std::complex<double> truth;
    for (const auto& entry : circuits::solutions(test.formula, test.assumptions)) {
      std::complex<double> product = 1;
      for (const int variable : reference::shown_variables(test.formula))
        product *=
            weights.try_emplace(reference::is_true(entry.first, variable) ? variable : -variable, 1)
                .first->second;
      truth += product;
    }
    const lllsat::Options options{.assumptions = test.assumptions};
    const lllsat::ComplexCountResult floats = lllsat::count_complex(test.formula, options);
    CHECK(std::abs(truth - std::complex{floats.real.to_double(), floats.imaginary.to_double()}) <=
          floats.error.to_double());
    if (truth != 0.0) CHECK(floats.answered());
    const ComplexFraction exact{truth.real(), truth.imag()};
    CHECK(lllsat::count_complex_as<mpq_class>(test.formula, options).exact == exact);
    CHECK(lllsat::count_complex_as<mpq_class>(lllsat::parse_dimacs(reading::written(test.formula)),
                                              options)
              .exact == exact);
    CHECK(in_fractions(circuits::text_of(lllsat::compile(test.formula, options).circuit.value(),
                                         lllsat::NnfFormat::c2d)) == exact);
  }
}

TEST_CASE("Every way to write a complex weight") {
  const std::string start = "p cnf 1 1 / 1 0 / ";
  for (const char* line :
       {"c p weight 1 0.5-2i 0", "c p weight 1 1/2 - 2i 0", "c p weight 1 5e-1 -2e+0j",
        "c p weight 1 0.5 + -2i 0", "c p weight 1 0.5 -2 0", "c p weight 1 (0.5, -2) 0",
        "c p weight 1 .5-2*i 0 c why not", "c p complex 1 0.5 -2 0", "w 1 0.5-2i",
        "c p weight -1 0.5+2i 0", "c MUST MULTIPLY BY 0.25 - 1i 0 / c MUST MULTIPLY BY 2"}) {
    CAPTURE(line);
    CHECK(in_fractions(start + line) == ComplexFraction{0.5, -2});
    CHECK(in_fractions(reading::written(lllsat::parse_dimacs(reading::lines(start + line)))) ==
          ComplexFraction{0.5, -2});
  }
  CHECK_THAT(reading::notes_of(start + "c p weight 1 0.3 0.7 0"), contains_text("two numbers"));
  CHECK(in_fractions(start + "c p weight 1 -i 0") == ComplexFraction{0, -1});
  CHECK(in_fractions(start + "c p weight 1 1e-1i 0") == ComplexFraction{0, mpq_class(1, 10)});
  for (const char* weight : {"1 2i", "1+2", "1+2i+3i", "2i+1", "1 2 3", "(1,2", "ii", "1+2k"}) {
    CAPTURE(weight);
    CHECK_THROWS_AS(in_fractions(start + "c p weight 1 " + weight + " 0"), lllsat::ReadError);
  }
}

TEST_CASE("A factor that is set replaces both parts of a file's complex multiplier") {
  lllsat::Cnf formula = lllsat::parse_dimacs(reading::lines("p cnf 1 0 / c MUST MULTIPLY BY 1+3i"));
  CHECK(lllsat::count_complex(formula).imaginary == 6);
  formula.set_factor(5);
  const lllsat::ComplexCountResult total = lllsat::count_complex(formula);
  CHECK((total.real == 10 && total.imaginary == 0));
}

TEST_CASE("Complex terms that cancel are never called exact in floats") {
  const std::string text =
      "p cnf 1 0 / c p weight 1 0.1+0.3i 0 / c p weight -1 -0.1-0.299999999999999999999i 0";
  const lllsat::ComplexCountResult floats =
      lllsat::count_complex(lllsat::parse_dimacs(reading::lines(text)));
  CHECK(floats.status == lllsat::Status::unknown);
  CHECK_THAT(floats.reason, contains_text("cancel"));
  CHECK(in_fractions(text) == ComplexFraction{0, fractions::power(10, -21)});
}

TEST_CASE("Thousands of rotations lose no more than their rounding") {
  lllsat::Cnf formula;
  for (int variable = 1; variable <= 4000; ++variable) {
    formula.add_clause({variable});
    formula.set_complex_weight(variable, 1, 1);
  }
  const lllsat::ComplexCountResult total = lllsat::count_complex(formula);
  CHECK(total.guarantee == lllsat::Guarantee::exact);
  CHECK(total.real == lllsat::WideFloat::power_of_two(2000));
  CHECK_THROWS_AS(lllsat::count(formula), std::invalid_argument);
  CHECK_THROWS_AS(lllsat::sample(formula), std::invalid_argument);
  CHECK(lllsat::enumerate(formula).drawn == 1);
}
