#include "lllsat/io/dimacs.hpp"
#include "lllsat/core/stop.hpp"
#include "lllsat/io/text_lines.hpp"

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <fstream>
#include <random>
#include <span>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/reading.hpp"
#include "support/catch.hpp"

namespace {

using reading::count_of;
using reading::lines;
using reading::notes_of;
using reading::written;

/// Repeats `unit` for ever, after `start`.
lllsat::ByteSource endless(const std::string& start, const std::string& unit) {
  return [start, unit, at = std::size_t{0}](std::span<char> into) mutable {
    for (char& c : into) {
      c = at < start.size() ? start[at] : unit[(at - start.size()) % unit.size()];
      ++at;
    }
    return into.size();
  };
}

std::string utf16(std::u16string_view text, bool little) {
  std::string bytes;
  for (const char16_t unit : text) {
    bytes += static_cast<char>(little ? unit % 256 : unit / 256);
    bytes += static_cast<char>(little ? unit / 256 : unit % 256);
  }
  return bytes;
}

}  // namespace

TEST_CASE("clauses are read as tokens", "[io]") {
  CHECK(count_of("p cnf 3 3 / 2 0 / 1 3 0 / -2 0") == 0);
  CHECK(count_of("p cnf 0 0") == 1);
  CHECK(count_of("p cnf 5 0") == 32);
  CHECK(count_of("p cnf 2 1 / 1 -2 0 / % / 0") == 3);
  CHECK(count_of("p cnf 2 2 / 1 -2 0 / 0") == 0);
  CHECK(count_of("p cnf 3 2 / 1 / c between / 2 / 0 1 3 0") == 5);
  CHECK(count_of("p cnf 3 2 1 2 0 / +1 003 0 c why") == 5);
  CHECK(count_of("p cnf 2 2 / p cnf 2 2 / 1 -1 0 / 2 2 0") == 2);
  CHECK(count_of("c p cnf 9 9 / c----- / p cnf 1 0") == 2);
  CHECK(notes_of("p cnf 2 0 / c seed 5 / c end 1 0 / c show 3 results / c must be 4").empty());
  CHECK(notes_of("p cnf 2 1 / c p cnf 9 9 / c weights are fun / c t mc / 1 -2 0 / % / 0").empty());
}

TEST_CASE("an xor is true", "[io]") {
  CHECK(count_of("p cnf 3 3 / x1 -2 3 0 / 1 0 / 2 0") == 1);
  CHECK(written(lllsat::parse_dimacs(lines("p cnf 3 3 / X 1 -2 / 3 0 x-1 0 2 0"))) ==
        lines("p cnf 3 3 / 2 0 / x 1 -2 3 0 / x -1 0 / "));
}

TEST_CASE("projections are joined, and an empty one is kept", "[io]") {
  CHECK(count_of("p cnf 4 1 / c ind 1 2 0 / c ind 3 0 / 1 2 0") == 6);
  CHECK(count_of("p cnf 4 2 / c p show 2 0 / 1 2 3 0 / 3 4 0") == 2);
  CHECK(count_of("c ind 1 0 / p pcnf 4 0 3 / vp 2 1 0 / c p show 4 0") == 8);
  CHECK(count_of("p cnf 4 0 / c p show 0") == 1);
}

TEST_CASE("the caller may replace the projection before weights are dropped", "[io]") {
  const std::string text = "p cnf 3 0 / c ind 1 0 / c p weight 2 3 0 / c p weight -2 4 0";
  CHECK(count_of(text) == 2);
  CHECK(count_of(text, {.keep_projection = false}) == 28);
  CHECK(count_of(text, {.projection = std::vector{2}}) == 7);
  CHECK_THROWS_WITH(count_of(text, {.projection = std::vector{4}}), contains_text("no variable 4"));
}

TEST_CASE("irregular input is read with a warning", "[io]") {
  struct Case {
    const char* text;
    double count;
    const char* warning;
  };
  const Case each = GENERATE(values<Case>({
      {"p cnf 3 1 / 1 2 0 / -1 0 / 3 0", 1, "declares 1 clauses, but 3"},
      {"p cnf 2 5 / 1 2 0", 3, "declares 5 clauses, but 1"},
      {"p cnf 1 1 / 1 3 0", 6, "variable 3 is used"},
      {"1 2 0", 3, "no 'p cnf' header"},
      {"p cnf 2 1 / 1 2", 3, "may be cut short"},
      {"p cnf 2 0 / c p novel 1 0", 4, "input:2: the directive 'c p' 'novel'"},
      {"p cnf 2 0 / c ind 1", 2, "no closing 0"},
      {"p cnf 2 0 / c ind is a word", 4, "read as a comment"},
      {"p pcnf 3 0 2 / vp 1 0", 2, "declares 2 projected variables, but 1"},
      {"p cnf 2 0 / c MUST MULTIPY BY 2**3", 4, "input:2: this is nearly 'c MUST MULTIPLY BY'"},
      {"p cnf 2 0 / c must multiply 8", 4, "nearly 'c MUST MULTIPLY BY'"},
      {"p cnf 2 0 / c o MUST MULTIPLY BY 8 0", 4, "nearly 'c MUST MULTIPLY BY'"},
      {"p cnf 2 0 / cind 1 0", 4, "nearly 'c ind'"},
      {"p cnf 2 0 / c ind: 1 0", 4, "nearly 'c ind'"},
      {"p cnf 2 0 / c show 1 0", 4, "nearly 'c p show'"},
      {"p cnf 2 0 / cp show 1 0", 4, "nearly 'c p show'"},
      {"p cnf 2 0 / c weight -1 0.3 0", 4, "nearly 'c p weight'"},
      {"p cnf 2 0 / c t pmc", 4, "'c t' says pmc"},
      {"p cnf 2 1 / 1 0 / % / 2 0", 2, "after '%'"},
      {"My model /  / Page 2 of 3 / p cnf 2 0", 4, "input:1: the text above the header"},
  }));
  INFO(each.text);
  CHECK(count_of(each.text) == each.count);
  CHECK_THAT(notes_of(each.text), contains_text(each.warning));
}

TEST_CASE("bad input is refused with its line and cause", "[io]") {
  using Case = std::pair<const char*, const char*>;
  const Case each = GENERATE(values<Case>({
      {"", "input: the input has no header and no clause"},
      {"p cnf 2 1 /  / 1 two 0", "input:3: stray token 'two'"},
      {"p cnf 2 1 / 1 2 0 cat 1 0", "input:2: stray token 'cat'"},
      {"p cnf 2 1 / 1 c 2 0", "input:2: stray token 'c'"},
      {"p cnf 2 1 / 1.0 2 0", "stray token '1.0'"},
      {"p cnf 2 1 / 1-2 0", "stray token '1-2'"},
      {"p cnf 2 1 / 1 - 2 0", "stray token '-'"},
      {"p cnf 2 1 / 1 -0", "found '-0'"},
      {"p cnf 2 1 / \xE2\x88\x92"
       "1 0",
       "must be ASCII"},
      {"p cnf 2 1 / \x1B[2J", R"('\x1B[2J')"},
      {"p cnf 2 1 / e 1 2 0", "input:2: stray token 'e'"},
      {"ind 1 0 / p cnf 2 0", "input:1: stray token 'ind'"},
      {"Title / 1 2 0", "input:1: stray token 'Title'"},
      {"p cnf 2 1 / 18446744073709551617 0", "input:2: the number '18446744073709551617' is too"},
      {"p cnf 9000000000000 1", "input:1: the number '9000000000000' is too large"},
      {"p cnf -2 1", "input:1: a header is"},
      {"p dnf 2 1", "input:1: a header is"},
      {"p cnf 2", "input:1: a header is"},
      {"p cnf 2 1 0 / 1 0", "more than its two numbers"},
      {"p cnf 2 1 2 / 1 0", "more than its two numbers"},
      {"p cnf 2 1 / p cnf 3 1", "input:2: a second header"},
      {"p cnf 2 1 / 1 / x 2 0", "input:3: an xor starts before"},
      {"p cnf 2 1 / c ind 1 -2 0", "input:2: a projection lists variables, not -2"},
      {"p cnf 2 1 / c ind 1 0 2 0", "input:2: expected the end of the line"},
      {"2 1 2 0 / 2 -1 -2 0", "first number twice, so this may be MaxSAT"},
      {"10 1 2 0 / 7 -1 0", "far above all the others, so this may be MaxSAT"},
      {"3 -1 2 0 / 1 -2 3 0 / 1 -3 0 / 2 -1 0", "negative number, so this may be MaxSAT"},
      {"1 2 / 2 3 / 3 1", "input:1: there is no header, and this line does not end in 0"},
      {"-1 2 0 / 4 0 -1 / 1 1 0", "input:2: there is no header, and this line does not end in 0"},
      {"0 1 0 / 1 0 0", "a 0 closes no clause, so this may be a table"},
      {"p pcnf 3 1 2 / 1 2 0", "input:1: the header promises a projection"},
      {"p wpcnf 3 1 / -1 2 0", "input:1: the header promises a projection"},
      {"p knf 3 1 / k two 1 2 0", "expected a bound, found 'two'"},
      {"; made by a tool / (set-logic QF_BV) / (check-sat)", "input:2: this looks like SMT-LIB"},
      {"aag 3 2 0 1 1 / 2 / 4 / 6 / 6 2 4", "input:1: this looks like AIGER"},
      {"aig 3 2 0 1 1 / 6 / \x02\x02", "input:1: this looks like AIGER"},
      {"features / \tCar / \t\toptional / \t\t\tx / constraints", "input:1: this looks like UVL"},
      {"<?xml version='1.0'?> / <featureModel>", "input:1: this looks like XML"},
      {"p cnf 2 1 / a 1 0 / 1 2 0", "QDIMACS"},
      {"\x1F\x8B\x08", "gzip"},
  }));
  CHECK_THROWS_WITH(count_of(each.first), contains_text(each.second));
}

TEST_CASE("a file with no header is CNF only if nothing speaks against it", "[io]") {
  CHECK(count_of("1 2 0 / 1 3 0") == 5);
  CHECK(count_of("1 2 0 -1 3 0 / 2 2 0") == 3);
  CHECK(count_of("c ind 1 0 / 2 1 2 0") == 2);
  CHECK(count_of("features of my model / p cnf 2 1 / 2 1 2 0") == 3);
  for (const char* name : {"a.wcnf", "A.WCNF.xz"}) {
    CHECK(lllsat::parse_dimacs("1 2 0 1 3 0", {.name = name}).soft_clause_count() == 2);
    CHECK(count_of("-1 2 0", {.name = name}) == 3);
  }
}

TEST_CASE("a missing projection is no fault once the caller has set it aside", "[io]") {
  CHECK(count_of("p pcnf 3 1 2 / 1 2 0", {.keep_projection = false}) == 6);
  CHECK(count_of("p pcnf 3 1 2 / 1 2 0", {.projection = std::vector{1, 2}}) == 3);
}

TEST_CASE("text reads the same however it was saved", "[io]") {
  const std::string clean =
      "c 1 caf\xC3\xA9 \xF0\x9F\x99\x82\np cnf 3 2\nc ind 1 2 0\n1 2 0\n-1 3 0\n";
  const std::string expected = written(lllsat::parse_dimacs(clean));
  const auto check = [&](const std::string& text) {
    CHECK(written(lllsat::parse_dimacs(text)) == expected);
  };
  const auto with = [&](char old, std::string_view replacement) {
    std::string text;
    for (const char c : clean) c == old ? text += replacement : text += c;
    return text;
  };
  check("\xEF\xBB\xBF" + clean + '\x1A');
  check(with('\n', "\r\n"));
  check(with('\n', "\r"));
  check(with('\n', " \t\n\n  "));
  check(clean.substr(0, clean.size() - 1));
  check("c \xFF\xE9 \r 1 0\nc " + std::string(200000, '\0') + '\n' + clean);
  check("C 1 caf\xC3\xA9 \xF0\x9F\x99\x82\nP CNF 3 2\nC IND 1 2 0\n1\t2\t0\n-1 3 0\n");
  // With this padding, the two halves of the last character of the name fall in different blocks.
  const std::u16string wide =
      u"c" + std::u16string(4083, u' ') +
      u"\nc 1 caf\u00E9 \U0001F642\np cnf 3 2\nc ind 1 2 0\n1 2 0\n-1 3 0\n";
  for (const bool little : {true, false}) {
    check(utf16(wide, little));
    check(utf16(u"\uFEFF" + wide, little));
  }
  CHECK_THROWS_WITH(lllsat::parse_dimacs(utf16(wide, true) + '1'), contains_text("cut short"));
}

TEST_CASE("lines of text come as soon as they end, however they were saved", "[io]") {
  const std::vector<std::string> expected{"1", "", "-2 caf\xC3\xA9"};
  for (const std::string& text :
       {std::string{"1\n\n-2 caf\xC3\xA9"}, std::string{"1\r\r-2 caf\xC3\xA9\r"},
        std::string{"\xEF\xBB\xBF"
                    "1\r\n\r\n-2 caf\xC3\xA9\r\n\x1A"},
        utf16(u"1\r\n\r\n-2 caf\u00E9\r\n", true), utf16(u"1\n\n-2 caf\u00E9\n", false),
        utf16(u"\uFEFF1\r\r-2 caf\u00E9", true), utf16(u"\uFEFF1\n\n-2 caf\u00E9", false)}) {
    for (const std::size_t size : {2U, 3U, 100U}) {
      std::string_view left = text;
      std::vector<std::string> seen;
      const auto source = [&](std::span<char> into) {
        const std::size_t got = left.copy(into.data(), std::min(size, into.size()));
        left.remove_prefix(got);
        return got;
      };
      lllsat::read_text_lines(source, "queries", [&](const std::string& line) {
        if (seen.empty() && size < 100) CHECK_FALSE(left.empty());
        seen.push_back(line);
      });
      CHECK(seen == expected);
    }
  }
}

TEST_CASE("names are kept and change nothing", "[io]") {
  const std::string text = lines("c 1 Intel Pentium  / c 2$ aux / c 7 too high / p cnf 3 0");
  const lllsat::Cnf formula = lllsat::parse_dimacs(text);
  CHECK(formula.variable_count() == 3);
  CHECK(formula.name(1) == "Intel Pentium");
  CHECK(formula.name(2) == "aux");
  CHECK(formula.name(3).empty());
  CHECK(formula.name(7).empty());
  CHECK(lllsat::parse_dimacs(text, {.keep_names = false}).name(1).empty());
}

TEST_CASE("large texts are read right in pieces of any size", "[io]") {
  std::mt19937 random{5};
  const std::vector<std::string> blanks{" ", " ", " ", "\n", "\t", "\r\n", "   ", "\nc 0 0\n"};
  std::vector<std::vector<int>> clauses(20000);
  std::string text = "p cnf 1000000000 20000\n";
  for (std::vector<int>& clause : clauses) {
    clause.resize(random() % 1000 == 0 ? 5000 : random() % 7);
    for (int& literal : clause) {
      literal = static_cast<int>(1 + (random() % 1000000000 >> random() % 30));
      literal *= random() % 2 == 0 ? 1 : -1;
      text += std::to_string(literal) + blanks[random() % blanks.size()];
    }
    text += '0' + blanks[random() % blanks.size()];
  }
  const lllsat::ReadOptions options{.max_variables = 1000000000};
  for (const std::size_t size : {1U, 77U, 4096U, 1000000U}) {
    std::string_view left = text;
    const auto source = [&](std::span<char> into) {
      const std::size_t got = left.copy(into.data(), std::min(size, into.size()));
      left.remove_prefix(got);
      return got;
    };
    const lllsat::Cnf formula = lllsat::read_dimacs(source, options);
    std::vector<std::vector<int>> read(formula.clause_count());
    for (std::size_t i = 0; i < formula.clause_count(); ++i) {
      read[i].assign(formula.clause(i).begin(), formula.clause(i).end());
    }
    CHECK((read == clauses));
  }
  const auto last_line = std::count(text.begin(), text.end(), '\n') + 1;
  CHECK_THROWS_WITH(lllsat::parse_dimacs(text + "1 2x" + std::string(200, ' '), options),
                    contains_text("input:" + std::to_string(last_line) + ": stray token '2x'"));
}

TEST_CASE("each limit ends an endless stream", "[io]") {
  const lllsat::ReadOptions small{.max_literals = 100000, .max_comment_bytes = 100000};
  const auto refusal = [&](const std::string& start, const std::string& unit, const char* cause) {
    CHECK_THROWS_WITH(lllsat::read_dimacs(endless(start, unit), small), contains_text(cause));
  };
  for (const char* unit : {"1 2 0\n", "1 ", "0\n", "x1 0\n", "w 1 1\n", "c ind 1 0\n"}) {
    refusal("p cnf 2 1\n", unit, "max_literals");
  }
  for (const char* unit : {"c\n", "c 1 a\n", "\n", " ", "p cnf 1 1\n", "c"}) {
    refusal("", unit, "max_comment_bytes");
  }
  refusal("", "0", "longer than");
  refusal("", "y\n", "stray token 'y'");
  refusal("", std::string(1, '\0'), R"(stray token '\x00)");
  refusal("", "c MUST MULTIPLY BY 9\n", "multipliers");
  CHECK_THROWS_WITH(lllsat::read_dimacs(endless("", "1 0\n"), {.max_bytes = 50000}),
                    contains_text("max_bytes"));
  CHECK(count_of("p cnf 4 1 / 1 -4 0", {.max_variables = 4, .max_literals = 3}) == 12);
  CHECK_THROWS_AS(count_of("1 -5 0", {.max_variables = 4}), lllsat::ReadError);
  CHECK_THROWS_AS(count_of("1 2 3 0", {.max_literals = 3}), lllsat::ReadError);
  CHECK_THROWS_WITH(lllsat::parse_dimacs("p cnf 50000000 0\nw 1 0.3"),
                    contains_text("max_literals"));
}

TEST_CASE("a read can be stopped", "[io]") {
  lllsat::StopSource stop;
  const auto progress = [&](const lllsat::Progress& now) {
    if (now.done > 300000) stop.request_stop();
  };
  CHECK_THROWS_AS(
      lllsat::read_dimacs(endless("", "1 0\n"), {.stop = stop.get_token(), .progress = progress}),
      lllsat::ReadCancelled);
}

TEST_CASE("a formula comes from any kind of path or stream", "[io]") {
  const std::filesystem::path path = "dimacs_test_input.cnf";
  std::ofstream{path} << "p cnf 7 0\n";
  CHECK(lllsat::read_dimacs("dimacs_test_input.cnf").variable_count() == 7);
  CHECK(lllsat::read_dimacs(path.string()).variable_count() == 7);
  CHECK(lllsat::read_dimacs(path).variable_count() == 7);
  std::istringstream stream{"p cnf 6 0"};
  stream.exceptions(std::ios::failbit | std::ios::eofbit);
  CHECK(lllsat::read_dimacs(stream).variable_count() == 6);
  std::filesystem::remove(path);
  CHECK_THROWS_WITH(lllsat::read_dimacs(path), contains_text("dimacs_test_input.cnf: cannot open"));
  CHECK_THROWS_WITH(lllsat::read_dimacs(std::ifstream{path}), contains_text("not open"));
  CHECK_THROWS_WITH(lllsat::read_dimacs("."), contains_text("cannot read"));
}
