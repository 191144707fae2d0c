#pragma once

// A path of an earlier release; now <lllsat/call/count.hpp>.
#include "lllsat/call/count.hpp"  // IWYU pragma: export
