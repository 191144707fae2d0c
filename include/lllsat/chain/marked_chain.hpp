#pragma once

// MarkedChain, with exact search for a component that rejection does not draw.

// IWYU pragma: begin_exports
#include "lllsat/chain/marked_glauber.hpp"
#include "lllsat/component/sample.hpp"
// IWYU pragma: end_exports
