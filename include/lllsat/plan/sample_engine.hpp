#pragma once

// A path of an earlier release; now <lllsat/call/sample.hpp>.
#include "lllsat/call/sample.hpp"  // IWYU pragma: export
