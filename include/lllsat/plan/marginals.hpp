#pragma once

// A path of an earlier release; now <lllsat/call/marginals.hpp>.
#include "lllsat/call/marginals.hpp"  // IWYU pragma: export
