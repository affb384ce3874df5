find_path(DOCTEST_FOLDER doctest/doctest.h PATHS /usr/include /usr/local/include
          REQUIRED NO_CMAKE_FIND_ROOT_PATH)
# A copy stands apart from the system's other headers, which a cross compiler must not see.
configure_file(${DOCTEST_FOLDER}/doctest/doctest.h include/doctest/doctest.h COPYONLY)

add_library(dikin_test_main OBJECT main.cpp)
target_include_directories(dikin_test_main SYSTEM PUBLIC ${CMAKE_CURRENT_BINARY_DIR}/include)
target_link_libraries(dikin_test_main PUBLIC dikin_options)
target_compile_options(dikin_test_main PUBLIC $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O0>)

# Each file is one test of CTest's, which few enough processes serve even under an emulator.
function(add_test_program name library)
  add_executable(${name} ${ARGN})
  target_include_directories(${name} PRIVATE .)
  target_link_libraries(${name} PRIVATE ${library} dikin_test_main)
  # As one unit, the tests instantiate Eigen's templates once.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  foreach(file ${ARGN})
    string(REPLACE / ? pattern ${file})
    add_test(NAME ${file} COMMAND ${name} --source-file=*${pattern})
    set_tests_properties(${file} PROPERTIES FAIL_REGULAR_EXPRESSION "test cases: +0 ")
  endforeach()
endfunction()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} test_*.cpp)
set(library_sources ${sources})
list(FILTER sources EXCLUDE REGEX ^library/)
list(FILTER library_sources INCLUDE REGEX ^library/)

add_test_program(dikin_tests dikin_core ${sources})
target_link_libraries(dikin_tests PRIVATE dikin_bench)
if(DIKIN_LIBRARY)
  add_test_program(dikin_library_tests dikin::dikin ${library_sources})
  add_dependencies(dikin_tests dikin_library_tests)
  # Windows looks for a library beside the program.
  set_target_properties(dikin PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR})
endif()

# The kernels are chosen once in a process, so the narrower ones need runs of their own.
if(TARGET dikin_avx2)
  foreach(isa baseline avx2)
    add_test(NAME "the factor with ${isa} kernels" COMMAND dikin_tests --test-suite=factor)
    set_tests_properties("the factor with ${isa} kernels" PROPERTIES
                         ENVIRONMENT DIKIN_ISA=${isa} SKIP_REGULAR_EXPRESSION "this machine runs only")
  endforeach()
endif()
