#pragma once

// A path of an earlier release; now <lllsat/result/estimate.hpp>.
#include "lllsat/detail/problem/estimate.hpp"  // IWYU pragma: export
