#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "digits.hpp"
#include "lllsat/gmp.hpp"
#include "lllsat/lllsat.hpp"
#include "run.hpp"

namespace cli {
namespace {

template <class Weighting>
Report draw(Run& run, const lllsat::Cnf& formula, const Weighting& weighting) {
  std::uint64_t drawn = 0;
  lllsat::SampleWriter writer{formula, [&](std::string_view bytes) { run.write(bytes, drawn); },
                              run.settings().writing};
  lllsat::SampleResult outcome{{.status = lllsat::Status::cancelled}};
  try {
    outcome = lllsat::sample(formula, weighting, run.options(), [&](lllsat::SampleView sample) {
      run.poll();
      ++drawn;
      writer.write(sample);
    });
  } catch (const Stopped&) {  // NOLINT(bugprone-empty-catch): the outcome says so already
  }
  if (outcome.answered() || drawn != 0) writer.finish();
  return sample_report(outcome, drawn, outcome.total_variation);
}

/// Whether terms of both signs may have cost a count some of its digits.
bool may_have_cancelled(const lllsat::CountResult& result) {
  constexpr int enough_digits = 12;
  return result.guarantee != lllsat::Guarantee::exact || supported_digits(result) < enough_digits;
}

template <class Weighting>
Report count(Run& run, lllsat::Cnf formula, const Weighting& weighting, std::string_view type) {
  const auto& weights = formula.weights().entries();
  const bool has_signs = std::any_of(weights.begin(), weights.end(),
                                     [](const auto& entry) { return entry.second.is_negative(); });
  lllsat::Counter<lllsat::DefaultRng, Weighting> counter{std::move(formula), weighting,
                                                         run.options()};
  const bool as_fraction = run.settings().fraction;
  lllsat::CountResult in_floats;
  if (!as_fraction) {
    const auto result = counter.template count_as<mpz_class>();
    if (!has_signs || !may_have_cancelled(result))
      return count_report(result, type, result.exact ? result.exact->get_str() : "");
    in_floats = result;
    counter.set_time_limit(run.options().time_limit);
  }
  // The counter has kept its plan, so this only goes over the circuits again.
  auto result = counter.template count_as<mpq_class>();
  if (!as_fraction && !result.answered()) return count_report(in_floats, type, "");
  result.statistics.seconds += in_floats.statistics.seconds;
  if (!as_fraction || !result.exact) return count_report(result, type, "");
  Report report = count_report(result, type, type.ends_with("wmc") ? "" : result.exact->get_str());
  add_fraction(report, result.exact->get_num().get_str() + '/' + result.exact->get_den().get_str());
  return report;
}

template <class Weighting>
Report answer(Run& run, const Weighting& weighting) {
  const Settings& settings = run.settings();
  lllsat::Cnf formula = run.read();
  const std::string_view type = count_type(settings, formula);
  switch (settings.command) {
    case Command::count:
      return count(run, std::move(formula), weighting, type);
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
