if(NOT CMAKE_CXX_COMPILER_ID STREQUAL Clang OR NOT LLLSAT_SANITIZE MATCHES address)
  return()
endif()

add_executable(reader_fuzz reader_fuzz.cpp)
target_link_libraries(reader_fuzz PRIVATE lllsat::lllsat)
# The dictionary knows the keywords, and tracing comparisons would slow each run severalfold.
target_compile_options(reader_fuzz PRIVATE -fsanitize=fuzzer -fno-sanitize-coverage=trace-cmp)
target_link_options(reader_fuzz PRIVATE -fsanitize=fuzzer)
lllsat_add_test(fuzz/reader reader_fuzz -seed=1 -runs=40000 -max_len=600 -len_control=0 -timeout=10
                -dict=${CMAKE_CURRENT_SOURCE_DIR}/dimacs.dict)
