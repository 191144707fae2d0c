#pragma once

// Optional: CryptoMiniSat as the solver of `routes::Hashing`. Link with -lcryptominisat5.

#include <cryptominisat5/cryptominisat.h>

#include <cstddef>
#include <cstdlib>
#include <optional>
#include <span>
#include <vector>

#include "lllsat/detail/estimate/hashing/other_solver.hpp"

namespace lllsat {

/// An XorSolver.
class CryptoMiniSat {
 public:
  ///@{
  /// As XorSolver requires.
  explicit CryptoMiniSat(int variables) {
    solver_.set_allow_otf_gauss();
    keep_xors_attached(solver_);
    solver_.new_vars(static_cast<std::size_t>(variables));
  }

  void add_clause(std::span<const int> literals) {
    clause_.clear();
    for (const int literal : literals) clause_.emplace_back(index(literal), literal < 0);
    solver_.add_clause(clause_);
  }

  void add_xor(std::span<const int> literals) {
    std::vector<unsigned> variables;
    bool is_odd = true;
    for (const int literal : literals) {
      variables.push_back(index(literal));
      is_odd = is_odd != (literal < 0);
    }
    solver_.add_xor_clause(variables, is_odd);
  }

  std::optional<bool> solve() {
    solver_.set_max_time(seconds_between_polls);
    const CMSat::lbool verdict = solver_.solve();
    if (verdict == CMSat::l_Undef) return {};
    return verdict == CMSat::l_True;
  }

  [[nodiscard]] bool value(int variable) const {
    return solver_.get_model()[index(variable)] == CMSat::l_True;
  }
  ///@}

 private:
  static constexpr double seconds_between_polls = 0.2;

  // Up to version 5.11.21, Gaussian elimination also detaches the clauses that spell an xor out. A
  // clause that is added between calls can then meet a variable that is no longer decided, and the
  // models are wrong. Later versions have no such setting.
  template <class Solver>
  static void keep_xors_attached(Solver& solver) {
    if constexpr (requires { solver.set_xor_detach(false); }) solver.set_xor_detach(false);
  }

  static unsigned index(int literal) { return static_cast<unsigned>(std::abs(literal) - 1); }

  CMSat::SATSolver solver_;
  std::vector<CMSat::Lit> clause_;
};

}  // namespace lllsat
