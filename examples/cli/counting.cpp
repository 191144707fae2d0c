#include "counting.hpp"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "complex_count.hpp"
#include "digits.hpp"
#include "input.hpp"
#include "lllsat/gmp.hpp"
#include "lllsat/io/write_uai.hpp"
#include "names.hpp"

namespace cli {
namespace {

/// Whether terms of both signs may have cost a count some of its digits.
bool may_have_cancelled(const lllsat::CountResult& result) {
  constexpr int enough_digits = 12;
  return result.guarantee != lllsat::Guarantee::exact || supported_digits(result) < enough_digits;
}

/// One formula, prepared once and counted in the numbers that each answer needs.
template <class Weighting>
class Counts {
 public:
  Counts(Run& run, lllsat::Cnf formula, const Weighting& weighting)
      : run_(run),
        is_weighted_(count_type(run.settings(), formula).ends_with("wmc")),
        has_signs_(std::any_of(formula.weights().entries().begin(),
                               formula.weights().entries().end(),
                               [](const auto& entry) { return entry.second.is_negative(); })),
        counter_(std::move(formula), weighting, run.options()) {}

  Count under(const std::vector<int>& assumptions) {
    Count count;
    const bool as_fraction = run_.settings().fraction;
    if (!as_fraction) {
      const auto result = in<mpz_class>(assumptions);
      count = {result, result.exact ? result.exact->get_str() : ""};
      if (!has_signs_ || !may_have_cancelled(result)) return count;
    }
    // The counter keeps its plan, so a second count only goes over the circuits again.
    auto result = in<mpq_class>(assumptions);
    if (!as_fraction && !result.answered()) return count;
    result.statistics.seconds += count.result.statistics.seconds;
    if (!as_fraction || !result.exact) return {result};
    return {result, is_weighted_ ? "" : result.exact->get_str(),
            result.exact->get_num().get_str() + '/' + result.exact->get_den().get_str()};
  }

 private:
  template <class Number>
  lllsat::CountResultAs<Number> in(const std::vector<int>& assumptions) {
    counter_.set_time_limit(run_.options().time_limit);
    return counter_.template count_as<Number>(assumptions);
  }

  Run& run_;
  bool is_weighted_;
  bool has_signs_;
  lllsat::Counter<lllsat::DefaultRng, Weighting> counter_;
};

/// Answers each line as soon as it has come. A bad one gets an answer too, so that a dialogue stays
/// in step, and fails the run at its end.
template <class Weighting>
Report answer_queries(Run& run, const lllsat::Cnf& formula, const Weighting& weighting) {
  const Settings& settings = run.settings();
  std::optional<Counts<Weighting>> counts;
  if (!formula.is_complex()) counts.emplace(run, formula, weighting);
  const auto answer = [&](const std::vector<int>& assumptions) -> Answer {
    if (!counts) return count_complex(run, formula, assumptions);
    const Count count = counts->under(assumptions);
    return {count_report(count, count_type(settings, formula)), query_line(count)};
  };
  Report report{{.status = lllsat::Status::answered}};
  std::string first_error;
  std::uint64_t number = 0;
  read_lines(*settings.queries, run.options().stop, [&](const std::string& line) {
    const std::string place = "query " + std::to_string(++number) + ": ";
    try {
      const auto [own, text] = answer(parse_literals(line, formula));
      run.poll();
      run.write(settings.json ? render(settings, own, {}) : text);
      if (own.outcome.status == lllsat::Status::unknown && report.outcome.answered())
        report.outcome = {.reason = place + own.outcome.reason};
    } catch (const std::invalid_argument& error) {
      run.write(settings.json
                    ? JsonObject{}.text("status", "error").text("reason", error.what()).str() + '\n'
                    : "? error\n");
      if (first_error.empty()) first_error = place + error.what();
    }
  });
  if (!first_error.empty()) throw std::invalid_argument(first_error);
  return report;
}

}  // namespace

template <class Weighting>
Report count(Run& run, lllsat::Cnf formula, const Weighting& weighting) {
  if (run.settings().queries) return answer_queries(run, formula, weighting);
  if (formula.is_complex()) return count_complex(run, formula, {}).report;
  const std::string_view type = count_type(run.settings(), formula);
  const Count count = Counts{run, std::move(formula), weighting}.under({});
  if (run.settings().uai_form && count.result.guarantee != lllsat::Guarantee::none)
    lllsat::write_uai_pr(count.result, [&](std::string_view bytes) { run.write(bytes); });
  return count_report(count, type);
}

template Report count(Run&, lllsat::Cnf, const lllsat::Uniform&);
template Report count(Run&, lllsat::Cnf, const lllsat::Gibbs&);

}  // namespace cli
