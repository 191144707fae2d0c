#pragma once

// Finds definitions in a formula that is being simplified.

#include <cstdint>
#include <span>

#include "lllsat/detail/sat/simplify/workspace.hpp"
#include "lllsat/detail/sat/solver/gates.hpp"

namespace lllsat::detail {

class GateFinder {
 public:
  explicit GateFinder(Workspace& formula)
      : formula_(&formula), matcher_(formula.clauses(), formula.variables(), formula.meter()) {}

  /// Looks for a definition of `output` whose inputs have at least the role `least`.
  [[gnu::noinline]] bool find(Variable output, Role least) {
    usable_.clear();
    for (const bool negated : {false, true}) {
      for (const std::uint32_t index : formula_->holding(Literal::of(output, negated))) {
        if (is_usable(index, output, least)) usable_.push_back(index);
      }
    }
    return matcher_.find(output, usable_);
  }

  /// The clauses of the definition that was found.
  [[nodiscard]] std::span<const std::uint32_t> gate() const { return matcher_.gate(); }

 private:
  [[nodiscard]] bool is_usable(std::uint32_t index, Variable output, Role least) const {
    const std::span<const Literal> clause = formula_->clause(index);
    // Each input of a wide gate needs a clause of its own.
    if (clause.size() > formula_->degree(output)) return false;
    formula_->meter().charge(10 + 8 * clause.size());
    for (const Literal literal : clause) {
      if (literal.variable() != output && formula_->role(literal.variable()) < least) return false;
    }
    return true;
  }

  Workspace* formula_;
  GateMatcher matcher_;
  Array<std::uint32_t> usable_;
};

}  // namespace lllsat::detail
