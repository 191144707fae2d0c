#pragma once

// Include this, before any other lllsat header, in one translation unit of a program whose other
// units define LLLSAT_SEPARATE.

#define LLLSAT_IMPLEMENTATION
#include "lllsat/lllsat.hpp"
