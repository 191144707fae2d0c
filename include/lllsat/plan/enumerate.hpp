#pragma once

// A path of an earlier release; now <lllsat/call/enumerate.hpp>.
#include "lllsat/call/enumerate.hpp"  // IWYU pragma: export
