#pragma once

// Chooses the xors of a formula that Gaussian elimination gets, beside those of the hash.
//
// An xor with a hidden variable that is in no other can cancel against nothing, so propagation does
// all that can be done with it. That takes a circuit's gates out, one by one. A long xor comes as
// short pieces, linked by hidden variables that are in nothing else. The pieces are joined again,
// and their links and clauses go.

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/history.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"
#include "lllsat/detail/sat/solver/propagator.hpp"
#include "lllsat/detail/sat/solver/xors.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class OwnXors {
 public:
  /// `problem` is the snapshot of `formula`. Adds to `history` the steps that set the links.
  [[gnu::noinline, gnu::cold]] OwnXors(Workspace& formula, const Problem& problem, History& history)
      : degrees_(problem.variables), sums_(problem.variables), is_link_(problem.variables) {
    Propagator state{problem, formula.meter().watch()};
    if (!state.restore_units() || !state.propagate()) return;
    const Xors xors{problem.clauses, state};
    formula.meter().add(state.meter().work());
    for (const std::uint32_t index : xors.found()) {
      rows_.emplace_back().assign(problem.clauses[index]);
      count(rows_.size() - 1, true);
    }
    drop_lonely(formula);
    join(formula, problem, xors, history);
  }

  /// The xor of the literals of each is true. Some are empty, and are to be passed over, and a link
  /// is in a row twice or not at all.
  [[nodiscard]] std::span<const Array<Literal>> rows() const { return rows_; }
  /// The rows stand for every clause that holds such a variable.
  [[nodiscard]] bool is_link(Variable variable) const { return is_link_[variable] != 0; }

 private:
  void count(std::size_t row, bool in) {
    for (const Literal literal : rows_[row]) {
      in ? ++degrees_[literal.variable()] : --degrees_[literal.variable()];
      sums_[literal.variable()] ^= static_cast<std::uint32_t>(row);
    }
  }

  void drop_lonely(const Workspace& formula) {
    Array<Variable> due;
    for (Variable variable = 0; variable < degrees_.size(); ++variable) due.push_back(variable);
    while (!due.empty()) {
      const Variable variable = due.back();
      due.pop_back();
      if (formula.role(variable) == Role::shown || degrees_[variable] != 1) continue;
      const std::uint32_t row = sums_[variable];
      count(row, false);
      for (const Literal literal : rows_[row]) due.push_back(literal.variable());
      rows_[row].clear();
    }
  }

  void join(const Workspace& formula, const Problem& problem, const Xors& xors, History& history) {
    // By variable: one of its rows, and how many of its clauses belong to a row.
    Array<std::uint32_t> homes(problem.variables);
    Array<std::uint32_t> covered(problem.variables);
    for (std::size_t index = 0; index < problem.clauses.size(); ++index) {
      const std::uint32_t row = xors.holding(index);
      if (row == Xors::none || rows_[row].empty()) continue;
      for (const Literal literal : problem.clauses[index]) {
        homes[literal.variable()] = row;
        ++covered[literal.variable()];
      }
    }
    Array<std::uint32_t> heirs(rows_.size(), Xors::none);
    const auto heir_of = [&](std::uint32_t row) {
      while (heirs[row] != Xors::none) row = heirs[row];
      return row;
    };
    for (Variable link = 0; link < problem.variables; ++link) {
      if (formula.role(link) == Role::shown || degrees_[link] != 2 ||
          covered[link] != formula.degree(link))
        continue;
      is_link_[link] = 1;
      std::uint32_t shorter = heir_of(homes[link]);
      std::uint32_t longer = heir_of(homes[link] ^ sums_[link]);
      if (shorter == longer) continue;
      if (rows_[shorter].size() > rows_[longer].size()) std::swap(shorter, longer);
      Array<Literal>& piece = rows_[shorter];
      for (Literal& literal : piece) {
        if (literal.variable() == link) std::swap(literal, piece[0]);
      }
      history.add(History::Step::parity, ~piece[0], std::span{piece}.subspan(1));
      // Two xors that are true add up to one that is false.
      piece[0] = ~piece[0];
      rows_[longer].append(piece);
      piece = {};
      heirs[shorter] = longer;
    }
  }

  std::vector<Array<Literal>> rows_;
  Array<std::uint32_t> degrees_;  // by variable, before any joining: the number of its rows
  Array<std::uint32_t> sums_;     // and the xor of their numbers
  Array<std::uint8_t> is_link_;
};

}  // namespace lllsat::detail
