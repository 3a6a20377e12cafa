if(NOT TARGET statelane_recognize)
  return()
endif()

if(STATELANE_TOOL)
  statelane_test(recognize_test statelane_experiments ${CMAKE_DL_LIBS})
  statelane_runs_command(recognize_test)
else()
  statelane_test(recognize_test statelane_recognize)
  set_source_files_properties(commands_test.cpp formats_test.cpp model_test.cpp
                              PROPERTIES HEADER_FILE_ONLY ON)
endif()
target_compile_definitions(recognize_test PRIVATE
                           STATELANE_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
