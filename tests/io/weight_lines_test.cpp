#include <string>

#include "io/reading.hpp"
#include "lllsat/io/dimacs.hpp"
#include "support/catch.hpp"

namespace {

using reading::count_of;
using reading::lines;
using reading::notes_of;

/// The weight of `literal` when that of literal 1 is written as `weight`.
lllsat::WideFloat weight_from(const std::string& weight, int literal) {
  const std::string other = literal > 0 ? "\nc p weight -1 1 0" : "";
  const lllsat::Cnf formula = lllsat::parse_dimacs("p cnf 1 0\nc p weight 1 " + weight + other);
  return formula.weights().literal_weight(literal);
}

}  // namespace

TEST_CASE("each form of weight has its own defaults, and is named", "[io]") {
  struct Case {
    const char* text;
    double count;
    const char* note;
  };
  const Case each = GENERATE(values<Case>({
      {"p cnf 3 1 / c p weight 1 0.3 0 / c p weight 2 0.2 0 / 1 2 0", 0.88, "'c p weight LIT W'"},
      {"p cnf 1 0 / c p weight 1 2 0 / c p weight -1 1/3 0", 7.0 / 3, "'c p weight LIT W'"},
      {"p cnf 1 1 / c p weight -1 3e-1 / 1 0", 0.7, "'c p weight LIT W'"},
      {"p cnf 1 0 / c p weight 1 -3 0 / c p weight -1 1 0", -2, "'c p weight LIT W'"},
      {"p cnf 3 2 / w 1 0.3 / w 2 -1 / -1 0 / 3 0", 0.7 * 2 * 0.5, "Cachet"},
      {"w 1 4 / w -1 6 0 / c ind 1 2 0 / p cnf 3 1 / 2 0", 5, "Cachet"},
      {"w 1 0.3 / p wcnf 2 0", 2.6, "'p wcnf'"},
      {"p cnf 2 1 / c weights 1 1.1 2 2.2 / -2 0", 2.1 * 2.2, "'c weights'"},
      {"p cnf 2 0 / c weights 3 4 0", 14, "stops after variable 1"},
      {"p cnf 1 1 / w 1 0.2 / w 1 0.4 / 1 0", 0.4, "input:3: literal 1 is given a weight again"},
      {"p cnf 1 0 / w -1 0.2 / w 1 -1", 2, "given a weight again"},
      {"p cnf 2 0 / c p weight 2 7 0 / c p show 1 0", 2, "input:2: weights outside the projection"},
      {"p cnf 1 1 / c p weight 2 0.1 0 / 1 0", 1, "variable 2 is used"},
  }));
  INFO(each.text);
  CHECK(count_of(each.text) == Approx(each.count).epsilon(1e-14));
  CHECK_THAT(notes_of(each.text), contains_text(each.note));
}

TEST_CASE("a malformed or ambiguous weight is refused", "[io]") {
  for (const std::string weight : {"", "0,3", "nan", "inf", "0x1p3", "1/0", "1/-2", "1/2/3", ".",
                                   "1e", "1.2.3", "--1", "1e9999999"}) {
    CHECK_THROWS_WITH(weight_from(weight, 1), contains_text("input:2: expected a weight"));
  }
  for (const std::string weight : {"2", "-0.1", "1.00000000000000000000001"}) {
    CHECK_THROWS_WITH(weight_from(weight, -1),
                      contains_text("input:2: the weight of literal 1 is"));
  }
  CHECK_THROWS_WITH(count_of("p cnf 1 0 / w 0 0.5"), contains_text("0 is not a literal"));
  CHECK_THROWS_WITH(count_of("p cnf 1 0 / w 1 0.5 0.5"), contains_text("found '0.5'"));
  CHECK_THROWS_WITH(count_of("p cnf 2 0 / c weights 1 2 3"), contains_text("two weights"));
  CHECK_THROWS_WITH(count_of("p cnf 3 0 / w 1 0.5 / c p weight 2 0.5 0"), contains_text("mixes"));
}

TEST_CASE("weights keep their precision at the extremes", "[io]") {
  CHECK(weight_from("0E-8", 1).is_zero());
  CHECK(weight_from("+.5", 1).to_double() == 0.5);
  CHECK(weight_from("0.1", 1).to_double() == 0.1);
  CHECK(weight_from("1.000", -1).is_zero());
  CHECK(weight_from("0.99999999999999999999", -1).to_double() == 1e-20);
  CHECK(weight_from("99999999999999999999/1e20", -1).log10() == Approx(-20).epsilon(1e-14));
  CHECK(weight_from("2e-5000", 1).log10() == Approx(-4999.698970004336).epsilon(1e-15));
  CHECK(weight_from("1" + std::string(700, '0'), 1).log10() == Approx(700).epsilon(1e-15));
}

TEST_CASE("multipliers are multiplied together", "[io]") {
  const std::string by = " / c MUST MULTIPLY BY ";
  const lllsat::Cnf formula = lllsat::parse_dimacs(
      lines("p cnf 1 0" + by + "99999999999999999999" + by + "2**70" + by + "12/1 0" + by + "2^3"));
  CHECK(formula.multiplier().digits == "1199999999999999999988");
  CHECK(formula.multiplier().power_of_two == 73);
  const std::string arjun = lines("p cnf 3 1 / c ind 1 2 0 / 1 2 0 / c MUST MUTIPLY BY 2**3");
  CHECK(lllsat::parse_dimacs(arjun).multiplier().power_of_two == 3);
  CHECK(count_of("p cnf 2 0 / c ind 2 0" + by + "3/8") == 0.75);
  CHECK_THROWS_WITH(count_of("p cnf 1 0" + by + "many"), contains_text("expected a multiplier"));
  CHECK(lllsat::parse_dimacs(lines("p cnf 0 0" + by + "0.5")).factor() == 0.5);
  CHECK(lllsat::parse_dimacs(lines("p cnf 1 0" + by + "-3" + by + "1/2")).factor() == -1.5);
}

TEST_CASE("a multiplier is written as one plain number", "[io]") {
  const std::string by = " / c MUST MULTIPLY BY ";
  const auto rewritten = [&](const std::string& first, const std::string& second) {
    return reading::written(lllsat::parse_dimacs(lines("p cnf 0 0" + by + first + by + second)));
  };
  const auto with = [&](const std::string& number) {
    return lines("p cnf 0 0" + by + number + " 0 / ");
  };
  CHECK(rewritten("2**70", "3") == with("3541774862152233910272"));
  CHECK(rewritten("-0.3", "2**2") == with("-12e-1"));
  CHECK(rewritten("0.1/3", "7") == with("7/30"));
  CHECK(rewritten("1/3", "6") == with("2"));
  CHECK(rewritten("0.5", "2") == "p cnf 0 0\n");
  // Its digits would be more than the reader takes.
  const lllsat::Multiplier huge = lllsat::parse_dimacs(rewritten("2**200000", "3")).multiplier();
  CHECK((huge.digits == "3" && huge.power_of_two == 200000));
}

TEST_CASE("a written formula reads back the same", "[io]") {
  lllsat::Cnf formula{5, {{1, -2}, {}, {3, 3}}};
  formula.add_xor({1, -4});
  formula.set_projection({1, 4});
  formula.set_weight(-4, 1.0 / 3);
  formula.set_multiplier({"12", 5});
  formula.set_name(2, "two\n0");
  const std::string text = reading::written(formula);
  CHECK(text ==
        lines("c 2 two 0 / p cnf 5 4 / c p show 1 4 0 / c p weight -4 3.3333333333333331e-1 0"
              " / c p weight 4 1 0 / c MUST MULTIPLY BY 384 0"
              " / 1 -2 0 / 0 / 3 3 0 / x 1 -4 0 / "));
  const lllsat::Cnf again = lllsat::parse_dimacs(text);
  CHECK(again.weights().literal_weight(-4) == lllsat::WideFloat{1.0 / 3});
  CHECK(again.weights().literal_weight(4) == lllsat::WideFloat{1});
}
