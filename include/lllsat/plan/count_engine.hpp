#pragma once

// The path by which programs know `CountNumber`.

#include "lllsat/call/counting.hpp"  // IWYU pragma: export
