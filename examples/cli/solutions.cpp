#include "solutions.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "digits.hpp"
#include "lllsat/io/labels.hpp"
#include "lllsat/lllsat.hpp"

namespace cli {

/// The text of `--weights` or `--probabilities`.
class WeightColumn {
 public:
  template <class Weighting>
  WeightColumn(Run& run, const lllsat::Cnf& formula, const Weighting& weighting)
      : weights_(formula, weighting) {
    const auto is_missing = [&](int variable) {
      const auto& entries = formula.weights().entries();
      return !formula.projects(variable) &&
             (entries.contains(variable) || entries.contains(-variable));
    };
    if (!run.settings().options.extend &&
        std::any_of(formula.determined().begin(), formula.determined().end(), is_missing))
      throw std::invalid_argument("weights outside the projection count too, so add --extend");
    if (run.settings().last_column == LastColumn::weight) return;
    if (std::any_of(formula.weights().entries().begin(), formula.weights().entries().end(),
                    [](const auto& entry) { return entry.second.is_negative(); }))
      throw std::invalid_argument("negative weights make no probabilities; use --weights");
    total = lllsat::count(formula, weighting, run.options());
    if (total->answered() && total->value.is_zero())
      throw std::invalid_argument("no solution has a weight above 0, so none has a probability");
  }

  [[nodiscard]] std::string text(lllsat::SampleView solution) const {
    return twelve_digits(total ? weights_(solution) / total->value : weights_(solution));
  }

  std::optional<lllsat::CountResult> total;  ///< for probabilities

 private:
  lllsat::SolutionWeights weights_;
};

namespace {

template <class Weighting>
lllsat::SampleResult produce(Run& run, const lllsat::Cnf& formula, const Weighting& weighting,
                             const lllsat::SampleCallback& write) {
  if (run.settings().best) return lllsat::enumerate_best(formula, weighting, run.options(), write);
  if (run.settings().command == Command::enumerate)
    return lllsat::enumerate(formula, run.options(), write);
  return lllsat::sample(formula, weighting, run.options(), write);
}

}  // namespace

template <class Weighting>
Report write_solutions(Run& run, const lllsat::Cnf& formula, const Weighting& weighting) {
  std::optional<WeightColumn> column;
  if (run.settings().last_column != LastColumn::none) column.emplace(run, formula, weighting);
  if (column && column->total && !column->total->answered())
    return sample_report({{*column->total}}, 0);

  std::uint64_t drawn = 0;
  const auto sink = [&](std::string_view bytes) { run.write(bytes, drawn); };
  // The writer is made on first use, so that its line of text does not add to the memory of
  // planning.
  std::optional<lllsat::SampleWriter> made;
  const auto writer = [&]() -> lllsat::SampleWriter& {
    if (made) return *made;
    lllsat::WriteOptions writing = run.settings().writing;
    if (!run.settings().has_format && formula.categorical_count() != 0) {
      writing.format = lllsat::SampleFormat::values;
      writing.names = false;
    }
    return made.emplace(formula, sink, writing);
  };
  lllsat::SampleResult outcome{{.status = lllsat::Status::cancelled}};
  try {
    outcome = produce(run, formula, weighting, [&](lllsat::SampleView sample) {
      run.poll();
      ++drawn;
      column ? writer().write_with(sample, column->text(sample)) : writer().write(sample);
    });
  } catch (const Stopped&) {  // NOLINT(bugprone-empty-catch): the outcome says so already
  }
  if (outcome.answered() || drawn != 0) writer().finish();
  if (column && column->total && column->total->guarantee != lllsat::Guarantee::exact) {
    run.note("the probabilities rest on a count that is within epsilon, and " +
             std::string{to_string(column->total->guarantee)});
    outcome.guarantee = std::min(outcome.guarantee, column->total->guarantee);
  }
  return sample_report(outcome, drawn);
}

template Report write_solutions(Run&, const lllsat::Cnf&, const lllsat::Uniform&);
template Report write_solutions(Run&, const lllsat::Cnf&, const lllsat::Gibbs&);

Report write_partial_assignments(Run& run, const lllsat::Cnf& formula) {
  if (formula.categorical_count() != 0)
    throw std::invalid_argument("--partial lists literals, so it takes no UAI model");
  constexpr std::size_t block = 65536;
  std::string lines;
  std::uint64_t listed = 0;
  const auto write = [&](std::span<const int> literals) {
    for (const int literal : literals) {
      if (literal < 0) lines += '-';
      const int variable = std::abs(literal);
      (lines += run.settings().writing.names ? lllsat::label(formula, variable)
                                             : std::to_string(variable)) += ' ';
    }
    lines += "0\n";
    ++listed;
    if (lines.size() >= block) run.write(std::exchange(lines, {}), listed);
  };
  const lllsat::PartialResult result = lllsat::enumerate_partial(formula, run.options(), write);
  if (!lines.empty()) run.write(lines, listed);
  lllsat::SampleResult outcome{{result}};
  outcome.exhausted = result.exhausted;
  return sample_report(outcome, listed);
}

}  // namespace cli
