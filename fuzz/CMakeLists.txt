# The targets are ordinary functions, so that any compiler builds them for the test that replays them.
statelane_sources(sources targets)
set(clamav ${PROJECT_SOURCE_DIR}/tests/clamav)
add_library(statelane_fuzz_targets STATIC ${sources} ${clamav}/cases.cpp ${clamav}/files.cpp)
statelane_target(statelane_fuzz_targets)
target_include_directories(statelane_fuzz_targets PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(statelane_fuzz_targets PUBLIC statelane_test_support
                      PRIVATE statelane_rules statelane_index statelane_recognize)

add_library(statelane_fuzz_entry OBJECT EXCLUDE_FROM_ALL entry.cpp)
statelane_target(statelane_fuzz_entry)
target_link_libraries(statelane_fuzz_entry PUBLIC statelane_fuzz_targets)

if(STATELANE_FUZZ)
  # Only what an input reaches in the product is to steer the fuzzer.
  foreach(helper statelane_test_support statelane_fuzz_targets)
    target_compile_options(${helper} PRIVATE -fno-sanitize=all)
    set_target_properties(${helper} PROPERTIES DISABLE_PRECOMPILE_HEADERS ON)
  endforeach()
  add_executable(statelane_fuzz)
  set_target_properties(statelane_fuzz PROPERTIES OUTPUT_NAME statelane-fuzz
                                                  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_link_libraries(statelane_fuzz PRIVATE statelane_fuzz_entry -fsanitize=fuzzer)
endif()
