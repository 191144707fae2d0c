// samples_1.packed and samples_1.txt hold the same samples, as lllsat 1.0 wrote them.

#include "lllsat/io/packed.hpp"

#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>

#include "lllsat/io/sample_writer.hpp"
#include "support/catch.hpp"

TEST_CASE("A packed file of version 1 opens whole") {
  const std::filesystem::path folder = std::filesystem::path{__FILE__}.parent_path();
  const lllsat::SampleSet samples = lllsat::read_packed(folder / "samples_1.packed");
  lllsat::Cnf formula;
  formula.set_projection({samples.variables().begin(), samples.variables().end()});
  std::string text;
  lllsat::write_samples(formula, samples, [&](std::string_view bytes) { text += bytes; });
  std::ifstream expected{folder / "samples_1.txt"};
  CHECK(samples.size() == 3);
  CHECK(text == std::string{std::istreambuf_iterator<char>{expected}, {}});
}
