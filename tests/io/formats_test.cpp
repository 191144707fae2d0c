// MaxSAT's WCNF, MiniCard's CNF+, OPB and UAI.

#include <cmath>
#include <numbers>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/reading.hpp"
#include "lllsat/io/write_opb.hpp"
#include "support/catch.hpp"
#include "support/random_model.hpp"

namespace {

using reading::count_of;

/// Under a theta at which a weight of 1 costs a factor 1/2.
double soft_count_of(const std::string& text, const lllsat::ReadOptions& options = {}) {
  return reference::total(reference::enumerate(lllsat::parse_dimacs(reading::lines(text), options),
                                               lllsat::Gibbs{std::numbers::ln2}));
}

constexpr const char* network =
    "BAYES / 2 / 2 3 / 2 / 1 0 / 2 0 1 / 2 0.25 0.75 / 6 .5 .5 0 / 0.2 0.2 6e-1";

double count_under(std::string_view evidence) {
  lllsat::Cnf formula = lllsat::parse_dimacs(reading::lines(network));
  lllsat::add_uai_evidence(formula, lllsat::detail::text_source(evidence));
  return reference::total(reference::enumerate(formula));
}

}  // namespace

TEST_CASE("WCNF is read in both its forms, and the competition's keeps its meaning", "[io]") {
  CHECK(soft_count_of("p wcnf 2 2 9 / 9 1 2 0 / 2 -1 0") == Approx(1.5));
  CHECK(soft_count_of("c new / 2 -1 0 / h 1 2 0") == Approx(1.5));
  CHECK(soft_count_of("p wcnf 2 2 / 1 1 2 0 / 2 -1 0") == Approx(2));
  CHECK(soft_count_of("1 1 2 0 / 2.0 -1 0", {.name = "all.wcnf"}) == Approx(2));
  CHECK(soft_count_of("h 1 2 0") == 3);
  CHECK(soft_count_of("p wcnf 1 2 9223372036854775807 / 9223372036854775807 1 0 / 0 -1 0") == 1);
  CHECK(lllsat::parse_dimacs("p wcnf 1 1 9223372036854775807\n9223372036854775806 1 0")
            .soft_clause_count() == 1);
  CHECK(count_of("p wcnf 2 1 / 1 2 0 / w 1 0.5 0") == 2);
  CHECK(count_of("p wcnf 2 2 / 1 2 0 / -1 2 0") == 2);
}

TEST_CASE("OPB is read with its dialects", "[io]") {
  CHECK(count_of("* #variable= 4 #constraint= 1 / +2 x1 -1 x2 +1 ~x3 >= 2 ;") == 6);
  CHECK(count_of("min: 1 x4 ; / 2 x1-1 x2+1~x3>=+2;* a comment") == 6);
  CHECK(count_of("+1*x1 +1*x2 / <= 1; 1 x3 \xE2\x89\xA5 1;") == 3);
  CHECK(count_of("1 x1 x2 +1 ~x1 x3 = 1 ;") == 4);
  CHECK(count_of("99999999999999999999999 x1 -4 x2 > 0 ;") == 2);
  CHECK(count_of("* w 1 0.25 / 1 x1 1 x2 >= 1 ;") == 1.25);
  CHECK(count_of("1 x-1 1 x2 >= 1 ; / w x1 3 / w x-2 5") == 9);
  CHECK(count_of("* ind 1 2 0 / * xor x1 x2 x3 0 / 1 x3 >= 1 ;") == 2);
  CHECK(count_of("p cnf+ 3 2 / 1 2 3 <= 1 / -1 2 >= 1") == 3);
  CHECK(count_of("* a title / p cnf 2 1 / 1 2 0") == 3);
  CHECK_THAT(reading::notes_of("min: 1 x1 ; / 1 x1 >= 0 ;"), contains_text("objective is skipped"));
}

TEST_CASE("UAI is read with its evidence", "[io]") {
  CHECK(count_of(network) == Approx(1));
  CHECK(count_of("MARKOV 2 1 2 1 # a constant / 0 1 3") == 6);
  CHECK(count_under("1 1 2") == Approx(0.45));
  CHECK(count_under("1\n2 1 0 0 1") == Approx(0.15));
  CHECK(count_under("0") == Approx(1));
  CHECK_THROWS_WITH(count_under("1\n1 3"), contains_text("evidence:2: variable 1 has no value 3"));
  CHECK_THROWS_WITH(count_under("2 1 1"), contains_text("evidence is one case"));
}

TEST_CASE("Bad input in these formats gets its line and its cause", "[io]") {
  const auto each = GENERATE(values<std::pair<const char*, const char*>>({
      {"p wcnf 2 1 9 / -3 1 0", "input:2: expected a clause's weight"},
      {"p wcnf 2 1 / c p weight 1 0.5 0 / 1 2 0", "may be its weight"},
      {"1 x1 >= 1 ; / 1 x2 >= 1", "input:2: the input ends inside a constraint"},
      {"1 x1 >= 1 ; / 1.5 x2 >= 1 ;", "input:2: expected a coefficient"},
      {"1 x1 +2 y >= 1 ;", "input:1: expected a variable such as x1 or ~x1, found 'y'"},
      {"1 x0 >= 1 ;", "numbered from 1"},
      {"1 x1 != 1 ;", "found '!='"},
      {"* #variable= 2 / soft: 6 ;", "input:2: this is WBO"},
      {"18446744073709551616 x1 -18446744073709551616 x2 >= 1 ;", "2^61 or more"},
      {"18446744073709551617 x1 +1 x2 >= 18446744073709551617 ;", "2^61 or more"},
      {"MARKOV / 2 / 2 2", "but the input ends"},
      {"MARKOV / 1 / 0", "input:3: variable 0 has no values"},
      {"MARKOV 1 2 1 / 1 1", "input:2: the model has no variable 1"},
      {"MARKOV 1 2 1 2 0 0", "lists variable 0 twice"},
      {"MARKOV 1 2 1 1 0 / 3 1 1 1", "input:2: table 0 needs 2 entries, not 3"},
      {"MARKOV 1 2 1 1 0 2 1 / -1", "input:2: expected an entry of table 0"},
      {"MARKOV 1 2 1 1 0 2 1 1e-400", "beyond the range"},
      {"MARKOV 1 2 1 1 0 2 1 1 / 7", "input:2: expected the end"},
  }));
  CHECK_THROWS_WITH(count_of(each.first), contains_text(each.second));
}

TEST_CASE("A model that is written and read again has the same law", "[io]") {
  for (unsigned seed = 0; seed < 200; ++seed) {
    CAPTURE(seed);
    RandomModel test{seed, RandomModel::Kind::sums};
    std::string text;
    lllsat::write_opb(test.formula, [&](std::string_view bytes) { text += bytes; });
    CHECK(reference::enumerate(lllsat::parse_dimacs(text)) == reference::enumerate(test.formula));

    test.formula.add_soft_clause(test.literals(2), 0.1 * seed);
    const double truth = reference::total(reference::enumerate(test.formula, test.gibbs));
    CHECK(lllsat::count(lllsat::parse_dimacs(reading::written(test.formula)), test.gibbs)
              .value.to_double() == Approx(truth));
  }
}
