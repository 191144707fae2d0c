// Circuits as other compilers write them.

#include <cstddef>
#include <string>
#include <tuple>

#include "io/reading.hpp"
#include "lllsat/gmp.hpp"
#include "support/catch.hpp"
#include "support/circuit_cases.hpp"

namespace {

double circuit_count(const std::string& text, const lllsat::ReadOptions& options = {}) {
  return lllsat::count(lllsat::parse_dimacs(reading::lines(text), options)).value.to_double();
}

}  // namespace

TEST_CASE("A circuit need not be smooth, binary or free of constants", "[io]") {
  CHECK(circuit_count("nnf 5 4 4 / L 1 / L -1 / L 2 / A 2 1 2 / O 1 2 0 3") == 12);
  CHECK(circuit_count("c by hand / nnf 1 0 3 / A 0") == 8);
  CHECK(circuit_count("nnf 1 0 3 / O 0 0") == 0);
  CHECK(circuit_count("nnf 1 0 3 / L -2") == 4);
  CHECK(circuit_count("nnf 9 0 2 / L 1 / L -1 / L 2 / L -2 / O 0 0 / A 2 1 2 / A 2 1 3 / A 2 4 0 / "
                      "O 0 4 7 0 5 6") == 4);
  const std::string d4 = "o 1 0 / o 2 0 / t 3 0 / f 4 0 / 2 3 -1 2 0 / 2 3 1 0 / 2 4 0 / 1 2 0";
  CHECK(circuit_count(d4) == 3);
  CHECK(circuit_count(d4, {.circuit_variables = 5}) == 24);
  CHECK_THAT(reading::notes_of("o 1 0 / t 2 0 / 1 2 1 0"), contains_text("does not say how many"));
  CHECK_THAT(reading::notes_of("nnf 1 0 1 / c ind 3 0 / L 1"), contains_text("variable 3 is used"));
  CHECK(circuit_count("a 1 0 / o 7 0 / t 3 0 / 1 7 0 / 1 3 3 0 / 7 3 1 0 / 7 3 -1 -2 0") == 3);
}

TEST_CASE("Gaps are filled across more variables than one pass holds", "[io]") {
  // The first true variable of 1,200, as a chain of decisions that skip all the later ones.
  std::string text = "t 9999 0";
  for (int node = 1; node <= 1200; ++node) text += " / o " + std::to_string(node) + " 0";
  for (int node = 1; node <= 1200; ++node) {
    const std::string own = std::to_string(node);
    text.append(" / ").append(own).append(" 9999 ").append(own).append(" 0");
    if (node < 1200) text += lllsat::detail::text({" / ", node, " ", node + 1, " ", -node, " 0"});
  }
  CHECK(lllsat::count_whole(lllsat::parse_dimacs(reading::lines(text))).exact ==
        mpz_class((mpz_class{1} << 1200U) - 1));
}

TEST_CASE("A disjunction that may overlap is not taken on trust", "[io]") {
  const std::string text = "nnf 3 2 2 / L 1 / L 2 / O 1 2 0 1";
  CHECK(circuit_count(text) == 3);
  CHECK_THAT(reading::notes_of(text), contains_text("no decision"));
}

TEST_CASE("A bad circuit gets its line and its cause", "[io]") {
  const auto each = GENERATE(table<std::string, std::string>({
      {"nnf 4 2 2 / L 1 / L 2 / A 2 0 1",
       "declares 4 nodes, but 3 were read: the file is cut short"},
      {"nnf 3 2 2 / L 1 / L 2 / A 2 0", "input:4: expected a child, but the line ends"},
      {"nnf 2 2 2 / L 1 / L 2 / A 2 0 1", "input:4: the header declares only 2"},
      {"nnf 3 2 2 / L 1 / A 2 0 2 / A 1 1",
       "input:3: node 1 has the child 2, which does not come before it"},
      {"nnf 2 1 1 / L 1 / A 1 1", "cyclic"},
      {"nnf 5 0 2 / L 1 / L -1 / O 1 2 0 1 / L 2 / A 3 2 3 0",
       "input:6: the circuit is not decomposable"},
      {"nnf 1 0 2 / L 3", "input:2: the header has the variables 1 to 2"},
      {"nnf 1 0 2 / X 1", "expected L, A or O"},
      {"o 1 0 / o 2 0 / 1 2 1 0 / 2 1 2 0", "input:4: this arc makes the circuit cyclic"},
      {"o 1 0 / t 2 0 / 1 2 1 -1 0", "share variable 1"},
      {"o 1 0 / 1 2 1 0", "node 2 has not been declared"},
      {"o 1 0 / o 1 0", "declared twice"},
      {"o 1 0 / t 2 0 / 1 2 1", "cut short"},
  }));
  CHECK_THROWS_WITH(circuit_count(std::get<0>(each)), contains_text(std::get<1>(each)));
}

TEST_CASE("A circuit that is cut short anywhere is refused", "[io]") {
  for (unsigned seed = 0; seed < 20; ++seed) {
    const lllsat::Dnnf circuit =
        lllsat::compile(circuits::random_case(seed).formula).circuit.value();
    for (const auto format : {lllsat::NnfFormat::c2d, lllsat::NnfFormat::d4}) {
      const std::string text = circuits::text_of(circuit, format);
      for (std::size_t length = 0; length + 1 < text.size(); ++length) {
        CAPTURE(text.substr(0, length));
        CHECK_THROWS_AS(lllsat::parse_dimacs(text.substr(0, length)), lllsat::ReadError);
      }
    }
  }
}
