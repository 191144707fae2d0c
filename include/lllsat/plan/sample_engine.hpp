#pragma once

// The path by which programs know `SampleCallback`.

#include "lllsat/plan/sampler.hpp"  // IWYU pragma: export
