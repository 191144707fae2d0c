#pragma once

// A path of an earlier release; now <lllsat/result/estimate.hpp>.
#include "lllsat/detail/problem/context.hpp"  // IWYU pragma: export
