statelane_test(scan_tests Threads::Threads)
target_compile_definitions(scan_tests PRIVATE STATELANE_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures"
                           STATELANE_EMULATED=$<BOOL:${CMAKE_CROSSCOMPILING}>)

add_executable(first_scan ${PROJECT_SOURCE_DIR}/examples/first_scan.cpp)
target_link_libraries(first_scan PRIVATE statelane::statelane)
add_test(NAME Examples.FirstScan COMMAND first_scan)
set_tests_properties(Examples.FirstScan PROPERTIES PASS_REGULAR_EXPRESSION
                                                   "^pattern 0 ends at 5\npattern 1 ends at 19\n$")
