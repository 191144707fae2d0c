#include <algorithm>
#include <cstddef>
#include <string>
#include <vector>

#include "digits.hpp"
#include "lllsat/lllsat.hpp"
#include "report.hpp"

namespace cli {
namespace {

void add_line(Report& report, std::string heading, const std::string& text) {
  heading.resize(std::max<std::size_t>(heading.size() + 1, 20), ' ');
  report.lines += heading + text + '\n';
}

void add_figure(Report& report, const char* key, std::size_t value, const char* symbol = "") {
  std::string heading = key;
  std::replace(heading.begin(), heading.end(), '_', ' ');
  add_line(report, heading + symbol, std::to_string(value));
  report.members.whole(key, value);
}

/// Adds its line, and returns its JSON.
std::string add_condition(Report& report, const lllsat::Condition& condition) {
  add_line(report, "  " + condition.name,
           (condition.holds() ? "holds, slack " : "fails, slack ") + decimal(condition.slack, 4) +
               " bits: " + condition.inequality);
  JsonObject object;
  object.text("name", condition.name).text("inequality", condition.inequality);
  return object.real("slack", condition.slack)
      .raw("holds", condition.holds() ? "true" : "false")
      .str();
}

std::string expected_word(const lllsat::Forecast& forecast) {
  const bool none = forecast.guarantee == lllsat::Guarantee::none;
  return std::string{none ? "unknown" : to_string(forecast.guarantee)};
}

std::string forecast_text(const lllsat::Forecast& forecast) {
  return expected_word(forecast) + (forecast.method.empty() ? "" : ", by " + forecast.method) +
         (forecast.reason.empty() ? "" : ": " + forecast.reason);
}

std::string forecast_json(const lllsat::Forecast& forecast) {
  JsonObject object;
  object.text("guarantee", expected_word(forecast)).text("method", forecast.method);
  return object.text("reason", forecast.reason).str();
}

void add_parts(Report& report, std::vector<lllsat::PartReport> parts) {
  constexpr std::size_t most_lines = 10;
  std::sort(parts.begin(), parts.end(),
            [](const auto& a, const auto& b) { return a.variables > b.variables; });
  add_line(report, "parts", std::to_string(parts.size()) + " after simplification");
  std::vector<std::string> objects;
  for (const lllsat::PartReport& part : parts) {
    if (objects.size() < most_lines) {
      report.lines += "  " + std::to_string(part.variables) + " variables, " +
                      std::to_string(part.clauses) + " clauses: " + forecast_text(part.sampling) +
                      '\n';
    }
    JsonObject object;
    object.whole("variables", part.variables).whole("clauses", part.clauses);
    objects.push_back(object.raw("sampling", forecast_json(part.sampling)).str());
  }
  if (parts.size() > most_lines) {
    report.lines += "  and " + std::to_string(parts.size() - most_lines) + " no larger\n";
  }
  report.members.raw("parts", json_array(objects));
}

}  // namespace

Report inspect_report(const lllsat::Inspection& inspection, const lllsat::Cnf& formula,
                      std::string_view type) {
  Report report{inspection};
  const bool unsatisfiable = inspection.status == lllsat::Status::unsatisfiable;
  if (!inspection.answered() && !unsatisfiable) return report;
  const lllsat::Regime& regime = inspection.regime;
  add_line(report, "type", std::string{type});
  report.members.text("type", type);
  add_figure(report, "variables", static_cast<std::size_t>(formula.variable_count()));
  add_figure(report, "clauses", formula.clause_count());
  add_figure(report, "xors", formula.xor_count());
  if (formula.cardinality_count() > 0)
    add_figure(report, "cardinalities", formula.cardinality_count());
  if (formula.projection()) add_figure(report, "projected", formula.projection()->size());
  add_figure(report, "min_width", regime.min_width, " (k)");
  add_figure(report, "max_width", regime.max_width);
  add_figure(report, "max_degree", regime.max_degree, " (d)");
  report.lines += "conditions\n";
  report.members.raw("local_lemma", add_condition(report, regime.local_lemma));
  std::vector<std::string> paper;
  paper.reserve(regime.paper.size());
  for (const lllsat::Condition& each : regime.paper) paper.push_back(add_condition(report, each));
  report.members.raw("paper", json_array(paper));
  add_parts(report, inspection.parts);
  if (unsatisfiable) add_line(report, "status", "unsatisfiable");
  add_line(report, "samples", forecast_text(inspection.sampling));
  add_line(report, "count", forecast_text(inspection.counting));
  report.members.raw("sampling", forecast_json(inspection.sampling));
  report.members.raw("counting", forecast_json(inspection.counting));
  return report;
}

}  // namespace cli
