#pragma once

// Chains that all obey a rule which the formula does not state may be shut out of some solutions.
// A door is a set of literals that were never true together: a variable that never moved, or the
// negation of part of a clause that was always satisfied by that part alone.
//
// A solver tells whether anything lies behind a door. If so, chains are started there. When they
// all come out and forget their starts, while none ever went in, little lies there; when they stay,
// nothing can be said.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/chains/checks/frozen.hpp"
#include "lllsat/detail/chains/checks/scout.hpp"
#include "lllsat/detail/chains/checks/strict_solution.hpp"
#include "lllsat/detail/chains/sliced/dynamics.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/evaluate.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/truth.hpp"
#include "lllsat/detail/support/dialect.hpp"
#include "lllsat/detail/support/statistics.hpp"
#include "lllsat/detail/support/tally.hpp"

namespace lllsat::detail {

/// Whether each literal of `clause` is its only true one in some lane, so that no part would do.
inline bool needs_every_literal(std::span<const Literal> clause, std::span<const Word> values) {
  std::uint32_t missing = (1U << clause.size()) - 1;
  for (std::size_t limb = 0; limb < Word::limb_count && missing != 0; ++limb) {
    const auto value = [&](Literal literal) {
      return values[literal.variable()].limbs[limb] ^ -std::uint64_t{literal.code & 1U};
    };
    std::uint64_t one = 0;
    std::uint64_t two = 0;
    for (const Literal literal : clause) {
      two |= one & value(literal);
      one |= value(literal);
    }
    for (std::size_t i = 0; i < clause.size(); ++i)
      missing &= ~(static_cast<std::uint32_t>((value(clause[i]) & ~two) != 0) << i);
  }
  return missing == 0;
}

/// The negation of a least part of a clause that every lane satisfies.
struct Pattern {
  std::vector<Literal> literals;
  /// The lanes that independent literals would have shown it in, with the rest satisfying the
  /// clause.
  double expected = lane_count;
};

/// Drops what it can from `clause`, the first literals first.
inline Pattern unseen_pattern(std::span<const Literal> clause, std::span<const Word> values) {
  Pattern pattern;
  Word kept{};
  double rest_false = 1;
  for (std::size_t i = 0; i < clause.size(); ++i) {
    Word without = kept;
    for (const Literal later : clause.subspan(i + 1)) without |= truth(values, later);
    const bool needed = (~without).any();
    (needed ? pattern.expected : rest_false) *=
        truth(values, ~clause[i]).count() / double{lane_count};
    if (!needed) continue;
    kept |= truth(values, clause[i]);
    pattern.literals.push_back(~clause[i]);
  }
  pattern.expected *= 1 - rest_false;
  return pattern;
}

/// A pattern is a door if its absence is surprising, or if many clauses wait on it. So is a
/// solution that needs no switch.
inline FlatLists<Literal> find_doors(const Problem& problem, const Batch& batch,
                                     const Context& context) {
  constexpr std::size_t max_width = 16;
  constexpr unsigned many = 8;
  const double surprising =
      std::max(15.0, 2 * std::log(static_cast<double>(problem.clauses.size()) + 1));
  FlatLists<Literal> doors;
  if (const std::vector<Literal> strict = strict_solution(problem, context); !strict.empty())
    doors.add(strict);
  for (Variable variable = 0; variable < problem.variables; ++variable) {
    if (batch.moved[variable].any()) continue;
    doors.push(Literal::of(variable, batch.values[variable].get(0)));
    doors.close();
  }
  std::vector<std::uint32_t> uses(2 * std::size_t{problem.variables});
  for (const Literal literal : problem.clauses.items()) ++uses[literal.code];
  std::map<std::uint64_t, unsigned> votes;  // by a pattern's hash
  std::vector<Literal> by_use;
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    batch.watch.poll_at(index);
    for (const Literal literal : problem.clauses[std::min(index + 8, problem.clauses.size() - 1)]) {
      prefetch(&batch.values[literal.variable()]);
    }
    const auto clause = problem.clauses[index];
    if (clause.size() < 3 || clause.size() > max_width || needs_every_literal(clause, batch.values))
      continue;
    // Literals that many clauses share are kept longest, so that those clauses agree on a pattern.
    by_use.clear();
    for (const Literal literal : clause) {
      const auto is_busier = [&](Literal other) { return uses[other.code] > uses[literal.code]; };
      by_use.insert(std::find_if(by_use.begin(), by_use.end(), is_busier), literal);
    }
    const Pattern pattern = unseen_pattern(by_use, batch.values);
    const bool is_frozen =
        pattern.literals.size() == 1 && !batch.moved[pattern.literals[0].variable()].any();
    if (is_frozen || pattern.literals.size() == clause.size()) continue;
    std::uint64_t hash = 0;
    for (const Literal literal : pattern.literals) hash += scramble(literal.code + 1);
    unsigned& count = votes[hash];
    if (count >= many) continue;
    count += pattern.expected >= surprising ? many : 1;
    if (count >= many) doors.add(pattern.literals);
  }
  return doors;
}

class DoorProbe {
 public:
  DoorProbe(const Problem& problem, FlatLists<Literal> doors, double work, const Watch& watch)
      : problem_(problem), scout_(problem, work, watch) {
    scout_.set_doors({std::move(doors)});
  }

  /// Puts solutions from behind the next doors into the probe lanes. False when no door is left.
  bool fill(Batch& batch) {
    constexpr std::size_t lanes_each = 2;
    std::size_t lane = 0;
    for (; lane < probe_lanes && scout_.enter(batch.bits); lane += lanes_each) {
      for (Variable v = 0; v < problem_.variables; ++v) {
        for (std::size_t copy = 0; copy < lanes_each; ++copy)
          batch.values[v].set(lane + copy, scout_.value(v));
      }
    }
    inside_.clear();
    for (std::size_t door = 0; lane > 0 && door < scout_.doors().size(); ++door) {
      batch.watch.poll_at(door);
      Word lanes{};
      std::fill_n(lanes.limbs.begin(), probe_lanes / 64, ~std::uint64_t{0});
      if (narrow_to(door, lanes, batch)) inside_.push_back({door, lanes});
    }
    return lane > 0;
  }

  /// Whether every chain that `fill` left behind a door has since been seen outside it.
  bool all_came_out(const Batch& batch) {
    for (Inside& inside : inside_) narrow_to(inside.door, inside.lanes, batch);
    std::erase_if(inside_, [](const Inside& inside) { return !inside.lanes.any(); });
    return inside_.empty();
  }

  /// By variable, the values of the probe lanes.
  using Starts = std::vector<std::array<std::uint64_t, probe_lanes / 64>>;

  [[gnu::cold]] static Starts starts_of(const Batch& batch) {
    Starts starts(batch.values.size());
    for (std::size_t v = 0; v < starts.size(); ++v)
      std::copy_n(batch.values[v].limbs.begin(), starts[v].size(), starts[v].begin());
    return starts;
  }

  /// Whether each of those chains is no more like its start, or its mirror image, than the ordinary
  /// chains are. In an ordered phase every variable may flip now and then, and still always come
  /// back.
  [[nodiscard, gnu::noinline, gnu::cold]] bool all_forgot(const Starts& starts, const Batch& batch,
                                                          Simd simd) const {
    constexpr double tolerance = 6;  // standard deviations
    Tally agreeing{simd};
    for (Variable v = 0; v < problem_.variables; ++v) {
      batch.watch.poll_at(v);
      // Switches would only add noise.
      const auto& occurs = scout_.occurs();
      if (occurs[Literal::of(v).code].size() + occurs[Literal::of(v, true).code].size() < 2)
        continue;
      Word same = ~batch.values[v];
      for (std::size_t limb = 0; limb < Word::limb_count; ++limb)
        same.limbs[limb] ^= starts[v][limb % starts[v].size()];
      agreeing.add(load<Lanes<16>>(same));
    }
    LaneValues counts{};
    agreeing.drain(counts);
    Moments noise;
    double most = 0;
    for (std::size_t lane = 0; lane < probe_lanes; ++lane) {
      most = std::max(most, std::abs(counts[lane] - counts[probe_lanes + lane]));
      noise.add(counts[2 * probe_lanes + lane] - counts[3 * probe_lanes + lane]);
    }
    return most <= tolerance * std::sqrt(noise.variance() + 1);
  }

 private:
  struct Inside {
    std::size_t door;
    Word lanes;
  };

  bool narrow_to(std::size_t door, Word& lanes, const Batch& batch) const {
    for (const Literal literal : scout_.doors()[door]) lanes &= truth(batch.values, literal);
    return lanes.any();
  }

  const Problem& problem_;
  Scout scout_;
  std::vector<Inside> inside_;
};

}  // namespace lllsat::detail
