#include "lllsat/io/sample_writer.hpp"

#include <cstddef>
#include <cstdint>
#include <random>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "lllsat/io/packed.hpp"
#include "support/catch.hpp"

namespace {

using lllsat::SampleFormat;

lllsat::Cnf projected_on(const std::vector<int>& variables) {
  lllsat::Cnf formula;
  formula.set_projection(variables);
  return formula;
}

/// All false, all true, and then random.
lllsat::SampleSet some_samples(const std::vector<int>& variables, std::size_t count) {
  std::mt19937_64 random{variables.size()};
  lllsat::SampleSet samples{variables};
  for (std::size_t number = 0; number < count; ++number) {
    std::vector<std::uint64_t> words(samples.words_per_sample());
    for (std::size_t i = 0; i < variables.size(); ++i) {
      words[i / 64] |= std::uint64_t{number < 2 ? number : random() % 2} << (i % 64);
    }
    samples.push_back({variables, words});
  }
  return samples;
}

std::string formatted(const lllsat::Cnf& formula, const lllsat::SampleSet& samples,
                      const lllsat::WriteOptions& options) {
  std::string text;
  const auto sink = [&](std::string_view bytes) {
    if (options.format != SampleFormat::packed && !bytes.ends_with('\n')) FAIL("a sample is cut");
    text += bytes;
  };
  lllsat::write_samples(formula, samples, sink, options);
  return text;
}

lllsat::SampleSet unpacked(const std::string& bytes) {
  return lllsat::read_packed(lllsat::detail::text_source(bytes));
}

}  // namespace

TEST_CASE("every format agrees with plain printing, on every vector width", "[io]") {
  const int count = GENERATE(0, 1, 7, 18, 19, 63, 64, 65, 128, 1000, 20011);
  const int stride = GENERATE(1, 50001);
  std::vector<int> variables;
  std::string csv;
  for (int i = 0; i < count; ++i) {
    variables.push_back(1 + i * stride);
    csv += (i == 0 ? "" : ",") + std::to_string(variables.back());
  }
  csv += '\n';
  const lllsat::SampleSet samples = some_samples(variables, 12);
  std::string dimacs;
  std::string bits;
  for (const lllsat::SampleView sample : samples) {
    for (const int literal : sample.literals()) {
      dimacs += std::to_string(literal) + ' ';
      bits += literal > 0 ? '1' : '0';
      if (csv.back() != '\n') csv += ',';
      csv += bits.back();
    }
    dimacs += "0\n";
    bits += '\n';
    csv += '\n';
  }
  const lllsat::Cnf formula = projected_on(variables);
  CHECK((formatted(formula, samples, {}) == dimacs));
  CHECK((formatted(formula, samples, {.simd = lllsat::Simd::portable}) == dimacs));
  CHECK((formatted(formula, samples, {.format = SampleFormat::bits}) == bits));
  CHECK((formatted(formula, samples, {.format = SampleFormat::csv}) == csv));
  CHECK((unpacked(formatted(formula, samples, {.format = SampleFormat::packed})) == samples));
}

TEST_CASE("names stay one word in a line, and text in a spreadsheet", "[io]") {
  lllsat::Cnf formula{8};
  int variable = 0;
  for (const char* name :
       {"a-long-name-with-signs", "say \"x\",\ny", "=1+1", "-2", "TRUE", "Mar1", "market"}) {
    formula.set_name(++variable, name);
  }
  const lllsat::SampleSet samples = some_samples({1, 2, 3, 4, 5, 6, 7, 8}, 2);
  const lllsat::Simd simd = GENERATE(lllsat::Simd::automatic, lllsat::Simd::portable);
  const std::string lines =
      R"(-a-long-name-with-signs -"say \"x\", y" -"=1+1" -"-2" -TRUE -Mar1 -market -8 0
a-long-name-with-signs "say \"x\", y" "=1+1" "-2" TRUE Mar1 market 8 0
)";
  const std::string table =
      R"("a-long-name-with-signs","say ""x"", y","'=1+1","'-2","'TRUE","'Mar1","market",8
0,0,0,0,0,0,0,0
1,1,1,1,1,1,1,1
)";
  CHECK(formatted(formula, samples, {.names = true, .simd = simd}) == lines);
  CHECK(formatted(formula, samples, {.format = SampleFormat::csv, .names = true}) == table);
  CHECK_THROWS_AS(formatted(formula, samples, {.format = SampleFormat::bits, .names = true}),
                  std::invalid_argument);
}

TEST_CASE("a name with a separator stays one name, and starts no formula", "[io]") {
  lllsat::Cnf formula{3};
  formula.set_name(1, "a,b");
  formula.set_name(2, "a;=1+1;");
  formula.set_name(3, "a;b; @c");
  const lllsat::SampleSet samples = some_samples({1, 2, 3}, 1);
  CHECK(formatted(formula, samples, {.names = true}) == "-\"a,b\" -\"a;=1+1;\" -\"a;b; @c\" 0\n");
  CHECK(formatted(formula, samples, {.format = SampleFormat::csv, .names = true}) ==
        "\"a,b\",\"a;'=1+1;\",\"a;b;' @c\"\n0,0,0\n");
}

TEST_CASE("packed version 1 keeps its bytes, and damage is refused", "[io]") {
  using namespace std::string_literals;
  const std::string bytes =
      "\x89LLLSAT\n\1\0\0\0\3\0\0\0"
      "\2\0\0\0\5\0\0\0\0\1\0\0\0\0\0\0"
      "\0\0\0\0\0\0\0\0\7\0\0\0\0\0\0\0"
      "\2\0\0\0\0\0\0\0\x89LLLEND\n"s;
  const lllsat::SampleSet samples = some_samples({2, 5, 256}, 2);
  CHECK(formatted(projected_on({2, 5, 256}), samples, {.format = SampleFormat::packed}) == bytes);
  for (std::size_t size = 0; size < bytes.size(); ++size) {
    CHECK_THROWS_AS(unpacked(bytes.substr(0, size)), lllsat::ReadError);
  }
  const auto with = [&](std::size_t at, char byte) {
    return std::string{bytes}.replace(at, 1, 1, byte);
  };
  CHECK_THROWS_WITH(unpacked(with(8, 2)), contains_text("version 2"));
  for (const std::size_t at : {16U, 28U, 40U, 48U}) {
    CHECK_THROWS_WITH(unpacked(with(at, 9)), contains_text("damaged"));
  }
}

TEST_CASE("a writer reports a failed stream and a sample that does not fit", "[io]") {
  const lllsat::SampleSet samples = some_samples({1, 2}, 2);
  std::ostringstream stream;
  lllsat::write_samples(lllsat::Cnf{2}, samples, lllsat::stream_sink(stream));
  CHECK(stream.str() == "-1 -2 0\n1 2 0\n");
  CHECK_THROWS_AS(formatted(lllsat::Cnf{3}, samples, {}), std::invalid_argument);
  stream.setstate(std::ios::badbit);
  CHECK_THROWS_AS(lllsat::write_samples(lllsat::Cnf{2}, samples, lllsat::stream_sink(stream)),
                  std::runtime_error);
}
