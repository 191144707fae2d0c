# The target `reference` writes reference/html/index.html in the build folder. It fails on a public
# name that is not documented.

find_package(Doxygen QUIET)
if(NOT DOXYGEN_FOUND)
  return()
endif()

set(DOXYGEN_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/reference)
set(DOXYGEN_STRIP_FROM_PATH ${PROJECT_SOURCE_DIR}/include)
set(DOXYGEN_STRIP_FROM_INC_PATH ${PROJECT_SOURCE_DIR}/include)
set(DOXYGEN_EXCLUDE ${PROJECT_SOURCE_DIR}/include/lllsat/detail)
set(DOXYGEN_EXCLUDE_SYMBOLS detail lllsat::detail::*)
set(DOXYGEN_MACRO_EXPANSION YES)
set(DOXYGEN_PREDEFINED LLLSAT_ENTRY= "LLLSAT_BODY(...)=" LLLSAT_COLD= LLLSAT_INLINE=)
set(DOXYGEN_JAVADOC_AUTOBRIEF YES)
set(DOXYGEN_DISTRIBUTE_GROUP_DOC YES)
set(DOXYGEN_HAVE_DOT NO)
set(DOXYGEN_QUIET YES)
set(DOXYGEN_WARN_AS_ERROR FAIL_ON_WARNINGS)
doxygen_add_docs(reference ${PROJECT_SOURCE_DIR}/include/lllsat
                 ${PROJECT_SOURCE_DIR}/docs/reference.dox)
