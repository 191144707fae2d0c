#pragma once

// Solves a part that is nothing but xor constraints by Gaussian elimination. In echelon form each
// row gives its first variable as the xor of later ones, and the variables that lead no row are
// free. Resolution and search both take exponential time on such a part.

#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>

#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/history.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"
#include "lllsat/detail/sat/solver/xors.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class ParityParts {
 public:
  /// Removes each such part whose variables are unbiased and shown, while `work` lasts.
  [[gnu::noinline, gnu::cold]] static void solve(Workspace& formula, std::uint64_t work) {
    ParityParts parts{formula, work};
    for (Variable variable = 0; variable < formula.variables(); ++variable) {
      if (parts.columns_[variable] != 0 || formula.degree(variable) == 0) continue;
      if (parts.collect(variable) && parts.eliminate()) parts.remove();
      if (formula.refuted()) return;
    }
  }

 private:
  static constexpr std::size_t max_degree = 4096;
  static constexpr std::size_t max_words = std::size_t{1} << 24U;
  static constexpr std::uint32_t none = ~std::uint32_t{0};

  ParityParts(Workspace& formula, std::uint64_t work)
      : formula_(&formula),
        limit_(formula.meter().after(work)),
        columns_(formula.variables()),
        states_(formula.clause_end()) {}

  // Walks the part of `start`, and says whether it qualifies.
  bool collect(Variable start) {
    variables_.assign(1, start);
    columns_[start] = 1;
    equations_.clear();
    bool pure = true;
    for (std::size_t next = 0; next < variables_.size();) {
      const Variable variable = variables_[next++];
      pure = pure && formula_->role(variable) != Role::hidden && formula_->is_unbiased(variable);
      for (const bool negated : {false, true}) {
        for (const std::uint32_t index : formula_->holding(Literal::of(variable, negated))) {
          if (states_[index] != 0) continue;
          states_[index] = 1;
          pending_.push_back(index);
        }
      }
      for (const std::uint32_t index : pending_) {
        pure = pure && (states_[index] == 2 || take_equation(index));
        for (const Literal literal : formula_->clause(index)) reach(literal.variable());
      }
      pending_.clear();
    }
    return pure;
  }

  void reach(Variable variable) {
    if (columns_[variable] != 0) return;
    variables_.push_back(variable);
    columns_[variable] = static_cast<std::uint32_t>(variables_.size());
  }

  // An xor is the clauses over its variables with every pattern of signs of one parity. They were
  // all first reached from the same variable, so they are pending together.
  bool take_equation(std::uint32_t index) {
    const std::span<const Literal> clause = formula_->clause(index);
    if (clause.size() > XorClauses::max_width || pending_.size() > max_degree) return false;
    formula_->meter().charge(20 * pending_.size());
    XorClauses gathered{clause};
    for (const std::uint32_t sibling : pending_) {
      if (gathered.add(formula_->clause(sibling))) states_[sibling] = 2;
    }
    equations_.push_back(index);
    return gathered.is_complete();
  }

  std::span<std::uint64_t> row(std::size_t number) { return {&matrix_[number * words_], words_}; }

  // Each variable has a column, and the right-hand side has the last. False if it costs too much.
  bool eliminate() {
    const std::size_t constant = variables_.size();
    words_ = constant / 64 + 1;
    if (words_ * equations_.size() > max_words) return false;
    matrix_.assign(words_ * equations_.size(), 0);
    leaders_.assign(constant + 1, none);
    for (std::uint32_t number = 0; number < equations_.size(); ++number) {
      if (formula_->meter().work() >= limit_) return false;
      const std::span<std::uint64_t> bits = row(number);
      const auto flip = [&](std::size_t column) {
        bits[column / 64] ^= std::uint64_t{1} << (column % 64);
      };
      flip(constant);
      for (const Literal literal : formula_->clause(equations_[number])) {
        flip(constant - columns_[literal.variable()]);
        if (literal.negated()) flip(constant);
      }
      reduce(number);
    }
    if (leaders_[constant] != none) formula_->add({});
    return !formula_->refuted();
  }

  [[gnu::noinline]] void reduce(std::uint32_t number) {
    const std::span<std::uint64_t> bits = row(number);
    formula_->meter().charge(2 * words_);
    for (std::size_t word = 0; word < words_; ++word) {
      while (bits[word] != 0) {
        std::uint32_t& leader =
            leaders_[64 * word + static_cast<unsigned>(std::countr_zero(bits[word]))];
        if (leader == none) {
          leader = number;
          return;
        }
        const std::span<const std::uint64_t> other = row(leader);
        for (std::size_t i = word; i < bits.size(); ++i) bits[i] ^= other[i];
        formula_->meter().charge(5 + (words_ - word) / 2);
      }
    }
  }

  void remove() {
    const std::size_t constant = variables_.size();
    Array<Literal> others;
    for (std::size_t column = 0; column < constant; ++column) {
      const Variable variable = variables_[constant - 1 - column];
      formula_->set_role(variable, Role::shown);
      for (const bool negated : {false, true}) {
        for (const std::uint32_t index : formula_->holding(Literal::of(variable, negated))) {
          formula_->remove(index);
        }
      }
      if (leaders_[column] == none) continue;
      const std::span<const std::uint64_t> bits = row(leaders_[column]);
      const auto has = [&](std::size_t at) { return ((bits[at / 64] >> (at % 64)) & 1U) != 0; };
      others.clear();
      for (std::size_t later = column + 1; later < constant; ++later) {
        if (has(later)) others.push_back(Literal::of(variables_[constant - 1 - later]));
      }
      formula_->meter().charge(constant - column);
      const Literal target = Literal::of(variable, has(constant));
      formula_->history().add(History::Step::parity, target, others);
      formula_->retire(target);
    }
  }

  Workspace* formula_;
  std::uint64_t limit_;
  // By variable: 0, or its place in the walk plus one. The last to be reached has the first column,
  // so that an equation which brings in a new variable needs no reducing.
  Array<std::uint32_t> columns_;
  Array<std::uint8_t> states_;  // by clause: 1 once reached, 2 once part of an equation
  Array<std::uint32_t> pending_;
  Array<Variable> variables_;
  Array<std::uint32_t> equations_;  // a clause of each
  Array<std::uint64_t> matrix_;
  std::size_t words_ = 0;
  Array<std::uint32_t> leaders_;  // by column: the row that starts there
};

}  // namespace lllsat::detail
