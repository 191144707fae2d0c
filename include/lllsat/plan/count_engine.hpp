#pragma once

// The path by which programs know `CountNumber`.

#include "lllsat/plan/counter.hpp"  // IWYU pragma: export
