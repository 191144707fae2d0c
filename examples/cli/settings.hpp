#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "lllsat/io/read_options.hpp"
#include "lllsat/io/sample_writer.hpp"
#include "lllsat/plan/options.hpp"
#include "lllsat/policy/weighting.hpp"

namespace cli {

enum class Command : std::uint8_t {
  sample,
  count,
  marginals,
  enumerate,
  compile,
  inspect,
  generate
};

/// What ends the line of each solution.
enum class LastColumn : std::uint8_t { none, weight, probability };

inline constexpr int exit_answered = 0;
inline constexpr int exit_error = 1;
inline constexpr int exit_unknown = 2;
inline constexpr int exit_unsatisfiable = 20;

/// The command line, parsed.
struct Settings {
  Command command = Command::sample;
  std::string input;
  std::string output = "-";
  lllsat::Options options;
  lllsat::ReadOptions reading;
  lllsat::WriteOptions writing;
  std::optional<lllsat::Gibbs> gibbs;
  std::vector<std::string> assumed;        ///< the lists of --assume, which may hold names
  std::vector<std::string> projected;      ///< and of --project
  std::vector<std::string> stages;         ///< and of --stage
  std::optional<std::string> queries;      ///< a path, or "-"
  std::vector<std::string> ignored_flags;  ///< other tools' own
  std::optional<std::string> evidence;     ///< a path; empty for none, and unset for the default
  bool has_format = false;                 ///< whether --format was given
  bool uai_form = false;  ///< whether a count or marginals are written as UAI's PR or MAR
  bool d4_form = false;   ///< whether a circuit is written in D4's format
  bool best = false;
  bool partial = false;
  LastColumn last_column = LastColumn::none;
  bool fraction = false;
  bool json = false;
  bool verbose = false;
  bool quiet = false;
  struct {
    int variables = 0;
    int width = 0;
    int degree = 0;
  } random;

  [[nodiscard]] bool writes_samples() const {
    return command == Command::sample || command == Command::enumerate;
  }
};

/// Nothing after --help or --version, whose text it leaves in `reply`. Bad usage throws.
std::optional<Settings> parse_arguments(int argc, const char* const* argv, std::string& reply);

}  // namespace cli
