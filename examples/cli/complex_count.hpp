#pragma once

#include <vector>

#include "lllsat/formula/cnf.hpp"
#include "report.hpp"
#include "run.hpp"

namespace cli {

/// Under complex weights. It counts again in fractions if either part has lost digits.
Answer count_complex(Run& run, const lllsat::Cnf& formula, const std::vector<int>& assumptions);

}  // namespace cli
