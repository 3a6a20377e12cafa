statelane_test(hs_test statelane_libhs Threads::Threads)
target_include_directories(hs_test PRIVATE ${PROJECT_SOURCE_DIR}/src/hs/include/hs)
set_source_files_properties(stored_test.cpp PROPERTIES COMPILE_DEFINITIONS
                            STATELANE_HS_FIXTURE="${CMAKE_CURRENT_SOURCE_DIR}/format-1.hsdb")
