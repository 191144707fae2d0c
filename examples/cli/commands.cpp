#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "counting.hpp"
#include "lllsat/lllsat.hpp"
#include "run.hpp"

namespace cli {
namespace {

template <class Weighting>
Report draw(Run& run, const lllsat::Cnf& formula, const Weighting& weighting) {
  std::uint64_t drawn = 0;
  const auto sink = [&](std::string_view bytes) { run.write(bytes, drawn); };
  // The writer is made on first use, so that its line of text does not add to the memory of
  // planning.
  std::optional<lllsat::SampleWriter> made;
  const auto writer = [&]() -> lllsat::SampleWriter& {
    return made ? *made : made.emplace(formula, sink, run.settings().writing);
  };
  lllsat::SampleResult outcome{{.status = lllsat::Status::cancelled}};
  try {
    const lllsat::SampleCallback write = [&](lllsat::SampleView sample) {
      run.poll();
      ++drawn;
      writer().write(sample);
    };
    outcome = run.settings().command == Command::enumerate
                  ? lllsat::enumerate(formula, run.options(), write)
                  : lllsat::sample(formula, weighting, run.options(), write);
  } catch (const Stopped&) {  // NOLINT(bugprone-empty-catch): the outcome says so already
  }
  if (outcome.answered() || drawn != 0) writer().finish();
  return sample_report(outcome, drawn);
}

template <class Weighting>
Report answer(Run& run, const Weighting& weighting) {
  const Settings& settings = run.settings();
  lllsat::Cnf formula = run.read();
  const std::string_view type = count_type(settings, formula);
  switch (settings.command) {
    case Command::count:
      return count(run, std::move(formula), weighting);
    case Command::marginals:
      return marginals_report(settings, formula,
                              lllsat::marginals(formula, weighting, run.options()));
    case Command::inspect:
      return inspect_report(lllsat::inspect(formula, weighting, run.options()), formula, type);
    default:
      return draw(run, formula, weighting);
  }
}

Report generate(Run& run) {
  const auto [variables, width, degree] = run.settings().random;
  const std::uint64_t seed = run.settings().options.seed;
  lllsat::write_dimacs(lllsat::random_formula(variables, width, degree, seed),
                       [&](std::string_view bytes) {
                         run.poll();
                         run.write(bytes);
                       });
  return {{.status = lllsat::Status::answered}};
}

}  // namespace

Report perform(Run& run) {
  const Settings& settings = run.settings();
  if (settings.command == Command::generate) return generate(run);
  return settings.gibbs ? answer(run, *settings.gibbs) : answer(run, lllsat::Uniform{});
}

}  // namespace cli
