include(cmake/Headers.cmake)

# The project's warnings, private include path and precompiled headers. HEADERS names another set
# of those, or none.
function(statelane_target name)
  cmake_parse_arguments(PARSE_ARGV 1 given "" HEADERS "")
  # Files that are compiled together share their templates' instances, which is most of the work.
  set_target_properties(${name} PROPERTIES UNITY_BUILD ${STATELANE_UNITY} UNITY_BUILD_BATCH_SIZE 16)
  # GCC takes a source that is included for a header.
  target_compile_options(${name} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-subobject-linkage>)
  if(NOT given_HEADERS)
    statelane_use_headers(${name} source)
  elseif(NOT given_HEADERS STREQUAL none)
    statelane_use_headers(${name} ${given_HEADERS})
  endif()
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/src)
  target_compile_options(${name} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers
                                         $<$<BOOL:${STATELANE_WERROR}>:-Werror>)
endfunction()

# Sets `out` to every C++ source under the given folders.
function(statelane_sources out)
  list(TRANSFORM ARGN APPEND "/*.cpp" OUTPUT_VARIABLE globs)
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${globs})
  set(${out} ${found} PARENT_SCOPE)
endfunction()

# Compiles the sources under the given folders as one unit.
function(statelane_unit name)
  statelane_sources(members ${ARGN})
  set_source_files_properties(${members} PROPERTIES UNITY_GROUP ${name})
endfunction()

# One GoogleTest program from the sources in the current folder, linked to the given libraries.
function(statelane_test name)
  statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  add_executable(${name} ${sources})
  statelane_target(${name} HEADERS test)
  # Optimising GoogleTest's macros takes longer than the tests would gain.
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE statelane_test_support GTest::gtest_main ${ARGN})
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60)
endfunction()

# Lets a test program run the command, whose path is then STATELANE_COMMAND.
function(statelane_runs_command name)
  add_dependencies(${name} statelane_cli)
  target_compile_definitions(${name} PRIVATE STATELANE_COMMAND="$<TARGET_FILE:statelane_cli>")
endfunction()

# One product's benchmark from the sources in the current folder. `make bench` runs each.
function(statelane_benchmark name)
  statelane_sources(sources ${CMAKE_CURRENT_SOURCE_DIR})
  add_executable(bench_${name} ${sources})
  statelane_target(bench_${name})
  set_target_properties(bench_${name} PROPERTIES OUTPUT_NAME ${name} RUNTIME_OUTPUT_DIRECTORY
                                                 ${PROJECT_BINARY_DIR}/benchmarks)
  target_link_libraries(bench_${name} PRIVATE statelane_bench_support ${ARGN})
endfunction()
