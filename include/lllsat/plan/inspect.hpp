#pragma once

// A path of an earlier release; now <lllsat/call/inspect.hpp>.
#include "lllsat/call/inspect.hpp"  // IWYU pragma: export
