#pragma once

// The path by which programs know `Options` and `Method`.

#include "lllsat/work/options.hpp"  // IWYU pragma: export
