# clang-tidy spends most of its time on the headers, so it sees the examples, the benchmarks and the
# fuzzer as one translation unit, together with every header. The target is never built: it only
# puts that unit into compile_commands.json.

if(NOT LLLSAT_STRICT OR NOT TARGET benchmark::benchmark OR NOT TARGET MPI::MPI_CXX)
  return()
endif()

file(GLOB programs CONFIGURE_DEPENDS examples/*.cpp bench/*.cpp tests/fuzz/*.cpp
     tests/packaging/*/*.cpp tests/mpi/*.cpp tests/released/api_*.cpp)
file(GLOB_RECURSE headers CONFIGURE_DEPENDS include/*.hpp)
list(TRANSFORM headers REPLACE "(.+)" "#include \"\\1\"\n")
list(JOIN headers "" headers)
file(CONFIGURE OUTPUT lint/headers.hpp CONTENT "${headers}" @ONLY)
lllsat_combine(${PROJECT_BINARY_DIR}/lint/programs.cpp ${programs})

add_library(lllsat_lint OBJECT EXCLUDE_FROM_ALL ${PROJECT_BINARY_DIR}/lint/programs.cpp)
target_include_directories(lllsat_lint PRIVATE tests)
target_link_libraries(lllsat_lint PRIVATE lllsat::lllsat GMP::gmpxx MPI::MPI_CXX benchmark::benchmark)
# Inside a namespace, `main` is an ordinary function.
target_compile_options(lllsat_lint PRIVATE -Wno-return-type
                       "SHELL:-include ${PROJECT_BINARY_DIR}/lint/headers.hpp")
