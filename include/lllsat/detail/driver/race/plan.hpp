#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "lllsat/detail/driver/routing/runner.hpp"
#include "lllsat/detail/exact/circuit/circuit.hpp"
#include "lllsat/detail/problem/bounds.hpp"
#include "lllsat/detail/problem/source.hpp"
#include "lllsat/detail/sat/simplify/reduction.hpp"
#include "lllsat/detail/support/ball.hpp"
#include "lllsat/result/outcome.hpp"

namespace lllsat::detail {

struct PlanOptions {
  routes::Goal goal = routes::Goal::samples;
  std::span<const int> assumptions{};
  bool eliminate = true;     ///< may simplification remove variables that the others define?
  bool patient = true;       ///< may routes go on past a short look?
  bool forecast = false;     ///< stop once the winners are known
  bool exact_only = false;   ///< leave out the routes that do not solve their parts
  bool as_circuits = false;  ///< those that do must give circuits
};

/// Bounds on the logarithm of a count.
struct LogInterval {
  double lower = log_of_zero;
  double upper = -log_of_zero;
  bool lower_is_certain = true;
};

/// A formula as the planner leaves it: its pieces, and how each is answered. It points into itself,
/// so it stays where it is made.
struct Plan {
  /// How one part is answered.
  struct Answer {
    const routes::Info* route = nullptr;  ///< null while it is open
    Guarantee guarantee = Guarantee::none;
    std::unique_ptr<Solved> solved{};
    std::shared_ptr<const Resumable> resumable{};
    Estimate estimate{};  ///< of a count of this part alone, if it is resumable
  };

  /// The sampler of parts that are not solved.
  struct Drawn {
    std::shared_ptr<const Bundle> bundle;
    std::unique_ptr<Runner> route;  ///< if the source may refer to it
    std::unique_ptr<Source> source;
  };

  Variable variables = 0;          ///< of the lowered formula, and of encoded sums
  std::vector<WideFloat> weights;  ///< of the lowered formula
  Reduction reduction;
  Weighing<Ball> weighing;  ///< for a count
  double log_rounding =
      0;  ///< for a count: what rounding can add to its logarithm, if nothing cancels

  std::vector<Answer> answers;  ///< by part
  std::vector<Drawn> sources;
  double total_variation = 0;        ///< of the sources together
  std::optional<Estimate> estimate;  ///< of the parts that are not solved, together

  bool unsatisfiable = false;          ///< whether no solution has a weight other than 0
  std::optional<std::string> failure;  ///< why some part has no answer
  LogInterval bounds;  ///< for a count: of the size of the parts that are not solved
  Statistics statistics;

  [[nodiscard]] const std::vector<Part>& parts() const { return reduction.parts(); }

  /// Null for a part that no exact method has solved.
  [[nodiscard]] const Solved* solved(std::size_t part) const { return answers[part].solved.get(); }
  /// Null unless it is solved, and as a circuit.
  [[nodiscard]] const Circuit* circuit(std::size_t part) const {
    return solved(part) != nullptr ? solved(part)->circuit() : nullptr;
  }

  [[nodiscard]] bool is_all_solved() const {
    return std::all_of(answers.begin(), answers.end(),
                       [](const Answer& answer) { return answer.solved != nullptr; });
  }
  /// Whether the answer for a part also serves under assumptions.
  [[nodiscard]] bool takes_assumptions(std::size_t part) const {
    return answers[part].solved || answers[part].resumable;
  }
  [[nodiscard]] bool takes_assumptions() const {
    for (std::size_t part = 0; part < answers.size(); ++part) {
      if (!takes_assumptions(part)) return false;
    }
    return true;
  }
  /// Whether each part that is solved is a circuit.
  [[nodiscard]] bool has_only_circuits() const {
    return std::all_of(answers.begin(), answers.end(), [](const Answer& answer) {
      return !answer.solved || answer.solved->circuit() != nullptr;
    });
  }

  /// Gives a part clauses in place of its sums, if it still has any.
  void encode(std::size_t part, const Watch& watch) {
    if (parts()[part].problem.sums.empty()) return;
    reduction.encode(part, variables, watch);
    if (part < weighing.parts.size() && !weighing.parts[part].empty())
      weighing.parts[part].resize(2 * parts()[part].origin.size(), Ball{1});
  }

  /// The weakest of the parts' guarantees.
  [[nodiscard]] Guarantee guarantee() const {
    Guarantee weakest = Guarantee::exact;
    for (const Answer& answer : answers) weakest = std::min(weakest, answer.guarantee);
    return weakest;
  }
};

}  // namespace lllsat::detail
