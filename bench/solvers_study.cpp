// Times a rough hashed count with three solvers for its cells: the built-in one, a CryptoMiniSat
// for each cell, and one CryptoMiniSat that is kept for all, as ApproxMC keeps it. The pilot, and
// so the cells and the count, are the same for each.
//
// Usage: solvers_study FILE...

#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "lllsat/compose.hpp"
#include "lllsat/cryptominisat.hpp"
#include "lllsat/io/dimacs.hpp"
#include "lllsat/route/hashing.hpp"
#include "lllsat/route/simplification.hpp"

namespace {

/// Gives the solver of the last cell to the next, so that it keeps what it has learned. Each xor
/// and each clause that forbids a model gets a new variable, which is assumed false while its cell
/// lasts. It serves one part of one count on one thread.
class Kept {
 public:
  explicit Kept(int variables) : is_first_(!shared.solver || shared.variables != variables) {
    if (is_first_) {
      shared = {std::make_unique<CMSat::SATSolver>(), variables, {}};
      shared.solver->set_up_for_scalmc();
      shared.solver->set_allow_otf_gauss();
      shared.solver->set_xor_detach(false);
      shared.solver->new_vars(static_cast<std::size_t>(variables));
    }
    add_switch();
  }
  Kept(const Kept&) = delete;
  Kept& operator=(const Kept&) = delete;
  Kept(Kept&&) = delete;
  Kept& operator=(Kept&&) = delete;
  ~Kept() { shared.solver->add_clause({~assumed_[0]}); }

  static void forget() { shared = {}; }

  void add_clause(std::span<const int> literals) {
    if (!has_solved_ && !is_first_) return;
    std::vector<CMSat::Lit> clause;
    for (const int literal : literals) clause.emplace_back(index(literal), literal < 0);
    if (has_solved_) clause.push_back(~assumed_[0]);
    shared.solver->add_clause(clause);
  }

  void add_xor(std::span<const int> literals) {
    std::vector<unsigned> variables{add_switch()};
    bool is_odd = true;
    for (const int literal : literals) {
      variables.push_back(index(literal));
      is_odd = is_odd != (literal < 0);
      while (is_first_ && shared.hashed.size() <= index(literal))
        shared.hashed.push_back(static_cast<unsigned>(shared.hashed.size()));
    }
    shared.solver->add_xor_clause(variables, is_odd);
  }

  std::optional<bool> solve() {
    if (!std::exchange(has_solved_, true)) {
      shared.solver->set_sampling_vars(&shared.hashed);
      shared.solver->simplify(&assumed_);
    }
    return shared.solver->solve(&assumed_) == CMSat::l_True;
  }

  [[nodiscard]] static bool value(int variable) {
    return shared.solver->get_model()[index(variable)] == CMSat::l_True;
  }

 private:
  struct Shared {
    std::unique_ptr<CMSat::SATSolver> solver;
    int variables;
    std::vector<unsigned> hashed;
  };
  static inline Shared shared;  // NOLINT(*-avoid-non-const-global-variables)

  static unsigned index(int literal) { return static_cast<unsigned>(std::abs(literal) - 1); }

  unsigned add_switch() {
    const unsigned variable = shared.solver->nVars();
    shared.solver->new_var();
    assumed_.emplace_back(variable, true);
    return variable;
  }

  bool is_first_;
  bool has_solved_ = false;
  std::vector<CMSat::Lit> assumed_;
};

template <class Solver>
void time_count(const lllsat::Cnf& formula) {
  namespace routes = lllsat::routes;
  using Routes = routes::List<routes::Simplification, routes::Hashing<Solver>>;
  const lllsat::Options rough{.epsilon = 0.58, .delta = 0.2, .threads = 1, .time_limit = 60};
  const std::clock_t start = std::clock();
  const lllsat::CountResult result =
      lllsat::Counter<lllsat::DefaultRng, lllsat::Uniform, Routes>{formula, rough}.count();
  std::printf(" %.2f s, %s |", static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC,
              result.answered() ? result.value.to_string(4).c_str() : "no answer");
}

}  // namespace

int main(int count, char** arguments) {
  std::puts("| file | built-in | anew for each cell | kept |\n|---|---|---|---|");
  for (const char* path : std::span{arguments, static_cast<std::size_t>(count)}.subspan(1)) {
    const lllsat::Cnf formula = lllsat::read_dimacs(std::string{path});
    std::printf("| %s |", path);
    time_count<lllsat::BuiltInSolver>(formula);
    time_count<lllsat::CryptoMiniSat>(formula);
    time_count<Kept>(formula);
    Kept::forget();
    std::puts("");
  }
}
