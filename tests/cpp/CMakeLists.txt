find_package(doctest REQUIRED)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS test_*.cpp)
add_executable(dikin_tests main.cpp ${test_sources})
target_include_directories(dikin_tests PRIVATE .)
target_link_libraries(dikin_tests PRIVATE dikin_core doctest::doctest)
target_compile_options(dikin_tests PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O0>)
# As one unit, the tests instantiate Eigen's templates once.
set_target_properties(dikin_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

include(${doctest_DIR}/doctest.cmake)
doctest_discover_tests(dikin_tests)

# The kernels are chosen once in a process, so the narrower ones need runs of their own.
foreach(isa baseline avx2)
  add_test(NAME "the factor with ${isa} kernels" COMMAND dikin_tests --test-suite=factor)
  set_tests_properties("the factor with ${isa} kernels" PROPERTIES
                       ENVIRONMENT DIKIN_ISA=${isa} SKIP_REGULAR_EXPRESSION "this machine runs only")
endforeach()
