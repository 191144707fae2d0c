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
add_executable(lllsat_cli ${alone} ${rest})
set_source_files_properties(${rest} PROPERTIES UNITY_GROUP rest)
# CLI11 is slow to optimise.
if(LLLSAT_SANITIZE)
  set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS -O0)
else()
  set_source_files_properties(arguments.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)
endif()
set_target_properties(lllsat_cli PROPERTIES
  OUTPUT_NAME lllsat
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}
  UNITY_BUILD ON
  UNITY_BUILD_MODE GROUP
  UNITY_BUILD_CODE_BEFORE_INCLUDE "// NOLINTBEGIN(bugprone-suspicious-include)"
  UNITY_BUILD_CODE_AFTER_INCLUDE "// NOLINTEND(bugprone-suspicious-include)")
target_compile_definitions(lllsat_cli PRIVATE LLLSAT_VERSION="${PROJECT_VERSION}")
target_link_libraries(lllsat_cli PRIVATE lllsat::compiled CLI11::CLI11)

set(static_flags -static -lgmpxx -lgmp -llzma -lbz2 -lz)
if(LLLSAT_STATIC_PROGRAM AND NOT LLLSAT_SANITIZE AND NOT CMAKE_CROSSCOMPILING)
  # Run, not only linked: before glibc 2.34, static threads fail at run time.
  include(CheckSourceRuns)
  set(CMAKE_REQUIRED_LIBRARIES ${static_flags} Threads::Threads)
  check_source_runs(CXX "#include <thread>\nint main() { std::thread{[] {}}.join(); }"
                    LLLSAT_STATIC_LINK_WORKS)
  set(lllsat_links_statically ${LLLSAT_STATIC_LINK_WORKS})
  set(lllsat_links_statically ${LLLSAT_STATIC_LINK_WORKS} PARENT_SCOPE)
endif()
if(lllsat_links_statically)
  target_include_directories(lllsat_cli SYSTEM PRIVATE
                             ${GMPXX_INCLUDE_DIR} ${LIBLZMA_INCLUDE_DIRS} ${ZLIB_INCLUDE_DIRS}
                             ${BZIP2_INCLUDE_DIRS})
  target_link_libraries(lllsat_cli PRIVATE ${static_flags})
else()
  target_link_libraries(lllsat_cli PRIVATE GMP::gmpxx LibLZMA::LibLZMA ZLIB::ZLIB BZip2::BZip2)
endif()

if(LLLSAT_INSTALL)
  install(TARGETS lllsat_cli)
endif()
