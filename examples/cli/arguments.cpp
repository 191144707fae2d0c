#include <unistd.h>
#include <CLI/CLI.hpp>
#include <algorithm>
#include <functional>
#include <initializer_list>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "lllsat/formula/cnf.hpp"
#include "lllsat/io/sample_writer.hpp"
#include "names.hpp"
#include "other_tools.hpp"
#include "settings.hpp"
#include "values.hpp"

namespace cli {
namespace {

using Text = const std::string&;

constexpr const char* footer = R"(Examples:
  lllsat generate random 10000 5 10 -o formula.cnf
  lllsat sample formula.cnf -n 1000 -o samples.txt
  lllsat count formula.cnf --epsilon 0.1 --delta 0.05
  lllsat count --help

Every answer comes with a guarantee: exact, proven or empirical.
Exit codes: 0 answered, 1 bad input, usage or I/O, 2 unknown, 20 unsatisfiable, so nothing to sample.)";

template <class Value>
Value choose(Text text, std::initializer_list<std::pair<std::string_view, Value>> choices) {
  std::string names;
  for (const auto& [name, value] : choices) {
    if (text == name) return value;
    (names += names.empty() ? "" : ", ") += name;
  }
  throw std::invalid_argument("expected one of " + names + ", not '" + text + "'");
}

template <class... Value>
auto choose_named(Text text, Value... values) {
  return choose(text, {std::pair{to_string(values), values}...});
}

/// Declares the flags of one command.
class Flags {
 public:
  Flags(CLI::App& app, Settings& settings) : app_(app), settings_(settings) {}

  void declare() {
    const Command command = settings_.command;
    if (command == Command::generate) return generate();
    app_.add_option("FILE", settings_.input,
                    "DIMACS, WCNF, OPB, UAI or NNF; plain, gzip, xz or bzip2; - for standard input")
        ->required();
    if (settings_.writes_samples()) samples();
    if (settings_.writes_samples() || command == Command::marginals) {
      app_.add_flag_callback(
          "--names", [this] { names_ = true; },
          "Show the names that lines such as 'c 5 NAME' give");
      app_.add_flag_callback(
          "--no-names", [this] { names_ = false; },
          "Show numbers even in CSV and JSON, where names are the default");
    }
    if (command == Command::compile) circuit();
    if (command == Command::count) {
      app_.add_flag("--fraction", settings_.fraction,
                    "Give an exact weighted count as a fraction too");
      value("--queries", "FILE", "Count under each line of assumptions; - for standard input",
            [this](Text text) { settings_.queries = text; });
    }
    if (command == Command::count || command == Command::marginals) {
      value("--format", "NAME", "text (default), or uai for the form PR or MAR", [this](Text text) {
        settings_.uai_form = choose<bool>(text, {{"text", false}, {"uai", true}});
      });
    }
    app_.add_flag("--json", settings_.json, "Give the result and its statistics as JSON");
    app_.add_flag("-v,--verbose", settings_.verbose, "Print statistics and timings too");
    value("--verb", "N", "As other tools spell it, also -v N: 0 is off, and more is --verbose",
          [this](Text text) { settings_.verbose = parse_whole(text) > 0; });
    app_.add_flag("-q,--quiet", settings_.quiet, "Show no warnings and no progress bar");
    question();
    accuracy();
    resources();
    input_limits();
  }

  /// Declares those of `words` that are flags of other tools. Help does not list them.
  void declare_foreign(std::span<const char* const> words) {
    group_ = "";
    for (const std::string_view word : words) {
      const std::string name{word.substr(0, word.find('='))};
      if (!name.starts_with("--") || app_.get_option_no_throw(name) != nullptr) continue;
      if (name == "--mode") {
        value(name, "N", "", check_ganak_mode);
      } else if (name == "--prob") {
        // At 0 Ganak's count is certain, and otherwise all but certain.
        value(name, "N", "", [this](Text text) { is_certain_ = parse_whole(text) == 0; });
      } else if (const ForeignFlag* const flag = foreign_flag(name)) {
        value(name, "X", "", [this, name, flag](Text /*text*/) {
          if (!flag->advice.empty()) throw std::invalid_argument(std::string{flag->advice});
          settings_.ignored_flags.push_back(name);
        });
      }
    }
  }

  /// Settles what depends on several flags.
  void conclude() {
    if (is_certain_) settings_.options.require = lllsat::Guarantee::exact;
    const bool csv = settings_.writing.format == lllsat::SampleFormat::csv;
    settings_.writing.names =
        names_.value_or(csv || (settings_.json && settings_.command == Command::marginals));
    settings_.writing.simd = settings_.options.simd;
    settings_.writing.extended = settings_.options.extend;
    settings_.reading.keep_names = settings_.writing.names || settings_.queries;
    if (settings_.queries == "-" && settings_.input == "-")
      throw std::invalid_argument("the formula and --queries cannot both be standard input");
    if (settings_.evidence == "-" && (settings_.input == "-" || settings_.queries == "-"))
      throw std::invalid_argument("--evidence cannot share standard input");
    if (settings_.uai_form && (settings_.json || settings_.queries))
      throw std::invalid_argument("--format uai excludes --json and --queries");
    conclude_listing();
    for (const auto* lists : {&settings_.assumed, &settings_.projected, &settings_.stages}) {
      if (std::any_of(lists->begin(), lists->end(), may_have_names))
        settings_.reading.keep_names = true;
    }
    if (settings_.fraction && settings_.gibbs && settings_.gibbs->theta() > 0 &&
        settings_.gibbs->violation_weight(0) > 0)
      throw std::invalid_argument("--fraction excludes --theta: a power of e is no fraction");
    if (settings_.command == Command::generate) read_family();
    if (settings_.command == Command::sample || settings_.command == Command::enumerate) {
      // A writer refuses bad options, and one for no variables costs nothing.
      [[maybe_unused]] const lllsat::SampleWriter trial{lllsat::Cnf{}, [](std::string_view) {},
                                                        settings_.writing};
    }
  }

 private:
  void conclude_listing() {
    const LastColumn column = settings_.last_column;
    if (settings_.command == Command::enumerate && settings_.gibbs && !settings_.best)
      throw std::invalid_argument(
          "enumerate lists the solutions, so it takes no --theta without --best");
    if (settings_.command == Command::compile && settings_.gibbs)
      throw std::invalid_argument("a circuit has no soft clauses, so compile takes no --theta");
    if (settings_.partial &&
        (settings_.best || settings_.options.extend || column != LastColumn::none ||
         settings_.writing.format != lllsat::SampleFormat::dimacs)) {
      throw std::invalid_argument(
          "--partial writes lines of literals, so it excludes --best, --extend, "
          "--weights, --probabilities and other formats");
    }
    if (column == LastColumn::probability && !settings_.stages.empty())
      throw std::invalid_argument("--probabilities are not those of staged samples; use --weights");
    if (column != LastColumn::none)
      settings_.writing.last_column = column == LastColumn::weight ? "weight" : "probability";
  }

  /// A flag with one value. Given again, it calls `set` again.
  CLI::Option* value(Text names, const char* type, const char* help,
                     const std::function<void(Text)>& set) {
    const auto each = [set, names](const CLI::results_t& texts) {
      try {
        for (Text text : texts) set(text);
      } catch (const std::invalid_argument& error) {
        throw CLI::ValidationError(names, error.what());
      }
      return true;
    };
    return app_.add_option(names, CLI::callback_t{each}, help)
        ->type_name(type)
        ->multi_option_policy(CLI::MultiOptionPolicy::TakeAll)
        ->group(group_);
  }
  void whole(const char* names, const char* help, std::uint64_t& into) {
    value(names, "N", help, [&into](Text text) { into = parse_whole(text); });
  }
  void real(const char* names, const char* type, const char* help, double& into) {
    value(names, type, help, [&into](Text text) { into = parse_real(text); });
  }
  void bytes(const char* names, const char* help, std::uint64_t& into) {
    value(names, "SIZE", help, [&into](Text text) { into = parse_bytes(text); });
  }

  void output(const char* names) {
    value(names, "OUT", "Write here, not to standard output", [this](Text text) {
      if (text.empty()) throw std::invalid_argument("expected a path, not ''");
      settings_.output = text;
    });
  }
  void seed() { whole("-s,--seed", "Fixes the output (default 1)", settings_.options.seed); }
  void time_limit() {
    real("--time-limit", "SECONDS", "Answer unknown after this long, reading included",
         settings_.options.time_limit);
  }

  void samples() {
    using enum lllsat::SampleFormat;
    lllsat::Options& options = settings_.options;
    if (settings_.command == Command::sample) {
      whole("-n,--samples", "How many samples (default 1)", options.samples);
      app_.add_flag("--distinct", options.distinct, "Draw without replacement");
      value("--stage", "VARIABLES",
            "Draw these first, evenly over their possible values; may repeat",
            [this](Text text) { settings_.stages.push_back(text); });
    } else {
      whole("-n,--samples", "The most to list (default all)", options.max_solutions);
      app_.add_flag("--best", settings_.best, "List from the heaviest solution down");
      app_.add_flag("--partial", settings_.partial,
                    "List disjoint partial assignments that cover the solutions");
    }
    CLI::Option* const weights = app_.add_flag_callback(
        "--weights", [this] { settings_.last_column = LastColumn::weight; },
        "End each line with the solution's weight");
    app_.add_flag_callback(
            "--probabilities", [this] { settings_.last_column = LastColumn::probability; },
            "End each line with its weight over the count")
        ->excludes(weights);
    app_.add_flag("--extend", options.extend,
                  "Add values for the variables outside the projection");
    output("-o,--output,--samplefile,--sampleout");
    value("--format", "NAME", "dimacs (default), values (default for UAI), bits, csv or packed",
          [this](Text text) {
            settings_.has_format = true;
            settings_.writing.format = choose<lllsat::SampleFormat>(text, {{"dimacs", dimacs},
                                                                           {"bits", bits},
                                                                           {"csv", csv},
                                                                           {"packed", packed},
                                                                           {"values", values},
                                                                           {"uai", values}});
          });
    whole("--first-sample", "Start at this sample of the stream (default 0)",
          settings_.options.first_sample);
  }

  void circuit() {
    output("-o,--output");
    value("--format", "NAME", "c2d (default) or d4", [this](Text text) {
      settings_.d4_form = choose<bool>(text, {{"c2d", false}, {"nnf", false}, {"d4", true}});
    });
    app_.add_flag_callback(
        "--names", [this] { names_ = true; }, "Keep the variables' names, in comments");
  }

  void question() {
    group_ = "What to ask";
    value("--assume", "LITERALS", "Take these as true, such as 3,-7 or =-Base,Log",
          [this](Text text) { settings_.assumed.push_back(text); });
    CLI::Option* const project =
        value("--project", "VARIABLES", "Project on these, such as 1,5-9,Base",
              [this](Text text) { settings_.projected.push_back(text); });
    app_.add_flag_callback(
            "--no-projection", [this] { settings_.reading.keep_projection = false; },
            "Ignore the file's projection")
        ->excludes(project)
        ->group(group_);
    value("--w-lines", "NAME", "Read 'w' lines as cachet (default) or plain, as d4 does",
          [this](Text text) {
            using enum lllsat::WLines;
            settings_.reading.w_lines =
                choose<lllsat::WLines>(text, {{"cachet", cachet}, {"plain", plain}});
          });
    CLI::Option* const evidence =
        value("--evidence", "FILE", "For a UAI model (default FILE.evid, if that exists)",
              [this](Text text) {
                if (text.empty()) throw std::invalid_argument("expected a path, not ''");
                settings_.evidence = text;
              });
    app_.add_flag_callback(
            "--no-evidence", [this] { settings_.evidence = ""; }, "Ignore FILE.evid")
        ->excludes(evidence)
        ->group(group_);
    value("--circuit-variables", "N",
          "The variables of a circuit in D4's format, which does not say", [this](Text text) {
            settings_.reading.circuit_variables =
                static_cast<int>(parse_whole(text, lllsat::Cnf::max_variables));
          });
    value("--theta", "T",
          "A violated clause weighs e^-T, or e^(-T w) if WCNF gives it the weight w",
          [this](Text text) { settings_.gibbs.emplace(parse_real(text)); });
  }

  void accuracy() {
    using enum lllsat::Method;
    using enum lllsat::Guarantee;
    lllsat::Options& options = settings_.options;
    group_ = "Accuracy";
    seed();
    real("-e,--epsilon", "E", "A count is within a factor e^E (default 0.1)", options.epsilon);
    real("-d,--delta", "D", "The chance of missing that interval (default 0.05)", options.delta);
    value(
        "--require", "NAME", "The weakest guarantee to accept: exact, proven, empirical (default)",
        [&options](Text text) { options.require = choose_named(text, exact, proven, empirical); });
    value("--method", "NAME",
          "auto (default), paper, marked, fast, perfect, compile, hash, importance or bracket",
          [&options](Text text) {
            options.method = choose_named(text, automatic, paper, marked, fast, perfect, compile,
                                          hash, importance, bracket);
          });
  }

  void resources() {
    using enum lllsat::Simd;
    lllsat::Options& options = settings_.options;
    group_ = "Resources";
    value("--threads", "N",
          "0 (default) is one for each usable core; the output is the same for any",
          [&options](Text text) {
            options.threads = static_cast<unsigned>(parse_whole(text, 4096));
          });
    time_limit();
    bytes("--memory-limit", "For circuits and chains (default 8G)", options.memory_limit);
    real("--effort", "X", "Work X times as hard before answering unknown; inf has no end",
         options.effort);
    value("--simd", "NAME", "auto (default), portable, avx2 or avx512", [&options](Text text) {
      options.simd = choose<lllsat::Simd>(
          text, {{"auto", automatic}, {"portable", portable}, {"avx2", avx2}, {"avx512", avx512}});
    });
  }

  void input_limits() {
    lllsat::ReadOptions& reading = settings_.reading;
    group_ = "Limits on the input";
    whole("--max-variables", "Default 50e6", reading.max_variables);
    whole("--max-literals", "Default 150e6; a closing 0 counts too", reading.max_literals);
    bytes("--max-bytes", "After unpacking (default 2G)", reading.max_bytes);
    bytes("--max-comment-bytes", "Default 128M", reading.max_comment_bytes);
  }

  void generate() {
    app_.add_option("FAMILY", family_,
                    "[random] N K D: N variables, K in each clause, each in about D clauses")
        ->required();
    output("-o,--output");
    seed();
    time_limit();
  }

  void read_family() {
    if (family_.front() == "random") family_.erase(family_.begin());
    if (family_.size() != 3) {
      throw std::invalid_argument("generate takes 'random N K D', such as: random 10000 5 10");
    }
    const auto number = [this](std::size_t index) {
      return static_cast<int>(parse_whole(family_[index], lllsat::Cnf::max_variables));
    };
    settings_.random = {number(0), number(1), number(2)};
  }

  CLI::App& app_;
  Settings& settings_;
  const char* group_ = "Options";
  std::optional<bool> names_;
  bool is_certain_ = false;
  std::vector<std::string> family_;
};

std::optional<Settings> parse(int argc, const char* const* argv, std::string& reply) {
  Settings settings;
  CLI::App app{"Samples and counts the solutions of a CNF formula.", "lllsat"};
  app.set_version_flag("--version", "lllsat " LLLSAT_VERSION);
  app.require_subcommand(0, 1);
  const std::string_view first = argc > 1 ? argv[1] : "";
  std::optional<Flags> flags;
  const auto add = [&](const char* name, Command command, const char* help) {
    CLI::App& sub = *app.add_subcommand(name, help);
    // Declaring every command's flags would take longer than a small job.
    if (first != name) return;
    settings.command = command;
    flags.emplace(sub, settings).declare();
    flags->declare_foreign({argv, static_cast<std::size_t>(argc)});
  };
  add("sample", Command::sample, "Draw independent solutions, one to a line");
  add("count", Command::count, "Count the solutions");
  add("marginals", Command::marginals, "Give each variable's probability of being true");
  add("enumerate", Command::enumerate, "List every solution once");
  add("compile", Command::compile, "Write the formula as a smooth d-DNNF circuit");
  add("inspect", Command::inspect, "Show widths, degrees, parts, local-lemma slack and the plan");
  add("generate", Command::generate, "Write a random formula");
  app.footer(footer);
  if (!flags) app.allow_extras();
  try {
    app.parse(argc, argv);
  } catch (const CLI::CallForVersion& version) {
    reply = std::string{version.what()} + '\n';
    return std::nullopt;
  } catch (const CLI::Success&) {
    reply = app.help();
    return std::nullopt;
  } catch (const CLI::ParseError& error) {
    throw std::invalid_argument(std::string{error.what()} + " (see --help)");
  }
  if (!flags) {
    throw std::invalid_argument(
        "start with a command: sample, count, marginals, enumerate, compile, inspect or generate "
        "(see "
        "--help)");
  }
  flags->conclude();
  if (settings.options.time_limit < 0) {
    throw std::invalid_argument("--time-limit: expected at least 0 seconds, not " +
                                std::to_string(settings.options.time_limit));
  }
  return settings;
}

}  // namespace

std::optional<Settings> parse_arguments(int argc, const char* const* argv, std::string& reply) {
  // Other tools write "-v 0". The number is a level, unless it can only be the name of the input.
  std::vector<const char*> words{argv, argv + argc};
  bool may_be_the_input = false;
  for (std::size_t i = 1; i + 1 < words.size() && std::string_view{words[i]} != "--"; ++i) {
    unsigned level = 0;
    const std::string_view flag = words[i];
    if ((flag != "-v" && flag != "--verbose") || !read_integer(words[i + 1], level)) continue;
    words[i] = "--verb";
    may_be_the_input = access(words[i + 1], F_OK) == 0;
  }
  try {
    return parse(argc, words.data(), reply);
  } catch (const std::invalid_argument&) {
    if (!may_be_the_input) throw;
    return parse(argc, argv, reply);
  }
}

}  // namespace cli
