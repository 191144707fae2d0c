#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

#include "lllsat/chain/context.hpp"
#include "lllsat/core/buffer.hpp"
#include "lllsat/formula/problem.hpp"

namespace lllsat::detail {

/// The formula laid out for single-variable updates. Each occurrence of a variable is a row that
/// holds the other literals of its clause, and rows follow the order of a sweep, so that a sweep
/// reads them straight through. A wide clause would take quadratic room, so its rows hold nothing
/// and it is read in place.
struct Rows {
  static constexpr std::size_t max_width = 16;
  static constexpr unsigned wide = 127;  ///< in place of the number of other literals
  static constexpr std::size_t lookahead =
      96;  ///< padding at both ends of `others`, for prefetching

  struct Start {
    std::size_t row;
    std::size_t other;
  };

  const Problem& problem;
  Buffer<Start> starts;           ///< by variable, and one past the last
  Buffer<std::uint8_t> shapes;    ///< by row: twice the number of others, plus 1 if negated
  Buffer<std::uint32_t> clauses;  ///< by row
  Buffer<Literal> others;
  std::size_t max_degree = 0;
  bool has_wide = false;

  /// Whether the values outgrow the cache that is close enough to do without prefetching.
  [[nodiscard]] bool needs_prefetch() const { return problem.variables > 30000; }

  /// The work of one sweep.
  [[nodiscard]] double cost() const {
    const std::size_t loads = others.size() + (has_wide ? 8 : 2) * shapes.size();
    const double per_variable = problem.weights.empty() ? 8 : 40;
    return (static_cast<double>(loads) + per_variable * problem.variables) / loads_per_work;
  }
  [[nodiscard]] double bytes() const {
    return static_cast<double>(4 * others.size() + 5 * shapes.size() + 16 * starts.size());
  }
};

inline Rows make_rows(const Problem& problem, const Context& context) {
  const Clauses& clauses = problem.clauses;
  Rows rows{problem, Buffer<Rows::Start>{problem.variables + 1}, {}, {}, {}};
  const auto stored = [](std::size_t width) { return width > Rows::max_width ? 0 : width - 1; };
  // starts[v + 1] first holds the size of v's rows, then is v's cursor as they are filled in.
  std::fill_n(rows.starts.data(), rows.starts.size(), Rows::Start{0, 0});
  for (std::size_t index = 0; index < clauses.size(); ++index) {
    context.watch.poll_at(index);
    const std::size_t width = clauses[index].size();
    rows.has_wide = rows.has_wide || width > Rows::max_width;
    for (const Literal literal : clauses[index]) {
      rows.starts[literal.variable() + 1].row += 1;
      rows.starts[literal.variable() + 1].other += stored(width);
    }
  }
  Rows::Start end{0, Rows::lookahead};
  rows.starts[0] = end;
  for (Variable variable = 0; variable < problem.variables; ++variable) {
    const Rows::Start size = std::exchange(rows.starts[variable + 1], end);
    rows.max_degree = std::max(rows.max_degree, size.row);
    end = {end.row + size.row, end.other + size.other};
  }
  context.reserve_memory(static_cast<double>(4 * end.other + 5 * end.row));
  rows.shapes.prepare(end.row);
  rows.clauses.prepare(end.row);
  rows.others.prepare(end.other + Rows::lookahead);
  std::fill_n(rows.others.data(), Rows::lookahead, Literal{});
  std::fill_n(&rows.others[end.other], Rows::lookahead, Literal{});
  for (std::uint32_t index = 0; index < clauses.size(); ++index) {
    context.watch.poll_at(index);
    const std::span<const Literal> clause = clauses[index];
    const bool wide = clause.size() > Rows::max_width;
    for (const Literal literal : clause) {
      Rows::Start& cursor = rows.starts[literal.variable() + 1];
      const std::size_t shape = 2 * (wide ? Rows::wide : clause.size() - 1) + (literal.code & 1U);
      rows.shapes[cursor.row] = static_cast<std::uint8_t>(shape);
      rows.clauses[cursor.row++] = index;
      if (wide) continue;
      for (const Literal other : clause) {
        if (other != literal) rows.others[cursor.other++] = other;
      }
    }
  }
  return rows;
}

}  // namespace lllsat::detail
