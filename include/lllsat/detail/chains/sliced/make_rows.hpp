#pragma once

// Lays a problem out as detail/chains/sliced/rows.hpp describes.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <type_traits>
#include <utility>

#include "lllsat/detail/chains/sliced/rows.hpp"
#include "lllsat/detail/problem/context.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/problem/traits.hpp"
#include "lllsat/detail/support/buffer.hpp"
#include "lllsat/detail/support/dialect.hpp"

namespace lllsat::detail {

/// Adds a row for each literal of a clause. starts[v + 1] is the cursor of variable v.
template <class Entry>
void add_rows(Rows& rows, std::span<const Literal> clause, Entry* entries) {
  const bool wide = clause.size() > Rows::max_width;
  const std::size_t count = wide ? 0 : clause.size() - 1;
  // Positive literals fill the list from the front, and negative ones from the back.
  std::array<Entry, Rows::max_width> sorted;        // NOLINT(*-member-init): filled below
  std::array<std::size_t, Rows::max_width> places;  // NOLINT(*-member-init)
  std::size_t positives = 0;
  for (std::size_t i = 0; !wide && i < clause.size(); ++i) {
    const std::size_t negated = clause[i].code & 1U;
    places[i] = positives + negated * (count - i);
    if constexpr (std::is_same_v<Entry, Rows::Packed>) {
      sorted[places[i]] = Rows::Packed::of(clause[i].variable());
    } else {
      sorted[places[i]] = clause[i].variable() * std::uint32_t{Word::limb_count};
    }
    positives += 1 - negated;
  }
  for (std::size_t i = 0; i < clause.size(); ++i) {
    Rows::Start& cursor = rows.starts[clause[i].variable() + 1];
    Entry* const out = entries + cursor.other;
    cursor.other += count;
    for (std::size_t j = 0; j < count; ++j)
      out[j] = sorted[j + static_cast<std::size_t>(j >= places[i])];
    const std::size_t negated = clause[i].code & 1U;
    const std::size_t unnegated = wide ? 0 : positives + negated - 1;
    rows.rows[cursor.row++] = {
        static_cast<std::uint8_t>(2 * (wide ? Rows::Row::wide : count) + negated),
        static_cast<std::uint8_t>((Rows::max_width - unnegated) * Word::limb_count)};
  }
}

template <class Entry>
void fill_rows(Rows& rows, Buffer<Entry>& entries, std::size_t end, const Watch& watch) {
  const Clauses& clauses = rows.problem.clauses;
  std::fill_n(&entries.prepare(end + Rows::lookahead)[end], Rows::lookahead, Entry{});
  std::fill_n(entries.data(), Rows::lookahead, Entry{});
  for (std::size_t index = 0; index < clauses.size(); ++index) {
    watch.poll_at(index);
    if (rows.needs_prefetch() && index + 8 < clauses.size()) {
      for (const Literal literal : clauses[index + 8])
        prefetch(&rows.starts[literal.variable() + 1]);
      for (const Literal literal : clauses[index + 4]) {
        const Rows::Start& soon = rows.starts[literal.variable() + 1];
        prefetch(&entries[soon.other]);
        prefetch(&rows.rows[soon.row]);
      }
    }
    add_rows(rows, clauses[index], entries.data());
  }
}

[[gnu::noinline]] inline Rows make_rows(const Problem& problem, const Context& context) {
  if (problem.variables >= 1U << 29U) throw GaveUp{"the chains take fewer than 2^29 variables"};
  Rows rows{problem, Buffer<Rows::Start>{problem.variables + 1}};
  std::fill_n(rows.starts.data(), rows.starts.size(), Rows::Start{0, 0});
  for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
    context.watch.poll_at(index);
    const std::span<const Literal> clause = problem.clauses[index];
    const bool wide = clause.size() > Rows::max_width;
    rows.width = index == 0 || rows.width == clause.size() ? clause.size() : 0;
    rows.has_wide = rows.has_wide || wide;
    // Their loop is not vectorised, and a literal takes as long as four loads.
    rows.wide_loads += wide ? 4 * clause.size() * clause.size() : 0;
    for (const Literal literal : clause) {
      Rows::Start& size = rows.starts[literal.variable() + 1];
      ++size.row;
      size.other += wide ? 0 : clause.size() - 1;
    }
  }
  // Where nothing keeps literals false, the first few of a wide clause settle it.
  if (rows.has_wide && share_of_pairs(problem) < 0.5) rows.wide_loads = 0;
  Rows::Start end{0, Rows::lookahead};
  rows.starts[0] = end;
  for (Variable variable = 0; variable < problem.variables; ++variable) {
    const Rows::Start size = std::exchange(rows.starts[variable + 1], end);
    end = {end.row + size.row, end.other + size.other};
  }
  context.reserve_memory(Rows::bytes_before(end));
  rows.rows.prepare(end.row);
  if (context.is_dear(4.0 * static_cast<double>(end.other)) &&
      problem.variables >= Rows::Packed::least_variables &&
      problem.variables <= Rows::Packed::most_variables) {
    fill_rows(rows, rows.packed, end.other, context.watch);
  } else {
    fill_rows(rows, rows.others, end.other, context.watch);
  }
  if (rows.has_wide) rows.number_clauses(context.watch);
  return rows;
}

}  // namespace lllsat::detail
