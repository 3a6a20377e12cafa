if(STATELANE_TOOL)
  statelane_test(recognize_test statelane_experiments ${CMAKE_DL_LIBS})
  add_dependencies(recognize_test statelane_cli)
  target_compile_definitions(recognize_test PRIVATE
                             STATELANE_COMMAND="$<TARGET_FILE:statelane_cli>"
                             STATELANE_FIXTURES="${CMAKE_CURRENT_SOURCE_DIR}/fixtures")
endif()
