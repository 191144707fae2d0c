#pragma once

// A path of an earlier release; now <lllsat/options.hpp>.
#include "lllsat/options.hpp"  // IWYU pragma: export
