#pragma once

// Two passes that need no occurrence lists, so that a huge formula with nothing to simplify costs
// little more than reading it.

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "lllsat/core/watch.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/support/array.hpp"
#include "lllsat/detail/support/dialect.hpp"
#include "lllsat/policy/default_rng.hpp"

namespace lllsat::detail {

/// Whether there is no hidden variable, weight of 0, clause of under three literals, or gate.
///
/// A clause of k literals forces one of them under a share 2^(1-k) of the assignments to the rest,
/// so a variable whose shares sum to less than 1 is not determined by its clauses.
[[gnu::noinline]] inline bool is_plain(const Problem& problem, bool look_for_gates,
                                       const Watch& watch) {
  if (std::find(problem.hidden.begin(), problem.hidden.end(), 1) != problem.hidden.end()) {
    return false;
  }
  for (const WideFloat& weight : problem.weights) {
    if (weight.is_zero()) return false;
  }
  constexpr unsigned whole = 1U << 15U;
  Array<std::uint16_t> shares(look_for_gates ? problem.variables : 0);
  const std::span<const Literal> all = problem.clauses.items();
  std::size_t ahead = 64;
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    watch.poll_at(index);
    const std::span<const Literal> clause = problem.clauses[index];
    if (clause.size() < 3) return false;
    if (!look_for_gates) continue;
    const unsigned share = whole >> std::min<std::size_t>(clause.size() - 1, 15);
    for (const Literal literal : clause) {
      if (++ahead < all.size()) prefetch(&shares[all[ahead].variable()]);
      std::uint16_t& sum = shares[literal.variable()];
      sum = static_cast<std::uint16_t>(sum + share);
      if (sum < whole) continue;
      if (problem.weights.empty() || problem.weight(literal) == problem.weight(~literal))
        return false;
      sum = 0;
    }
  }
  return true;
}

/// Keeps the first of each set of equal clauses.
[[gnu::noinline]] inline void drop_duplicates(Clauses& clauses, const Watch& watch) {
  // A slot holds the number of a clause plus one, under as many bits of its hash as still fit.
  Array<std::uint32_t> slots(clauses.size() + clauses.size() / 2 + 1);
  const auto number_bits = static_cast<std::uint32_t>(std::bit_ceil(clauses.size() + 1) - 1);
  const auto home = [&](std::uint64_t hash) { return ((hash >> 33U) * slots.size()) >> 31U; };
  const auto is_new = [&](std::size_t index, std::uint64_t hash) {
    const std::span<const Literal> clause = clauses[index];
    const std::uint32_t tag = static_cast<std::uint32_t>(hash) & ~number_bits;
    std::size_t at = home(hash);
    for (; slots[at] != 0; at = at + 1 == slots.size() ? 0 : at + 1) {
      if ((slots[at] & ~number_bits) != tag) continue;
      const std::span<const Literal> other = clauses[(slots[at] & number_bits) - 1];
      if (std::equal(clause.begin(), clause.end(), other.begin(), other.end())) return false;
    }
    slots[at] = tag | static_cast<std::uint32_t>(index + 1);
    return true;
  };
  // Hashes run ahead of the look-ups, so that several cache misses overlap.
  constexpr std::size_t lead = 16;
  std::array<std::uint64_t, lead> hashes{};
  Array<std::uint32_t> repeats;
  for (std::size_t index = 0; index < clauses.size() + lead; ++index) {
    watch.poll_at(index);
    std::uint64_t& hash = hashes[index % lead];
    if (index >= lead && !is_new(index - lead, hash)) {
      repeats.push_back(static_cast<std::uint32_t>(index - lead));
    }
    if (index >= clauses.size()) continue;
    hash = 1;
    for (const Literal literal : clauses[index]) hash = hash * 0x9E3779B97F4A7C15ULL + literal.code;
    hash = scramble(hash);
    prefetch(&slots[home(hash)]);
  }
  if (repeats.empty()) return;
  Clauses kept;
  kept.reserve(clauses.size(), clauses.items().size());
  for (std::size_t index = 0, next = 0; index < clauses.size(); ++index) {
    watch.poll_at(index);
    if (next < repeats.size() && repeats[next] == index) {
      ++next;
    } else {
      kept.add(clauses[index]);
    }
  }
  clauses = std::move(kept);
}

}  // namespace lllsat::detail
