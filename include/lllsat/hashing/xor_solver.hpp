#pragma once

// A path of an earlier release; now <lllsat/policy/xor_solver.hpp>.
#include "lllsat/detail/estimate/hashing/other_solver.hpp"  // IWYU pragma: export
