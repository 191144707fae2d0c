// Run by surroundings.sh, under -ffast-math and a German locale.

#include <clocale>
#include <cstdio>
#include <lllsat/lllsat.hpp>
#include <string>

int main() {
  int failures = 0;
  const auto check = [&](bool holds, const char* what) {
    if (!holds) failures += std::puts(what) >= 0 ? 1 : 2;
  };
  check(std::setlocale(LC_ALL, "") != nullptr && *std::localeconv()->decimal_point == ',',
        "the locale has no decimal comma");

  lllsat::Cnf formula{2, {{1, 2}}};
  formula.set_weight(1, 0.25);
  std::string text;
  lllsat::write_dimacs(formula, [&](std::string_view bytes) { text += bytes; });
  check(text.find(',') == std::string::npos, "a weight is written with a comma");
  check(lllsat::count(lllsat::parse_dimacs(text)).value == 1.5, "the count is wrong");

  formula.set_weight(1, -1);
  formula.set_weight(2, 1e16);
  const lllsat::CountResult cancelled = lllsat::count(formula);
  check(cancelled.lower <= -1 && cancelled.upper >= -1, "the error bound is lost");

  // Belief propagation gives ln Z = 188.9 for this family at this size.
  const lllsat::CountResult large = lllsat::count(lllsat::random_formula(300, 5, 10));
  check(large.answered() && large.value.log() > 188.4 && large.value.log() < 189.4,
        "the estimate is wrong");
  return failures;
}
