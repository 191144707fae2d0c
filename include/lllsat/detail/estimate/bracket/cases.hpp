#pragma once

// A bracket on a count: docs/bracketing.md. The solutions are divided into cases, each of which
// fixes some literals and has a cover: the circuit of a relaxation, which holds all its solutions
// and perhaps more. So the count is at most the weight of the covers under those literals, and at
// least that of the cases whose covers hold nothing more.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "lllsat/detail/exact/circuit/circuit.hpp"
#include "lllsat/detail/problem/bounds.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/ball.hpp"

namespace lllsat::detail {

struct Cover {
  Circuit circuit;
  std::vector<std::uint32_t> dropped;  ///< the problem's clauses that its solutions may violate
};

struct Case {
  /// How it is refined next.
  enum class Step : std::uint8_t { relax, split };

  std::vector<Literal> fixed{};          ///< the shown literals that define it, and what they imply
  std::shared_ptr<const Cover> cover{};  ///< null only before the first refinement
  Ball weight{};                         ///< of the cover, under `fixed`
  std::size_t hubs = 0;                  ///< for its next relaxation
  Step step = Step::relax;
  bool was_relaxed = false;  ///< whether one was counted since `fixed` last grew
  bool is_assumed = true;    ///< whether `fixed` holds the bracket's assumptions

  friend bool operator<(const Case& a, const Case& b) {
    return a.weight.value() < b.weight.value();
  }
};

/// The problem's weights, with 0 for the shown literals that `fixed` rules out.
template <class Weight>
std::vector<Weight> weights_under(const Problem& problem, std::span<const Literal> fixed) {
  std::vector<Weight> weights(2 * std::size_t{problem.variables}, Weight(1));
  for (std::size_t code = 0; code < problem.weights.size(); ++code) {
    if (problem.is_hidden(static_cast<Variable>(code / 2))) continue;
    weights[code] = Weight(problem.weights[code]);
  }
  for (const Literal literal : fixed) {
    if (!problem.is_hidden(literal.variable())) weights[(~literal).code] = Weight(0);
  }
  return weights;
}

struct Cases {
  std::vector<Literal> assumed{};
  std::vector<Case> open{};   ///< a heap, with the heaviest first
  std::vector<Case> exact{};  ///< those whose covers hold only solutions
  Ball exact_weight{};

  [[nodiscard]] bool empty() const { return open.empty() && exact.empty(); }

  /// Certain bounds on ln of the count. They are moved outwards by more than a logarithm's
  /// rounding.
  [[nodiscard]] double log_lower() const { return log_outwards(exact_weight.lower(), -1); }
  [[nodiscard]] double log_upper() const {
    Ball all = exact_weight;
    for (const Case& each : open) all = all + each.weight;
    return log_outwards(all.upper(), 1);
  }

  /// Whether those are at most `gap` apart, or as near as they will get.
  [[nodiscard]] bool is_within(double gap) const {
    if (open.empty()) return true;
    // Mostly one case settles it, and the sum is saved.
    return open.front().weight.value().log() <= log_lower() + gap &&
           log_upper() <= log_lower() + gap;
  }

  /// The same cases for the solutions with `literals`, which are shown. Every cover still holds
  /// those, so a case need not be weighed again until it is the heaviest.
  [[nodiscard]] Cases assuming(std::span<const Literal> literals) const {
    Cases result{assumed, open};
    result.assumed.insert(result.assumed.end(), literals.begin(), literals.end());
    result.open.insert(result.open.end(), exact.begin(), exact.end());
    for (Case& each : result.open) each.is_assumed = false;
    std::make_heap(result.open.begin(), result.open.end());
    return result;
  }

 private:
  static double log_outwards(const WideFloat& value, double direction) {
    if (value.is_zero()) return log_of_zero;
    const double log = value.log();
    return log + direction * 16 * unit_roundoff * (1 + std::abs(log));
  }
};

}  // namespace lllsat::detail
