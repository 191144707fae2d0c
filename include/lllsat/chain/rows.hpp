#pragma once

// The formula laid out for single-variable updates. Each occurrence of a variable is a row that
// holds the other literals of its clause, and rows follow the order of a sweep, so that a sweep
// reads them straight through. A wide clause would take quadratic room, so its rows hold nothing
// and it is read in place.
//
// A sweep is bound by its instruction count, so a literal is stored as the offset of its variable's
// Word, with no sign. A row lists its positive literals first, and then their sign masks are
// consecutive entries of one table.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "lllsat/core/buffer.hpp"
#include "lllsat/core/dialect.hpp"
#include "lllsat/core/simd.hpp"
#include "lllsat/formula/problem.hpp"
#include "lllsat/work/context.hpp"

namespace lllsat::detail {

struct Rows {
  static constexpr std::size_t max_width = 16;
  /// How far prefetching reads ahead; `others` and `clauses` are padded for it.
  static constexpr int lookahead = 96;

  struct Start {
    std::size_t row;
    std::size_t other;
  };

  /// Offsets count 64-bit limbs, which an address can scale for free.
  struct Row {
    static constexpr std::uint8_t wide = 255;
    std::uint8_t others;    ///< how many, or `wide`
    std::uint8_t signs;     ///< offset in `sign_table` of the first other literal's mask
    std::uint8_t own_sign;  ///< offset of the mask of the variable's own literal
  };

  /// Masks that leave a value as it is, then as many that negate it.
  alignas(64) static constexpr std::array<Word, 2 * max_width> sign_table = [] {
    std::array<Word, 2 * max_width> table{};
    for (std::size_t i = max_width; i < table.size(); ++i) table[i] = Word::filled(true);
    return table;
  }();

  const Problem& problem;
  Buffer<Start> starts;  ///< by variable, and one past the last
  Buffer<Row> rows{};
  Buffer<std::uint32_t> clauses{};  ///< by row
  Buffer<std::uint32_t> others{};   ///< offsets among the values
  std::size_t max_degree = 0;
  bool has_wide = false;

  /// Whether the values outgrow the cache that is close enough to do without prefetching.
  [[nodiscard]] bool needs_prefetch() const { return problem.variables > 30000; }

  /// The work of one sweep.
  [[nodiscard]] double cost() const {
    const std::size_t loads = others.size() + (has_wide ? 8 : 2) * rows.size();
    const double per_variable = problem.weights.empty() ? 8 : 40;
    return (static_cast<double>(loads) + per_variable * problem.variables) / loads_per_work;
  }
  [[nodiscard]] double bytes() const {
    return static_cast<double>(4 * others.size() + 7 * rows.size() + 16 * starts.size());
  }
};

/// The Word that starts `offset` limbs into an array of them.
LLLSAT_INLINE const Word* word_at(const Word* words, std::size_t offset) {
  // NOLINTNEXTLINE(*-reinterpret-cast): a division here would cost an instruction for each literal
  return reinterpret_cast<const Word*>(reinterpret_cast<const char*>(words) + 8 * offset);
}

/// Adds a row for each literal of a clause. starts[v + 1] is the cursor of variable v.
inline void add_rows(Rows& rows, std::uint32_t index) {
  const std::span<const Literal> clause = rows.problem.clauses[index];
  const bool wide = clause.size() > Rows::max_width;
  const std::size_t count = wide ? 0 : clause.size() - 1;
  // Positive literals fill the list from the front, and negative ones from the back.
  std::array<std::uint32_t, Rows::max_width> sorted;  // NOLINT(*-member-init): filled below
  std::array<std::size_t, Rows::max_width> places;    // NOLINT(*-member-init)
  std::size_t positives = 0;
  for (std::size_t i = 0; !wide && i < clause.size(); ++i) {
    const std::size_t negated = clause[i].code & 1U;
    places[i] = positives + negated * (count - i);
    sorted[places[i]] = clause[i].variable() * std::uint32_t{Word::limb_count};
    positives += 1 - negated;
  }
  const auto mask = [](std::size_t before_negation) {
    return static_cast<std::uint8_t>((Rows::max_width - before_negation) * Word::limb_count);
  };
  for (std::size_t i = 0; i < clause.size(); ++i) {
    Rows::Start& cursor = rows.starts[clause[i].variable() + 1];
    const Rows::Start at = std::exchange(cursor, {cursor.row + 1, cursor.other + count});
    std::uint32_t* const others = &rows.others[at.other];
    for (std::size_t j = 0; j < count; ++j)
      others[j] = sorted[j + static_cast<std::size_t>(j >= places[i])];
    const std::size_t positive = 1 - (clause[i].code & 1U);
    rows.clauses[at.row] = index;
    rows.rows[at.row] = wide ? Rows::Row{Rows::Row::wide, 0, mask(positive)}
                             : Rows::Row{static_cast<std::uint8_t>(count),
                                         mask(positives - positive), mask(positive)};
  }
}

[[gnu::noinline]] inline Rows make_rows(const Problem& problem, const Context& context) {
  if (problem.variables >= 1U << 29U) throw GaveUp{"the chains take fewer than 2^29 variables"};
  const Clauses& clauses = problem.clauses;
  Rows rows{problem, Buffer<Rows::Start>{problem.variables + 1}};
  std::fill_n(rows.starts.data(), rows.starts.size(), Rows::Start{0, 0});
  for (std::size_t index = 0; index < clauses.size(); ++index) {
    context.watch.poll_at(index);
    const std::span<const Literal> clause = clauses[index];
    const bool wide = clause.size() > Rows::max_width;
    rows.has_wide = rows.has_wide || wide;
    for (const Literal literal : clause) {
      Rows::Start& size = rows.starts[literal.variable() + 1];
      size = {size.row + 1, size.other + (wide ? 0 : clause.size() - 1)};
    }
  }
  Rows::Start end{0, Rows::lookahead};
  rows.starts[0] = end;
  for (Variable variable = 0; variable < problem.variables; ++variable) {
    const Rows::Start size = std::exchange(rows.starts[variable + 1], end);
    rows.max_degree = std::max(rows.max_degree, size.row);
    end = {end.row + size.row, end.other + size.other};
  }
  context.reserve_memory(static_cast<double>(4 * end.other + 7 * end.row));
  rows.rows.prepare(end.row);
  std::fill_n(&rows.clauses.prepare(end.row + Rows::lookahead)[end.row], Rows::lookahead, 0);
  std::fill_n(&rows.others.prepare(end.other + Rows::lookahead)[end.other], Rows::lookahead, 0);
  std::fill_n(rows.others.data(), Rows::lookahead, 0);
  for (std::uint32_t index = 0; index < clauses.size(); ++index) {
    context.watch.poll_at(index);
    if (rows.needs_prefetch() && index + 8 < clauses.size()) {
      for (const Literal literal : clauses[index + 8])
        prefetch(&rows.starts[literal.variable() + 1]);
      for (const Literal literal : clauses[index + 4]) {
        const Rows::Start soon = rows.starts[literal.variable() + 1];
        prefetch(&rows.others[soon.other]);
        prefetch(&rows.clauses[soon.row]);
        prefetch(&rows.rows[soon.row]);
      }
    }
    add_rows(rows, index);
  }
  return rows;
}

}  // namespace lllsat::detail
