#pragma once

// The commands that write solutions.

#include "lllsat/formula/cnf.hpp"
#include "report.hpp"
#include "run.hpp"

namespace cli {

/// Samples or lists. It is compiled for Uniform and Gibbs.
template <class Weighting>
Report write_solutions(Run& run, const lllsat::Cnf& formula, const Weighting& weighting);

Report write_partial_assignments(Run& run, const lllsat::Cnf& formula);

}  // namespace cli
