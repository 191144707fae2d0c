#pragma once

// The command `count`: once, or under each line of --queries.

#include "lllsat/policy/weighting.hpp"
#include "report.hpp"
#include "run.hpp"

namespace cli {

/// `Weighting` is lllsat::Uniform or lllsat::Gibbs.
template <class Weighting>
Report count(Run& run, lllsat::Cnf formula, const Weighting& weighting);

}  // namespace cli
