# The program and the MPI example as black boxes.

find_package(Python3 3.9 QUIET COMPONENTS Interpreter)
if(NOT Python3_FOUND)
  lllsat_skip("the program's tests" python3)
  return()
endif()

set(scripts "")
if(TARGET lllsat_cli)
  list(APPEND scripts answers exactness input jobs models output released usage)
  # These hold the program to limits on time and memory, which a sanitizer would break.
  if(NOT LLLSAT_SANITIZE)
    list(APPEND scripts limits)
    if(LLLSAT_CORPUS)
      list(APPEND scripts corpus)
    endif()
  endif()
endif()
foreach(script IN LISTS scripts)
  lllsat_add_test(program/${script} ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/${script}_test.py)
endforeach()

if(TARGET example_mpi_sample_count AND TARGET lllsat_cli)
  foreach(source ../mpi/pending_send.cpp ../mpi/distinct_samples.cpp ../released/api_1_0.cpp)
    cmake_path(GET source STEM name)
    add_executable(${name} ${source})
    target_compile_options(${name} PRIVATE -O0)
    target_link_libraries(${name} PRIVATE lllsat::compiled MPI::MPI_CXX GMP::gmpxx)
  endforeach()
  lllsat_add_test(program/mpi ${CMAKE_COMMAND} -E env LLLSAT_MPIRUN=${MPIEXEC_EXECUTABLE}
                  LLLSAT_MPI_EXAMPLE=$<TARGET_FILE:example_mpi_sample_count>
                  LLLSAT_PENDING_SEND=$<TARGET_FILE:pending_send>
                  LLLSAT_DISTINCT_SAMPLES=$<TARGET_FILE:distinct_samples>
                  LLLSAT_API_1_0=$<TARGET_FILE:api_1_0>
                  ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/mpi_test.py)
  set_tests_properties(program/mpi PROPERTIES PROCESSORS 2)
endif()
