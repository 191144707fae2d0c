#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <limits>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "lllsat/core/parallel.hpp"
#include "lllsat/core/simd.hpp"
#include "lllsat/core/stop.hpp"
#include "lllsat/core/watch.hpp"
#include "lllsat/detail/support/entry_point.hpp"
#include "lllsat/detail/support/text.hpp"
#include "lllsat/result/outcome.hpp"
#include "lllsat/result/outlook.hpp"

namespace lllsat {

/// Which family of algorithms may answer. Every choice but `automatic` uses that method or answers
/// `unknown`.
enum class Method : std::uint8_t {
  automatic,   ///< the strongest guarantee that costs little more, part by part
  paper,       ///< the paper's algorithms with its constants, inside its regime only
  marked,      ///< the marked-variable chain, fitted to the formula
  fast,        ///< bit-sliced Glauber chains, and annealing on them
  perfect,     ///< rejection or the bounding chain, and annealing on their exact samples
  compile,     ///< exact methods: search, the sweep and variable elimination
  hash,        ///< cells of random xors, listed by a solver
  importance,  ///< importance sampling, and tilting
  bracket,     ///< exact counts of the heavy cases, and bounds on the others
};

/// The name that the program gives it.
constexpr std::string_view to_string(Method method) {
  switch (method) {
    case Method::paper:
      return "paper";
    case Method::marked:
      return "marked";
    case Method::fast:
      return "fast";
    case Method::perfect:
      return "perfect";
    case Method::compile:
      return "compile";
    case Method::hash:
      return "hash";
    case Method::importance:
      return "importance";
    case Method::bracket:
      return "bracket";
    default:
      return "auto";
  }
}

/// The settings of `sample`, `count`, `marginals`, `enumerate` and `inspect`. A bad one throws
/// std::invalid_argument.
struct Options {
  std::uint64_t samples = 1;  ///< how many `sample` draws
  /// A count is within a factor e^epsilon, a `proven` sample within epsilon in total variation,
  /// and a marginal within epsilon / 10.
  double epsilon = 0.1;
  double delta = 0.05;     ///< the chance that a count or a marginal misses its interval
  std::uint64_t seed = 1;  ///< fixes the output
  unsigned threads = 0;    ///< 0: one for each usable core. The output does not depend on it.
  Method method = Method::automatic;         ///< see Method
  Guarantee require = Guarantee::empirical;  ///< the weakest acceptable guarantee
  std::vector<int> assumptions{};            ///< literals taken as true
  std::uint64_t first_sample = 0;  ///< the number of the first sample in the seed's stream
  double effort = 1;               ///< scales the work before `unknown`; may be infinite
  std::uint64_t memory_limit = std::uint64_t{8} << 30U;         ///< bytes, for circuits and chains
  double time_limit = std::numeric_limits<double>::infinity();  ///< seconds, for each call
  StopToken stop{};                                             ///< ends a call as cancelled
  ProgressCallback progress{};                                  ///< called on the calling thread
  Simd simd = Simd::automatic;  ///< the output does not depend on it
  Cluster cluster{};            ///< shares a count's annealing runs among processes
  /// Each sample of a call is drawn by weight from the solutions that the call has not given yet.
  bool distinct = false;
  /// A projected sample also holds values for the other variables, which make it a solution.
  bool extend = false;
  std::uint64_t max_solutions = ~std::uint64_t{0};  ///< the most that `enumerate` lists
  /// Lists of variables that a sample draws first, one after another. Each list is drawn over the
  /// values that are still possible, by its own literals' weights alone. The rest follow.
  std::vector<std::vector<int>> stages{};
  OutlookCallback outlook{};  ///< gets the state of a race that takes over a tenth of a second
};

namespace detail {

inline void require_supported(Simd simd) {
  if (!is_supported(simd)) {
    throw std::invalid_argument("this processor lacks the vector instructions asked for in simd");
  }
}

LLLSAT_ENTRY void validate(const Options& options) LLLSAT_BODY({
  const auto check = [](bool holds, const char* rule, double value) {
    if (!holds) fail<std::invalid_argument>({rule, ", not ", value});
  };
  check(options.epsilon > 0 && std::isfinite(options.epsilon), "epsilon must be above 0",
        options.epsilon);
  check(options.delta > 0 && options.delta < 1, "delta must be between 0 and 1", options.delta);
  check(options.threads <= 4096, "threads must be at most 4096", options.threads);
  check(options.effort > 0, "effort must be above 0", options.effort);
  check(options.memory_limit > 0, "the memory limit must be above 0", 0);
  check(options.time_limit >= 0, "the time limit must be at least 0", options.time_limit);
  check(options.cluster.rank < options.cluster.size, "the rank must be below the cluster's size",
        options.cluster.rank);
  if (options.cluster.size > 1 && !options.cluster.merge) {
    throw std::invalid_argument("a cluster of several processes needs a merge function");
  }
  require_supported(options.simd);
});

}  // namespace detail
}  // namespace lllsat
