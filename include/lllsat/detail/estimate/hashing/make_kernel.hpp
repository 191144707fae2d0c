#pragma once

// Turns a simplified formula into a Kernel: numbers its variables, hashed ones first, replaces its
// weights by fair bits, and sets up Gaussian elimination for its own xors.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "lllsat/core/wide_float.hpp"
#include "lllsat/detail/estimate/hashing/biased_coin.hpp"
#include "lllsat/detail/estimate/hashing/kernel.hpp"
#include "lllsat/detail/estimate/hashing/own_xors.hpp"
#include "lllsat/detail/problem/problem.hpp"
#include "lllsat/detail/sat/simplify/workspace.hpp"
#include "lllsat/detail/support/array.hpp"

namespace lllsat::detail {

class KernelMaker {
 public:
  /// `formula` was simplified from `source`, whose weights are not negative. Null if there would be
  /// too many variables to hash, or too many xors.
  [[gnu::noinline, gnu::cold]] static std::unique_ptr<Kernel> make(const Problem& source,
                                                                   Workspace& formula) {
    KernelMaker maker{source, formula};
    maker.carry_weights();
    if (!maker.number_variables()) return nullptr;
    maker.copy_clauses();
    return maker.solve_own_xors() ? std::move(maker.kernel_) : nullptr;
  }

 private:
  // The discounts of all variables together may take a factor of e to this from a point's mass.
  // They mostly take a quarter of that, and halving it costs a bit for each variable.
  static constexpr double total_tolerance = 3;
  // Solving more takes seconds, and each step of the search then goes through megabytes.
  static constexpr std::size_t max_own_xors = 8000;

  struct Biased {
    Literal light;
    Variable first_bit;
    BiasedCoin coin;
  };

  KernelMaker(const Problem& source, Workspace& formula)
      : formula_(&formula),
        kernel_(start_kernel(formula.history())),
        snapshot_(formula.snapshot()),
        own_xors_(formula, snapshot_, kernel_->history),
        weights_(source.weights),
        numbers_(formula.variables()) {
    for (std::size_t code = 0; code < weights_.size(); ++code) {
      if (source.is_hidden(static_cast<Variable>(code / 2))) weights_[code] = 1;
    }
  }

  // Leaves weights only on biased variables that are still there. The rest are a constant.
  void carry_weights() {
    const History& history = formula_->history();
    for (std::size_t step = 0; step < history.steps.size() && !weights_.empty(); ++step) {
      const Literal gone = history.literals[step][0];
      if (history.steps[step] == History::Step::fix) weights_[(~gone).code] = weights_[gone.code];
      if (history.steps[step] != History::Step::copy) continue;
      const Literal heir = history.literals[step][1];
      weights_[heir.code] *= std::exchange(weights_[gone.code], WideFloat{1});
      weights_[(~heir).code] *= std::exchange(weights_[(~gone).code], WideFloat{1});
    }
    for (std::size_t code = 0; code < weights_.size(); code += 2) {
      if (weights_[code] == weights_[code + 1]) {
        kernel_->scale *= weights_[code];
      } else {
        const auto light =
            static_cast<std::uint32_t>(weights_[code] < weights_[code + 1] ? code : code + 1);
        biased_.push_back({{light}, 0, {}});
      }
    }
  }

  bool number_variables() {
    Variable& next = kernel_->problem.variables;
    const auto number = [&](Variable variable) {
      kernel_->origins.push_back({next, variable});
      numbers_[variable] = next++;
    };
    const auto is_hashed = [&](Variable variable) {
      return formula_->role(variable) == Role::shown &&
             (weights_.empty() ||
              weights_[2 * std::size_t{variable}] == weights_[2 * variable + 1]);
    };
    for (Variable variable = 0; variable < formula_->variables(); ++variable) {
      if (is_hashed(variable)) number(variable);
    }
    const double tolerance = total_tolerance / static_cast<double>(biased_.size() + 16);
    for (Biased& variable : biased_) {
      if (next > BiasedCoin::max_bits) break;
      variable.coin = BiasedCoin::of(weights_[variable.light.code],
                                     weights_[(~variable.light).code], tolerance);
      variable.first_bit = std::exchange(next, next + variable.coin.bits);
    }
    kernel_->hashed = next;
    for (Variable variable = 0; variable < formula_->variables(); ++variable) {
      const bool is_used =
          formula_->role(variable) == Role::shown || formula_->degree(variable) > 0;
      if (is_used && !is_hashed(variable) && !own_xors_.is_link(variable)) number(variable);
    }
    return kernel_->hashed <= BiasedCoin::max_bits;
  }

  [[nodiscard]] Literal renumbered(Literal literal) const {
    return Literal::of(numbers_[literal.variable()], literal.negated());
  }

  void copy_clauses() {
    Array<Literal> clause;
    for (std::size_t index = 0; index < snapshot_.clauses.size(); ++index) {
      clause.clear();
      for (const Literal literal : snapshot_.clauses[index]) {
        if (!own_xors_.is_link(literal.variable())) clause.push_back(renumbered(literal));
      }
      if (clause.size() == snapshot_.clauses[index].size()) kernel_->problem.clauses.add(clause);
      formula_->meter().charge(10 * clause.size());
    }
    for (const Biased& variable : biased_)
      variable.coin.add_to(*kernel_, renumbered(variable.light), variable.first_bit);
  }

  bool solve_own_xors() {
    Problem& problem = kernel_->problem;
    Equations& equations = kernel_->own_xors;
    Array<std::uint32_t> columns(snapshot_.variables);  // plus one
    for (const Array<Literal>& row : own_xors_.rows()) {
      equations.rows += row.empty() ? 0U : 1U;
      for (const Literal literal : row) {
        if (columns[literal.variable()] != 0 || own_xors_.is_link(literal.variable())) continue;
        equations.variables.push_back(numbers_[literal.variable()]);
        columns[literal.variable()] = static_cast<std::uint32_t>(equations.variables.size());
      }
    }
    if (equations.rows > max_own_xors) return false;
    const std::size_t constant = equations.variables.size();
    equations.bits.resize((constant + 1) * equations.words());
    std::size_t number = 0;
    for (const Array<Literal>& row : own_xors_.rows()) {
      if (row.empty()) continue;
      equations.flip(number, constant);
      for (const Literal literal : row) {
        if (columns[literal.variable()] != 0)
          equations.flip(number, columns[literal.variable()] - 1);
        if (literal.negated()) equations.flip(number, constant);
      }
      ++number;
    }
    if (!kernel_->xors.assign(XorMatrix{problem.variables + 1}, equations, formula_->meter()))
      problem.clauses.close();
    return true;
  }

  static std::unique_ptr<Kernel> start_kernel(const History& history) {
    auto kernel = std::make_unique<Kernel>();
    kernel->history.steps.assign(history.steps);
    kernel->history.literals = history.literals;
    return kernel;
  }

  Workspace* formula_;
  std::unique_ptr<Kernel> kernel_;
  Problem snapshot_;
  OwnXors own_xors_;
  std::vector<WideFloat> weights_;  // by literal code of the source
  Array<Variable> numbers_;         // by variable of the source
  Array<Biased> biased_;
};

}  // namespace lllsat::detail
