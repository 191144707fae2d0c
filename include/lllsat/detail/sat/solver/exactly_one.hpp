#pragma once

// Finds exactly-one groups: clauses in which each literal makes the others false, by propagation.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "lllsat/detail/sat/solver/descent.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/flat_lists.hpp"

namespace lllsat::detail {

inline bool is_exactly_one(std::span<const Literal> clause, Descent& descent) {
  return std::all_of(clause.begin(), clause.end(), [&](Literal literal) {
    const auto gives_way = [&](Literal other) {
      return other == literal || descent.state().is_false(other);
    };
    return !descent.restart() || !descent.attempt(literal) ||
           std::all_of(clause.begin(), clause.end(), gives_way);
  });
}

/// The groups that a problem's clauses spell out.
struct Groups {
  /// No variable is in two, nor in one and a sum, if they are to be `disjoint`.
  [[gnu::noinline, gnu::cold]] Groups(const Problem& problem, bool disjoint, Meter& meter)
      : is_said(problem.clauses.size()) {
    constexpr std::uint64_t work_per_literal = 20;  // enough for groups that are written as pairs
    Array<std::uint8_t> is_wanted(2 * std::size_t{problem.variables});  // a pair could exclude it
    for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
      if (problem.clauses[index].size() != 2) continue;
      for (const Literal literal : problem.clauses[index]) is_wanted[(~literal).code] = 1;
    }
    const auto take = [&](Literal member) {
      is_wanted[member.code] = is_wanted[(~member).code] = 0;
    };
    for (std::size_t index = 0; disjoint && index < problem.sums.size(); ++index) {
      for (const Term& term : problem.sums[index].terms) take(term.literal);
    }
    std::optional<Descent> descent;
    for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
      const std::span<const Literal> clause = problem.clauses[index];
      if (clause.size() < 3 || !std::all_of(clause.begin(), clause.end(),
                                            [&](Literal l) { return is_wanted[l.code] != 0; }))
        continue;
      if (!descent) descent.emplace(problem, meter.watch());
      if (descent->meter().work() > work_per_literal * problem.clauses.items().size()) break;
      if (!is_exactly_one(clause, *descent)) continue;
      members.add(clause);
      is_said[index] = 1;
      if (disjoint) std::for_each(clause.begin(), clause.end(), take);
    }
    meter.add(problem.clauses.items().size() + (descent ? descent->meter().work() : 0));
    if (!members.empty()) mark_pairs(problem, meter.watch());
  }

  FlatLists<Literal> members;
  Array<std::uint8_t> is_said;  ///< by clause: 1 if a group says as much

 private:
  void mark_pairs(const Problem& problem, const Watch& watch) {
    const FlatLists<std::uint32_t> occurs = occurrences(problem, watch);
    Array<std::size_t> homes(occurs.size());  // by literal: its latest group, from 1
    for (std::size_t group = 0; group < members.size(); ++group) {
      for (const Literal member : members[group]) homes[member.code] = group + 1;
      for (const Literal member : members[group]) {
        for (const std::uint32_t index : occurs[(~member).code]) {
          const std::span<const Literal> pair = problem.clauses[index];
          if (pair.size() == 2 && homes[(~pair[0]).code] == homes[(~pair[1]).code])
            is_said[index] = 1;
        }
      }
    }
  }
};

}  // namespace lllsat::detail
