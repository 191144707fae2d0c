#pragma once

// A path of an earlier release; now <lllsat/policy/number.hpp>.
#include "lllsat/detail/driver/answers/counting.hpp"  // IWYU pragma: export
