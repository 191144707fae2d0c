// Catch2 2 is a single header, whose runner one translation unit must hold.
#define CATCH_CONFIG_MAIN
#include <catch2/catch.hpp>
