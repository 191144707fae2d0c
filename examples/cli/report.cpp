#include "report.hpp"

#include <array>
#include <charconv>
#include <utility>

#include "lllsat/io/labels.hpp"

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
  const std::string value = result.value.to_string();
  report.lines += result.value.is_negative() ? "c s neglog10-estimate " : "c s log10-estimate ";
  report.lines += decimal(result.value.log10()) + (exact ? "\nc s exact " : "\nc s approx ");
  report.lines += whole.empty() ? "double prec-sci " + value + '\n' : "arb int " + whole + '\n';
  if (!exact) {
    report.lines += comment("interval " + result.lower.to_string() + ' ' +
                            result.upper.to_string() + " confidence " + decimal(result.confidence));
  }
  report.members.text("count", whole.empty() ? value : whole).real("log10", result.value.log10());
  report.members.text("lower", result.lower.to_string()).text("upper", result.upper.to_string());
  report.members.real("confidence", result.confidence);
}

}  // namespace

std::string decimal(double value, int digits) {
  std::array<char, 32> text{};
  char* const end = text.data() + text.size();
  return {text.data(),
          std::to_chars(text.data(), end, value, std::chars_format::general, digits).ptr};
}

std::string_view count_type(const Settings& settings, const lllsat::Cnf& formula) {
  const bool soft = settings.gibbs && settings.gibbs->violation_weight(0) > 0;
  const bool weighted = soft || !formula.weights().empty();
  if (formula.projection()) return weighted ? "pwmc" : "pmc";
  return weighted ? "wmc" : "mc";
}

Report sample_report(const lllsat::Outcome& outcome, std::uint64_t written) {
  Report report{outcome};
  if (outcome.status == Status::unsatisfiable) {
    report.lines = "s UNSATISFIABLE\n";
  } else if (!outcome.answered()) {
    report.lines = comment("samples " + std::to_string(written));
  }
  report.members.whole("samples", written);
  return report;
}

Report count_report(const lllsat::CountResult& result, std::string_view type,
                    const std::string& whole) {
  const bool none = result.status == Status::unsatisfiable;
  Report report{result};
  report.lines =
      none ? "s UNSATISFIABLE\n" : (result.answered() ? "s SATISFIABLE\n" : "s UNKNOWN\n");
  if (!type.empty()) {
    report.lines += "c s type " + std::string{type} + '\n';
    report.members.text("type", type);
  }
  if (none || result.answered()) {
    add_estimate(report, result, none && !type.ends_with("wmc") ? "0" : whole);
  } else if (result.confidence > 0) {
    const std::string lower = result.lower.to_string();
    report.lines += comment("lower-bound " + lower + " confidence " + decimal(result.confidence));
    report.members.text("lower", lower).real("confidence", result.confidence);
  }
  return report;
}

Report marginals_report(const Settings& settings, const lllsat::Cnf& formula,
                        const lllsat::MarginalsResult& result) {
  Report report{result};
  if (result.status == Status::unsatisfiable) report.lines = "s UNSATISFIABLE\n";
  if (!result.answered()) return report;
  report.lines = comment("variable probability lower upper");
  std::vector<std::string> objects;
  for (const auto& [variable, probability, lower, upper] : result.marginals) {
    // The formula has names only if they are to be shown.
    if (settings.json) {
      JsonObject object;
      object.whole("variable", variable);
      if (!formula.name(variable).empty()) object.text("name", formula.name(variable));
      object.real("probability", probability).real("lower", lower).real("upper", upper);
      objects.push_back(object.str());
    } else {
      report.lines += lllsat::label(formula, variable) + ' ' + decimal(probability, 12) + ' ' +
                      decimal(lower, 12) + ' ' + decimal(upper, 12) + '\n';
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
  if (ended_early ||
      (settings.command != Command::inspect && settings.command != Command::generate)) {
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
