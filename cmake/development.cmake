# Settings for lllsat's own program, examples, tests and benchmarks. None reaches a dependent project.

option(LLLSAT_STRICT "Make warnings and missing packages errors" OFF)
set(LLLSAT_SANITIZE "" CACHE STRING "Sanitizers, such as address,undefined or thread")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

# The kernels are vectorised by hand, so -O3 would only lengthen the build.
string(REPLACE -O3 -O2 CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
# Fused multiply-adds would make the last digits depend on the processor.
add_compile_options(-ffp-contract=off)
add_compile_options(-Wall -Wextra -Wpedantic -Wconversion -Wsign-conversion -Wshadow)
if(LLLSAT_STRICT)
  add_compile_options(-Werror)
endif()
if(LLLSAT_SANITIZE)
  add_compile_options(-fsanitize=${LLLSAT_SANITIZE} -fno-sanitize-recover=all -O1 -g1 -UNDEBUG)
  add_compile_definitions(LLLSAT_SANITIZED _GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=${LLLSAT_SANITIZE})
endif()

# Says that `part` is left out for want of Debian's `packages`.
function(lllsat_skip part packages)
  if(LLLSAT_STRICT)
    message(FATAL_ERROR "lllsat: cannot build ${part} without ${packages}")
  endif()
  message(STATUS "lllsat: leaving out ${part}; install ${packages}")
endfunction()

find_path(GMPXX_INCLUDE_DIR gmpxx.h)
find_library(GMPXX_LIBRARY gmpxx)
find_library(GMP_LIBRARY gmp)
if(GMPXX_INCLUDE_DIR AND GMPXX_LIBRARY AND GMP_LIBRARY)
  add_library(GMP::gmpxx INTERFACE IMPORTED)
  target_include_directories(GMP::gmpxx INTERFACE ${GMPXX_INCLUDE_DIR})
  target_link_libraries(GMP::gmpxx INTERFACE ${GMPXX_LIBRARY} ${GMP_LIBRARY})
endif()
