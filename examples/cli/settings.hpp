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

enum class Command : std::uint8_t { sample, count, marginals, enumerate, inspect, generate };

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
  std::optional<std::string> queries;      ///< a path, or "-"
  std::vector<std::string> ignored_flags;  ///< other tools' own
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
