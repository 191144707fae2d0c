#include "report.hpp"
#include "digits.hpp"

#include <cstddef>
#include <utility>

#include "lllsat/io/labels.hpp"
#include "lllsat/result/categorical.hpp"

namespace cli {
namespace {

using lllsat::Status;

std::string_view guarantee_word(const lllsat::Outcome& outcome) {
  if (outcome.status == Status::unsatisfiable) return "exact";
  return outcome.answered() ? to_string(outcome.guarantee) : "unknown";
}

/// Every line of `text` as a comment.
std::string comment(std::string_view text) {
  std::string lines = "c o ";
  for (const char c : text) c == '\n' ? lines += "\nc o " : lines += c;
  return lines += '\n';
}

std::vector<std::pair<const char*, std::string>> figures(const lllsat::Statistics& statistics) {
  return {{"seconds", json_number(statistics.seconds)},
          {"parts", std::to_string(statistics.parts)},
          {"circuit_nodes", std::to_string(statistics.circuit_nodes)},
          {"sweeps", std::to_string(statistics.sweeps)},
          {"runs", std::to_string(statistics.runs)},
          {"marked", std::to_string(statistics.marked)},
          {"give_ups", std::to_string(statistics.give_ups)},
          {"r_hat", json_number(statistics.r_hat)},
          {"effective_size", json_number(statistics.effective_size)}};
}

std::string render_json(const Report& report, const std::vector<std::string>& notes) {
  const lllsat::Outcome& outcome = report.outcome;
  JsonObject statistics;
  statistics.texts("methods", outcome.statistics.methods);
  for (const auto& [name, value] : figures(outcome.statistics)) statistics.raw(name, value);
  JsonObject all;
  all.text("status", to_string(outcome.status)).text("guarantee", guarantee_word(outcome));
  all.text("reason", outcome.reason).append(report.members);
  return all.raw("statistics", statistics.str()).texts("notes", notes).str() + '\n';
}

void add_estimate(Report& report, const lllsat::CountResult& result, const std::string& whole) {
  const bool exact = result.guarantee == lllsat::Guarantee::exact;
  const bool is_whole = !whole.empty();
  const int digits = exact && !is_whole ? supported_digits(result) : most_digits;
  const std::string value = result.value.to_string(digits);
  const std::string lower = is_whole ? value : bound(result.lower, -1);
  const std::string upper = is_whole ? value : bound(result.upper, 1);
  report.lines += result.value.is_negative() ? "c s neglog10-estimate " : "c s log10-estimate ";
  report.lines += logarithm(result.value, digits) + (exact ? "\nc s exact " : "\nc s approx ");
  report.lines += is_whole ? "arb int " + whole + '\n' : "double prec-sci " + value + '\n';

  if (!exact)
    report.lines +=
        comment("interval " + lower + ' ' + upper + " confidence " + decimal(result.confidence));
  report.members.text("count", is_whole ? whole : value);

  report.members.raw("log10", result.value.is_zero() ? "null" : logarithm(result.value, digits));
  report.members.text("lower", lower).text("upper", upper).real("confidence", result.confidence);
}

void add_bounds(Report& report, const lllsat::CountResult& result) {
  if (result.confidence > 0) {
    const std::string lower = bound(result.lower, -1);
    report.lines += comment("lower-bound " + lower + " confidence " + decimal(result.confidence));
    report.members.text("lower", lower).real("confidence", result.confidence);
  }
  if (result.upper_confidence > 0) {
    const std::string upper = bound(result.upper, 1);
    report.lines +=
        comment("upper-bound " + upper + " confidence " + decimal(result.upper_confidence));
    report.members.text("upper", upper).real("upper_confidence", result.upper_confidence);
  }
}

void add_values(Report& report, const lllsat::Cnf& formula, const lllsat::MarginalsResult& result) {
  report.lines = comment("variable value probability lower upper");
  std::vector<std::string> objects;
  for (const std::size_t variable : lllsat::shown_categoricals(formula)) {
    std::size_t value = 0;
    for (const lllsat::Marginal& each : lllsat::categorical_marginals(formula, variable, result)) {
      report.lines += std::to_string(variable) + ' ' + std::to_string(value);
      for (const double column : {each.probability, each.lower, each.upper})
        (report.lines += ' ') += decimal(column, 12);
      report.lines += '\n';
      JsonObject object;
      object.whole("variable", variable)
          .whole("value", value++)
          .real("probability", each.probability);
      objects.push_back(object.real("lower", each.lower).real("upper", each.upper).str());
    }
  }
  report.members.raw("marginals", json_array(objects));
}

}  // namespace

std::string_view count_type(const Settings& settings, const lllsat::Cnf& formula) {
  if (formula.is_complex()) return "amc-complex";
  const bool soft = settings.gibbs && settings.gibbs->violation_weight(0) > 0;
  const bool weighted = soft || formula.is_weighted();
  if (formula.projection()) return weighted ? "pwmc" : "pmc";
  return weighted ? "wmc" : "mc";
}

Report sample_report(const lllsat::SampleResult& outcome, std::uint64_t written) {
  Report report{outcome};
  if (outcome.status == Status::unsatisfiable) {
    report.lines = "s UNSATISFIABLE\n";
  } else if (!outcome.answered()) {
    report.lines = comment("samples " + std::to_string(written));
  }
  report.members.whole("samples", written);
  if (outcome.answered() && outcome.exhausted) {
    report.lines +=
        comment("exhausted: these " + std::to_string(written) + " are all that there are");
    report.members.raw("exhausted", "true");
  }
  if (outcome.guarantee == lllsat::Guarantee::proven) {
    report.lines += comment("total-variation " + decimal(outcome.total_variation));
    report.members.real("total_variation", outcome.total_variation);
  }
  return report;
}

Report count_report(const Count& count, std::string_view type) {
  const lllsat::CountResult& result = count.result;
  const bool none = result.status == Status::unsatisfiable;
  Report report{result};
  report.lines =
      none ? "s UNSATISFIABLE\n" : (result.answered() ? "s SATISFIABLE\n" : "s UNKNOWN\n");
  if (!type.empty()) {
    report.lines += "c s type " + std::string{type} + '\n';
    report.members.text("type", type);
  }
  if (none || result.answered()) {
    add_estimate(report, result, none && !type.ends_with("wmc") ? "0" : count.whole);
    if (!count.fraction.empty()) {
      report.lines += "c s exact arb frac " + count.fraction + '\n';
      report.members.text("fraction", count.fraction);
    }
  } else {
    add_bounds(report, result);
  }
  return report;
}

std::string query_line(const Count& count) {
  const lllsat::CountResult& result = count.result;
  const std::string word{guarantee_word(result)};
  if (word == "exact") {
    const std::string& digits = count.fraction.empty() ? count.whole : count.fraction;
    return (digits.empty() ? result.value.to_string(supported_digits(result)) : digits) +
           " exact\n";
  }
  return (result.answered() ? result.value.to_string() : "?") + ' ' + bound(result.lower, -1) +
         ' ' + bound(result.upper, 1) + ' ' + word + '\n';
}

Report marginals_report(const Settings& settings, const lllsat::Cnf& formula,
                        const lllsat::MarginalsResult& result) {
  Report report{result};
  if (result.status == Status::unsatisfiable) report.lines = "s UNSATISFIABLE\n";
  if (!result.answered()) return report;
  if (formula.categorical_count() != 0) {
    add_values(report, formula, result);
    return report;
  }
  report.lines = comment("variable probability lower upper");
  std::vector<std::string> objects;
  const bool exact = result.guarantee == lllsat::Guarantee::exact;
  for (std::size_t i = 0; i < result.marginals.size(); ++i) {
    const lllsat::Marginal& marginal = result.marginals[i];
    const lllsat::Chances& chances = result.chances[i];
    const int variable = marginal.variable;
    const std::string chance = probability(chances);
    const std::string lower = exact ? chance : decimal(marginal.lower, 12);
    const std::string upper = exact ? chance : decimal(marginal.upper, 12);
    if (settings.json) {
      JsonObject object;
      object.whole("variable", variable);
      if (settings.writing.names && !formula.name(variable).empty())
        object.text("name", formula.name(variable));
      object.real("probability", marginal.probability);
      object.real("lower", marginal.lower).real("upper", marginal.upper);
      object.text("when_true", chances.when_true.to_string(12));
      objects.push_back(object.text("when_false", chances.when_false.to_string(12)).str());
    } else {
      report.lines +=
          settings.writing.names ? lllsat::label(formula, variable) : std::to_string(variable);
      for (const std::string* column : {&chance, &lower, &upper}) (report.lines += ' ') += *column;
      report.lines += '\n';
    }
  }
  report.members.raw("marginals", json_array(objects));
  return report;
}

std::string render(const Settings& settings, const Report& report,
                   const std::vector<std::string>& notes) {
  if (settings.json) return render_json(report, notes);
  const lllsat::Outcome& outcome = report.outcome;
  const bool ended_early = outcome.status == Status::unknown || outcome.status == Status::cancelled;
  std::string lines = report.lines;
  if (ended_early || (settings.command != Command::inspect &&
                      settings.command != Command::generate && !settings.queries)) {
    lines += comment("guarantee " + std::string{guarantee_word(outcome)});
  }
  if (!outcome.reason.empty()) lines += comment("reason " + outcome.reason);
  if (settings.verbose) {
    for (const std::string& method : outcome.statistics.methods)
      lines += comment("method " + method);
    for (const auto& [name, value] : figures(outcome.statistics)) {
      if (value != "0") lines += comment(name + (' ' + value));
    }
  }
  return lines;
}

}  // namespace cli
