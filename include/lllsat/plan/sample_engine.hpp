#pragma once

// The path by which programs know `SampleCallback`.

#include "lllsat/call/sample_stream.hpp"  // IWYU pragma: export
