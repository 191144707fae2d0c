#pragma once

// Section 3.1: choose the marked set M so that every clause has enough variables on each side.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <vector>

#include "lllsat/detail/support/text.hpp"
#include "lllsat/formula/hypergraph.hpp"
#include "lllsat/marking/moser_tardos.hpp"
#include "lllsat/policy/random_bits.hpp"

namespace lllsat {

/// The marked variables, as DIMACS numbers in increasing order.
using Marking = std::vector<int>;

/// The thresholds of Condition 3.1, and the limits on the search for a marking that meets them.
struct MarkingOptions {
  std::size_t min_marked = 1;                 ///< k_alpha, in each clause
  std::size_t min_unmarked = 1;               ///< k_beta, in each clause
  std::uint64_t max_resamplings = 1'000'000;  ///< in each attempt
  unsigned attempts = 1;                      ///< each from a fresh start
};

namespace detail {

/// How many of one clause's markable variables may be marked.
struct Quota {
  std::size_t least;
  std::size_t most;
};

/// A marking in the making.
struct Marks {
  const Graph& graph;
  std::vector<std::uint8_t> flags = std::vector<std::uint8_t>(graph.problem.variables);

  [[nodiscard]] std::size_t in(std::size_t clause) const {
    std::size_t count = 0;
    for (const Literal literal : graph.problem.clauses[clause]) count += flags[literal.variable()];
    return count;
  }

  /// Moser-Tardos on the events "a clause is outside its quota". `chance` is by variable.
  bool resample(const std::vector<Quota>& quotas, const std::vector<double>& chance,
                std::uint64_t max_resamplings, RandomBits& bits, const Watch& watch) {
    const auto redraw = [&](Variable variable) {
      flags[variable] = bits.coin(chance[variable]) ? 1 : 0;
    };
    const auto is_bad = [&](std::uint32_t clause) {
      const std::size_t count = in(clause);
      return count < quotas[clause].least || count > quotas[clause].most;
    };
    return moser_tardos(graph, redraw, is_bad, max_resamplings, watch);
  }

  [[nodiscard]] Marking list() const {
    Marking marking;
    for (std::size_t v = 0; v < flags.size(); ++v) {
      if (flags[v] != 0) marking.push_back(static_cast<int>(v) + 1);
    }
    return marking;
  }
};

[[gnu::noinline, gnu::cold]] inline std::optional<Marking> mark(const Graph& graph,
                                                                const MarkingOptions& options,
                                                                RandomBits& bits,
                                                                const Watch& watch) {
  std::vector<Quota> quotas;
  std::size_t narrowest = graph.own;
  for (std::size_t clause = 0; clause < graph.problem.clauses.size(); ++clause) {
    std::size_t width = 0;
    for (const Literal literal : graph.problem.clauses[clause])
      width += graph.markable[literal.variable()];
    if (options.min_marked > width || options.min_unmarked > width - options.min_marked) return {};
    quotas.push_back({options.min_marked, width - options.min_unmarked});
    narrowest = std::min(narrowest, width);
  }
  // (1 + alpha - beta) / 2, which centres the number marked between the two thresholds.
  const double lean =
      static_cast<double>(options.min_marked) - static_cast<double>(options.min_unmarked);
  std::vector<double> chance;
  chance.reserve(graph.markable.size());
  for (const std::uint8_t is_markable : graph.markable)
    chance.push_back(is_markable * (1 + lean / std::max(1.0, static_cast<double>(narrowest))) / 2);
  Marks marks{graph};
  for (unsigned attempt = 0; attempt < options.attempts; ++attempt) {
    if (marks.resample(quotas, chance, options.max_resamplings, bits, watch)) return marks.list();
  }
  return {};
}

}  // namespace detail

/// The marker of Lemma 3.2. Nothing if a clause is too short for the thresholds or every attempt
/// ran out of resamplings. Only the formula's own variables are marked, never a switch.
inline std::optional<Marking> moser_tardos_marking(const Hypergraph& hypergraph,
                                                   const MarkingOptions& options,
                                                   RandomBits& bits) {
  return detail::mark(hypergraph.internals(), options, bits, {});
}

}  // namespace lllsat
