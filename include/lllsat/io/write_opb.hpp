#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <span>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/shown.hpp"
#include "lllsat/detail/text/line_sink.hpp"
#include "lllsat/io/write_dimacs.hpp"

namespace lllsat {
namespace detail {

/// A line of OPB. Its terms are over variables, since the linear grammar has no negation.
struct OpbRow {
  std::vector<LinearTerm> terms;
  bool is_equality;
  std::int64_t bound;
};

inline void add_opb_row(std::vector<OpbRow>& rows, const std::vector<Term>& terms, bool is_equality,
                        std::int64_t bound) {
  OpbRow& row = rows.emplace_back(OpbRow{{}, is_equality, bound});
  for (const auto& [coefficient, literal] : terms) {
    row.terms.push_back(
        {literal.negated() ? -coefficient : coefficient, std::abs(literal.to_dimacs())});
    row.bound -= literal.negated() ? coefficient : 0;
  }
}

LLLSAT_COLD inline std::vector<OpbRow> opb_rows(const Cnf& formula) {
  std::vector<OpbRow> rows;
  std::vector<Term> terms;
  for (std::size_t index = 0; index < formula.clause_count(); ++index) {
    terms.clear();
    for (const int literal : formula.clause(index))
      terms.push_back({1, Literal::from_dimacs(literal)});
    add_opb_row(rows, terms, false, 1);
  }
  for (Sum& sum : sums_of(formula, {})) {
    if (sum.low == sum.high) add_opb_row(rows, sum.terms, true, sum.low);
    for (int side = 0; side < 2 && sum.low != sum.high; ++side, negate(sum)) {
      if (sum.low > 0) add_opb_row(rows, sum.terms, false, sum.low);
    }
  }
  for (std::size_t index = 0; index < formula.xor_count(); ++index) {
    if (formula.xor_clause(index).empty()) add_opb_row(rows, {}, false, 1);
  }
  return rows;
}

}  // namespace detail

/// Writes a formula as OPB, which `read_dimacs` reads back. A projection, xors and weights go into
/// the comments of ApproxMCPB and PBCount. Throws std::invalid_argument for what the format lacks:
/// soft clauses, tables, a factor or multiplier, and weights outside the projection.
inline void write_opb(const Cnf& formula, const ByteSink& sink) {
  if (formula.soft_clause_count() != 0 || !formula.tables().empty() ||
      !formula.determined().empty() ||
      detail::multiplier_texts(formula) != std::vector<std::string>{"1"})
    throw std::invalid_argument(
        "OPB has no soft clauses, tables, multiplier or weights outside the projection");
  if (formula.is_complex() || formula.held_circuit().circuit)
    throw std::invalid_argument("OPB has no complex weights or circuits");
  const std::vector<detail::OpbRow> rows = detail::opb_rows(formula);
  detail::LineSink out{sink};
  out.line({"* #variable= ", formula.variable_count(), " #constraint= ", rows.size()});
  out.names("* name ", formula);
  if (formula.projection() || !formula.auxiliary().empty())
    out.list("* ind ", detail::shown_variables(formula));
  for (const auto& [literal, weight] : formula.weights().entries()) {
    if (detail::is_implied_complement(formula, literal)) continue;
    out.line({"* w ", literal, " ", detail::weight_text(formula, literal, weight)});
    if (!formula.weights().entries().contains(-literal)) out.line({"* w ", -literal, " 1"});
  }
  for (std::size_t index = 0; index < formula.xor_count(); ++index) {
    const std::span<const int> literals = formula.xor_clause(index);
    if (literals.empty()) continue;
    out << "* xor";
    for (const int literal : literals) out << " x" << std::to_string(std::abs(literal));
    out.line({" ", 1 - std::count_if(literals.begin(), literals.end(), [](int literal) {
                         return literal < 0;
                       }) % 2});
  }
  for (const detail::OpbRow& row : rows) {
    for (const auto& [coefficient, variable] : row.terms)
      out << (coefficient < 0 ? "" : "+") << std::to_string(coefficient) << " x"
          << std::to_string(variable) << " ";
    out.line({row.is_equality ? "= " : ">= ", std::to_string(row.bound), " ;"});
  }
  out.flush();
}

}  // namespace lllsat
