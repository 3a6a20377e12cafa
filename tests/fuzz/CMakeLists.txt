if(STATELANE_TOOL)
  statelane_test(fuzz_tests statelane_fuzz_targets)
  set_source_files_properties(replay_test.cpp PROPERTIES COMPILE_DEFINITIONS
                              STATELANE_FUZZ_FOLDER="${PROJECT_SOURCE_DIR}/fuzz")
endif()
