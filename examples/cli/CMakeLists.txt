option(LLLSAT_STATIC_PROGRAM "Link the program statically if possible: it starts sooner" ON)

find_package(CLI11 QUIET)
find_package(ZLIB QUIET)
find_package(LibLZMA QUIET)
find_package(BZip2 QUIET)
if(NOT (CLI11_FOUND AND ZLIB_FOUND AND LIBLZMA_FOUND AND BZIP2_FOUND AND TARGET GMP::gmpxx))
  lllsat_skip("the program" "libcli11-dev, zlib1g-dev, liblzma-dev, libbz2-dev and libgmp-dev")
  return()
endif()

set(alone commands.cpp arguments.cpp huge_pages.cpp)
file(GLOB rest CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(REMOVE_ITEM rest ${alone})
add_library(lllsat_cli_code OBJECT ${alone} ${rest})
set_source_files_properties(${rest} PROPERTIES UNITY_GROUP rest)
# CLI11 is slow to optimise.
if(LLLSAT_SANITIZE)
  set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)
else()
  set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
endif()
set_target_properties(lllsat_cli_code PROPERTIES
  UNITY_BUILD ON
  UNITY_BUILD_MODE GROUP
  UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTBEGIN(bugprone-suspicious-include)"
  UNITY_BUILD_CODE_AFTER_INCLUDE "// NOLINTEND(bugprone-suspicious-include)")
target_compile_definitions(lllsat_cli_code PRIVATE LLLSAT_VERSION="${PROJECT_VERSION}")
set(shared_libraries GMP::gmpxx LibLZMA::LibLZMA ZLIB::ZLIB BZip2::BZip2)
target_link_libraries(lllsat_cli_code PRIVATE lllsat::compiled CLI11::CLI11 ${shared_libraries})

# Links the program into `folder`, with the libraries that follow.
function(lllsat_link_program target folder)
  add_executable(${target} $<TARGET_OBJECTS:lllsat_cli_code>)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME lllsat RUNTIME_OUTPUT_DIRECTORY ${folder})
  target_link_libraries(${target} PRIVATE lllsat::compiled ${ARGN})
endfunction()

set(libraries ${shared_libraries})
if(LLLSAT_STATIC_PROGRAM AND NOT LLLSAT_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
  # Run, not only linked: before glibc 2.34, static threads fail at run time.
  include(CheckSourceRuns)
  # With plain -static, the first exception takes milliseconds to sort the unwinding tables.
  set(static_flags -static-pie -lgmpxx -lgmp -llzma -lbz2 -lz)
  set(CMAKE_REQUIRED_LIBRARIES ${static_flags} Threads::Threads)
  check_source_runs(CXX "#include <thread>\nint main() { std::thread{[] {}}.join(); }"
                    LLLSAT_STATIC_LINK_WORKS)
  if(LLLSAT_STATIC_LINK_WORKS)
    set(libraries ${static_flags})
  endif()
endif()
lllsat_link_program(lllsat_cli ${PROJECT_BINARY_DIR} ${libraries})

# What is installed may be passed on, and GMP's licence asks more of whoever passes on a static copy.
if(LLLSAT_INSTALL)
  lllsat_link_program(lllsat_installed ${CMAKE_CURRENT_BINARY_DIR}/installed ${shared_libraries})
  add_dependencies(lllsat_cli lllsat_installed)
  install(TARGETS lllsat_installed)
endif()
