#include "run.hpp"
#include "names.hpp"

#include <algorithm>
#include <climits>
#include <new>

#include "descriptor.hpp"
#include "input.hpp"

namespace cli {
namespace {

int exit_code(Command command, lllsat::Status status) {
  if (status == lllsat::Status::answered) return exit_answered;
  if (status != lllsat::Status::unsatisfiable) return exit_unknown;
  return command == Command::count || command == Command::inspect || command == Command::compile
             ? exit_answered
             : exit_unsatisfiable;
}

/// Joins the lists that a flag was given.
std::vector<int> resolve(const std::string& flag, const std::vector<std::string>& lists,
                         decltype(parse_literals) parse, const lllsat::Cnf& formula) {
  std::vector<int> all;
  try {
    for (const std::string& list : lists) {
      for (const int each : parse(list, formula)) all.push_back(each);
    }
  } catch (const std::invalid_argument& error) {
    throw std::invalid_argument(flag + ": " + error.what());
  }
  return all;
}

/// A little late, so that the library meets its own limit first and says how far it came. A count
/// then looks for bounds, for up to a quarter of a second.
double alarm_time(const Settings& settings) {
  const double limit = settings.options.time_limit;
  return limit + 0.1 + (settings.command == Command::count ? std::min(limit / 8, 0.25) : 0);
}

/// Writes as much as the descriptor takes without blocking.
void write_if_possible(int descriptor, std::string_view text) {
  while (!text.empty() && is_ready(descriptor, POLLOUT, 0)) {
    const std::string_view piece = text.substr(0, PIPE_BUF);
    if (!write_all(descriptor, piece)) return;
    text.remove_prefix(piece.size());
  }
}

}  // namespace

Run::Run(const Settings& settings)
    : settings_(settings),
      watchdog_(alarm_time(settings), [this] { output_.widen_pipe(); }, [this] { force_end(); }) {}

int Run::execute() {
  output_.open(settings_.output, settings_.input);
  for (const std::string& flag : settings_.ignored_flags)
    note(flag + " tunes another tool, and has no effect here");
  const Report report = attempt();
  bar_.clear();
  const int descriptor = report_descriptor();
  // If the watchdog has begun to report, it is about to end the process.
  while (concluding_.exchange(true)) pause();
  print(descriptor, conclude(report));
  if (watchdog_.signal() != 0) die_of(watchdog_.signal());
  return exit_code(settings_.command, report.outcome.status);
}

Report Run::attempt() {
  try {
    Report report = perform(*this);
    if (report.outcome.status == lllsat::Status::cancelled) {
      const lllsat::Outcome cause = interruption();
      report.outcome.status = cause.status;
      report.outcome.reason = cause.reason;
    }
    return report;
  } catch (const lllsat::ReadCancelled&) {
    return unanswered(interruption());
  } catch (const Stopped&) {
    return unanswered(interruption());
  } catch (const std::bad_alloc&) {
    return unanswered({.reason = "memory ran out; try fewer --threads or a lower --memory-limit"});
  }
}

lllsat::Cnf Run::read() {
  lllsat::ReadOptions reading = settings_.reading;
  reading.stop = watchdog_.token();
  reading.progress = progress();
  reading.note = [this](const lllsat::ReadNote& each) {
    note((each.kind == lllsat::ReadNote::Kind::warning ? "warning: " : "") + each.message);
  };
  if (!settings_.projected.empty()) {
    reading.choose_projection = [this](const lllsat::Cnf& formula) {
      return resolve("--project", settings_.projected, parse_variables, formula);
    };
  }
  lllsat::Cnf formula = read_formula(settings_.input, settings_.evidence, reading);
  check_weighting(formula);
  assumptions_ = resolve("--assume", settings_.assumed, parse_literals, formula);
  for (const std::string& list : settings_.stages)
    stages_.push_back(resolve("--stage", {list}, parse_variables, formula));
  const std::lock_guard lock{mutex_};
  type_ = count_type(settings_, formula);
  return formula;
}

void Run::check_weighting(const lllsat::Cnf& formula) {
  const bool weighs = settings_.command != Command::compile &&
                      (settings_.command != Command::enumerate || settings_.best ||
                       settings_.last_column != LastColumn::none);
  if (weighs && formula.is_complex() &&
      (settings_.command != Command::count || settings_.gibbs || settings_.uai_form))
    throw std::invalid_argument(
        "complex weights can only be counted, with no --theta or --format uai");
  if (formula.soft_clause_count() != 0 && !settings_.gibbs && weighs)
    throw std::invalid_argument(
        "the file has soft clauses, so it needs --theta: breaking one of weight w then costs a "
        "factor e^(-theta w)");
  if (settings_.fraction && !formula.tables().empty())
    throw std::invalid_argument(
        "--fraction excludes a UAI model, whose entries are read as floats");
  const bool can_soften = formula.soft_clause_count() != 0 ||
                          (!formula.are_clauses_hard() && formula.clause_count() != 0);
  if (settings_.gibbs && !can_soften &&
      (formula.are_clauses_hard() || !formula.linear_constraints().empty() ||
       !formula.tables().empty()))
    note("warning: --theta has no effect, since the file has no clause that it could soften");
}

lllsat::Options Run::options() {
  lllsat::Options options = settings_.options;
  options.time_limit = std::max(0.0, options.time_limit - watchdog_.seconds());
  options.assumptions = assumptions_;
  options.stages = stages_;
  options.stop = watchdog_.token();
  options.progress = progress();
  if (options.progress)
    options.outlook = [this](const lllsat::Outlook& outlook) {
      if (!crowded_ || written_ == 0) bar_.update(outlook, watchdog_.seconds());
    };
  return options;
}

void Run::write(std::string_view bytes, std::uint64_t samples) {
  if (crowded_) bar_.clear();
  output_.write(bytes);
  written_ = samples;
}

lllsat::ProgressCallback Run::progress() {
  if (settings_.quiet || isatty(STDERR_FILENO) != 1) return {};
  crowded_ = output_.is_terminal();
  return [this](const lllsat::Progress& progress) {
    if (!crowded_ || written_ == 0) bar_.update(progress, watchdog_.seconds());
  };
}

void Run::note(const std::string& message) {
  if (settings_.json) {
    const std::lock_guard lock{mutex_};
    notes_.push_back(message);
  } else if (!settings_.quiet) {
    bar_.clear();
    write_all(STDERR_FILENO, "c o " + message + '\n');
  }
}

lllsat::Outcome Run::interruption() const {
  if (const int signal = watchdog_.signal(); signal != 0) {
    return {.status = lllsat::Status::cancelled,
            .reason = "cancelled by signal " + std::to_string(signal)};
  }
  return {.reason = "the time limit was reached; try a higher --time-limit"};
}

Report Run::unanswered(const lllsat::Outcome& outcome) {
  if (settings_.writes_samples()) return sample_report({outcome}, written_);
  if (settings_.command != Command::count || settings_.queries) return {outcome};
  const std::lock_guard lock{mutex_};
  return count_report({{outcome}}, type_);
}

/// Settles the output file, and returns the text of the report.
std::string Run::conclude(const Report& report) {
  std::string moved;
  if (report.outcome.answered() || (settings_.command == Command::compile &&
                                    report.outcome.status == lllsat::Status::unsatisfiable)) {
    output_.publish();
  } else if (written_ != 0) {
    moved = output_.publish_partial();
  }
  output_.discard();
  if (!moved.empty())
    moved = settings_.output + " is unchanged; the samples so far are in " + moved;
  const std::lock_guard lock{mutex_};
  if (!moved.empty()) notes_.push_back(moved);
  return render(settings_, report, notes_) +
         (moved.empty() || settings_.json ? "" : "c o " + moved + '\n');
}

int Run::report_descriptor() const {
  const bool has_output = settings_.writes_samples() || settings_.command == Command::generate ||
                          settings_.command == Command::compile || settings_.queries ||
                          settings_.uai_form;
  const bool free_for_json = settings_.json && !output_.is_standard_output();
  return !has_output || free_for_json ? STDOUT_FILENO : STDERR_FILENO;
}

void Run::force_end() {
  const lllsat::Outcome outcome = interruption();
  output_.freeze();
  try {
    if (concluding_.exchange(true)) {
      write_if_possible(STDERR_FILENO, "lllsat: the answer is cut short: " + outcome.reason + '\n');
    } else {
      write_if_possible(report_descriptor(), conclude(unanswered(outcome)));
    }
  } catch (const std::exception& error) {
    write_if_possible(STDERR_FILENO, std::string{"lllsat: "} + error.what() + '\n');
  }
  output_.discard();
  if (watchdog_.signal() != 0) die_of(watchdog_.signal());
  _exit(exit_unknown);
}

}  // namespace cli
