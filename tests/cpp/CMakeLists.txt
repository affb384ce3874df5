find_package(doctest REQUIRED)

file(GLOB_RECURSE test_sources CONFIGURE_DEPENDS test_*.cpp)
add_executable(dikin_tests main.cpp ${test_sources})
target_include_directories(dikin_tests PRIVATE .)
target_link_libraries(dikin_tests PRIVATE dikin_core doctest::doctest)
target_compile_options(dikin_tests PRIVATE $<$<NOT:$<CXX_COMPILER_ID:MSVC>>:-O0>)
target_precompile_headers(dikin_tests PRIVATE <Eigen/Core> <doctest/doctest.h> <random> <vector>)
set_source_files_properties(main.cpp PROPERTIES SKIP_PRECOMPILE_HEADERS ON)

include(${doctest_DIR}/doctest.cmake)
doctest_discover_tests(dikin_tests)
