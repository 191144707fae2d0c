#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "counting.hpp"
#include "lllsat/lllsat.hpp"
#include "run.hpp"
#include "solutions.hpp"

namespace cli {
namespace {

Report write_circuit(Run& run, const lllsat::Cnf& formula) {
  const lllsat::CompileResult result = lllsat::compile(formula, run.options());
  if (!result.circuit) return {result};
  const auto sink = [&](std::string_view bytes) {
    run.poll();
    run.write(bytes);
  };
  lllsat::write_nnf(*result.circuit, sink,
                    {run.settings().d4_form ? lllsat::NnfFormat::d4 : lllsat::NnfFormat::c2d,
                     run.settings().writing.names});
  return {result, result.answered() ? "" : "s UNSATISFIABLE\n"};
}

Report give_marginals(Run& run, const lllsat::Cnf& formula, const lllsat::MarginalsResult& result) {
  if (!run.settings().uai_form || !result.answered())
    return marginals_report(run.settings(), formula, result);
  lllsat::write_uai_mar(formula, result, [&](std::string_view bytes) { run.write(bytes); });
  return {result};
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
      return give_marginals(run, formula, lllsat::marginals(formula, weighting, run.options()));
    case Command::inspect:
      return inspect_report(lllsat::inspect(formula, weighting, run.options()), formula, type);
    case Command::compile:
      return write_circuit(run, formula);
    default:
      return settings.partial ? write_partial_assignments(run, formula)
                              : write_solutions(run, formula, weighting);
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
