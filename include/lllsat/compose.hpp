#pragma once

// Sampler and Counter with no route of their own. Include the header of each route that a list
// names, from lllsat/route/, and nothing else is compiled.

// IWYU pragma: begin_exports
#include "lllsat/call/counter.hpp"
#include "lllsat/call/sampler.hpp"
#include "lllsat/route/list.hpp"
// IWYU pragma: end_exports
