# lllsat::compiled: the library built once, with the settings of the project that links it. It is
# built only if something does. Needs lllsat::lllsat.

if(NOT TARGET lllsat::compiled)
  file(CONFIGURE OUTPUT ${CMAKE_CURRENT_BINARY_DIR}/lllsat_implementation.cpp
       CONTENT "#include <lllsat/implementation.hpp>\n")
  add_library(lllsat_compiled STATIC EXCLUDE_FROM_ALL
              ${CMAKE_CURRENT_BINARY_DIR}/lllsat_implementation.cpp)
  add_library(lllsat::compiled ALIAS lllsat_compiled)
  # So that it can go into a shared library.
  set_target_properties(lllsat_compiled PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_definitions(lllsat_compiled INTERFACE LLLSAT_SEPARATE)
  target_link_libraries(lllsat_compiled PUBLIC lllsat::lllsat)
endif()
